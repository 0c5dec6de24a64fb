"""The master as a SCIP model, and the plug-ins that solve it. Start reading at ``driver.py`` and ``pricer.py``."""
