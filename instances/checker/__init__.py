"""Checks a solution against the original instance. It shares no code with the solver."""
