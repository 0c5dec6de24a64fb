"""Node routing as a master problem."""
