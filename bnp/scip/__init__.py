"""Where SCIP is called: the tree and its plug-ins, the LP, and the integer program over a list of routes."""
