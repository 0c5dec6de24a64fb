"""Cut families. Each is a separator."""
