"""The master as a SCIP model, and the plug-ins that solve it. Start reading at ``scip_search.py`` and ``pricer.py``."""
