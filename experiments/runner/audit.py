"""Holds a result against itself and against the published bounds."""

from bnp.experiments.runner.job import Known, Record

FAILURES = ("error", "crash", "hang")
_PROOFS = ("optimal", "infeasible", "cutoff")
# Sums of floats in another order differ by far less.
RELATIVE_ERROR = 1e-7


def contradictions(result: Record, known: Known, upper_bound: float | None) -> list[str]:
    """Each claim of the result that cannot be true together with what is known."""
    status, objective, lower = result["status"], result.get("objective"), _proven(result)
    found = []
    if _below(objective, lower):
        found.append(f"the lower bound {lower:.10g} exceeds the solution's cost {objective:.10g}")
    if _below(objective, known.lower, known.tolerance):
        found.append(f"the solution's cost {objective:.10g} is below the known lower bound {known.lower:.10g}")
    if _below(known.upper, lower, known.tolerance):
        found.append(f"the lower bound {lower:.10g} exceeds the known solution's cost {known.upper:.10g}")
    elif known.upper is not None and (
        status == "infeasible" or (status == "cutoff" and not _below(upper_bound, known.upper + known.tolerance))
    ):
        found.append(f"the status is {status}, but a solution of cost {known.upper:.10g} is known")
    return [f"{text} (note: {known.note})" if known.note else text for text in found]


def improvements(result: Record, known: Known) -> list[str]:
    """Each bound that is better than the published one."""
    objective, lower = result.get("objective"), _proven(result)
    found = []
    if _below(objective, known.upper, known.tolerance):
        found.append(f"upper bound {objective:.10g}, known {known.upper:.10g}")
    if _below(known.lower, lower, known.tolerance):
        found.append(f"lower bound {lower:.10g}, known {known.lower:.10g}")
    return found


def is_solved(record: Record) -> bool:
    """Whether it ended with a proof, within its time limit and without a contradiction."""
    in_time = record["seconds"] <= record["definition"]["time_limit"]
    return record["status"] in _PROOFS and in_time and not record["contradictions"]


def _proven(result: Record) -> float | None:
    """The lower bound; a claim of optimality implies one."""
    bounds = [result.get("lower_bound"), result.get("objective") if result["status"] == "optimal" else None]
    return max((bound for bound in bounds if bound is not None), default=None)


def _below(value: float | None, other: float | None, tolerance: float = 0.0) -> bool:
    if value is None or other is None:
        return False
    return value < other - tolerance - RELATIVE_ERROR * max(abs(value), abs(other))
