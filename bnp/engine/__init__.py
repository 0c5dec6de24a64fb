"""What SCIP's plug-ins call: a round of column generation, choosing cuts and branches, reduction, heuristics."""
