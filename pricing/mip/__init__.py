"""Integer programs in SCIP: the frame that the branch-and-cuts for shortest paths, postmen and subtours share."""
