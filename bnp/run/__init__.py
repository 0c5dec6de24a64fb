"""One solve from start to end: its limits, checkpoints and workers."""
