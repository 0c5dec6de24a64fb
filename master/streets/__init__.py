"""The CARP as a master problem, on the sparse street network or on a dense one over the required streets."""
