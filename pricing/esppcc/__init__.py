"""One elementary shortest path problem with a capacity constraint, as ``bnp path`` solves it."""
