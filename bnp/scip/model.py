"""A SCIP model as all our uses want it."""

from pyscipopt import Model


def quiet_model() -> Model:
    """It prints nothing, and leaves Ctrl-C to Python."""
    scip = Model()
    scip.hideOutput()
    scip.setParam("misc/catchctrlc", False)
    return scip
