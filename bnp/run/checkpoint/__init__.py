"""A search as bytes: for a checkpoint file, and for the way to and from a worker."""
