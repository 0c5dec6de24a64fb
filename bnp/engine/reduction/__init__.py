"""Ruling routes out by the gap: arc elimination and enumeration."""
