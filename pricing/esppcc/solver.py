"""Solves one elementary shortest path problem with a capacity constraint, by labeling or by branch-and-cut."""

import copy
import math
import time
from dataclasses import dataclass, field
from typing import Any, Literal, get_args

import numpy as np

from bnp.instances import ESPPCC, InputError, check
from bnp.pricing.branch_and_cut import SETTINGS, BranchAndCut, CutSettings
from bnp.pricing.budget import Budget
from bnp.pricing.esppcc.dssr import Dssr
from bnp.pricing.esppcc.network import tour_problem

Method = Literal["auto", "labeling", "branch-and-cut"]
Status = Literal["optimal", "infeasible", "time_limit", "memory_limit", "interrupted"]

_LABELING_EFFORT = 50_000_000
"""After this much, a second or two, ``auto`` hands over to branch-and-cut."""


@dataclass(frozen=True)
class PathResult:
    """The outcome of ``solve_path``.

    Attributes:
        method: The one that ended the search: ``labeling`` or ``branch-and-cut``.
        tour: The customers in order, numbered from 1, without the depot; empty if none was found.
        root_bound, nodes: Of the branch-and-cut tree.
        stats: ``arcs`` and ``arcs_left``; of labeling, ``labels`` and ``rounds``; of branch-and-cut,
            ``lp_iterations``, and by family ``cuts`` and ``separation_seconds``.
    """

    instance: str
    status: Status
    method: str
    objective: float | None
    lower_bound: float | None
    root_bound: float | None
    tour: list[int]
    nodes: int
    seconds: float
    stats: dict[str, Any] = field(repr=False)


def solve_path(
    instance: ESPPCC,
    method: Method = "auto",
    time_limit: float | None = None,
    *,
    settings: CutSettings | str = "fast",
    budget: Budget | None = None,
) -> PathResult:
    """Finds the cheapest tour, and proves it unless a limit ends the search.

    Args:
        method: ``auto`` starts with labeling. If that takes long, branch-and-cut goes on from its best tour, on the
            arcs that it left.
        settings: For branch-and-cut: ``fast``, or ``paper``, ``gsec`` and ``gci`` of Jepsen et al., or your own.
        budget: To interrupt the search or limit its memory. The earlier of its deadline and ``time_limit`` holds.
    """
    started = time.perf_counter()
    _check_options(instance, method, time_limit, settings)
    budget = copy.copy(budget or Budget())  # the copy shares the interrupt flag
    budget.deadline = min(budget.deadline, Budget(time_limit).deadline)
    search = Dssr(tour_problem(instance, budget))
    network, stop = search.problem.network, None
    if method != "branch-and-cut":
        stop = search.run(_LABELING_EFFORT if method == "auto" else math.inf)
    best, bound, ended_by, root_bound, nodes = search.best, search.bound, "labeling", None, 0
    stats: dict[str, Any] = {
        "arcs": network.num_arcs,
        "arcs_left": int(np.isfinite(search.problem.costs).sum()),
        "labels": search.labels,
        "rounds": search.rounds,
    }
    if method == "branch-and-cut" or (method == "auto" and stop in ("effort_limit", "memory_limit")):
        tree = BranchAndCut(settings).search(search.problem)
        best, bound, stop = next(iter(tree.paths), best), max(bound, tree.bound), tree.stop
        ended_by, root_bound, nodes = "branch-and-cut", tree.root_bound, tree.nodes
        stats |= {"lp_iterations": tree.lp_iterations, "cuts": tree.cuts, "separation_seconds": tree.separation_seconds}
    assert stop != "effort_limit"

    tour = [task + 1 for task in network.tasks_of(best or ())]
    objective = _checked_cost(instance, tour) if tour else None
    return PathResult(
        instance=instance.name,
        status=stop or ("optimal" if tour else "infeasible"),
        method=ended_by,
        objective=objective,
        lower_bound=objective if stop is None else bound if math.isfinite(bound) else None,
        root_bound=root_bound,
        tour=tour,
        nodes=nodes,
        seconds=time.perf_counter() - started,
        stats=stats,
    )


def _check_options(instance: ESPPCC, method: str, time_limit: float | None, settings: CutSettings | str) -> None:
    if not isinstance(instance, ESPPCC):
        raise InputError(f"a shortest-path instance is needed, as in a .sppcc file, not a {type(instance).__name__}")
    if method not in get_args(Method):
        raise InputError(f"method must be one of {', '.join(get_args(Method))}, not {method!r}")
    if isinstance(settings, str) and settings not in SETTINGS:
        raise InputError(f"settings must be one of {', '.join(SETTINGS)}, not {settings!r}")
    if time_limit is not None and not time_limit >= 0:
        raise InputError(f"time_limit must be at least 0, not {time_limit!r}")


def _checked_cost(instance: ESPPCC, tour: list[int]) -> float:
    verdict = check(instance, [tour])
    if verdict.violations:
        raise RuntimeError(f"the tour {tour} fails the check: {verdict.violations[0]}")
    return verdict.cost
