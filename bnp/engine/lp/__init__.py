"""The restricted master as a linear program, and its solvers."""
