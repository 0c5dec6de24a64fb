"""Runs many solves, each in its own process, and keeps their records."""
