"""Exported plans, read back by their names after someone has edited them."""
