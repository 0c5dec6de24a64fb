"""Plots, tables and maps of a result."""
