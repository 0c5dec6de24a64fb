"""One shortest-path problem, answered with the same ``Result`` as a routing problem."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict

from bnp import pricing
from bnp.instances import ESPPCC
from bnp.pricing.esppcc.solver import Method
from bnp.result import Result, relative_gap
from bnp.run.limits import ctrl_c_interrupts
from bnp.settings import Settings
from bnp.versions import version


def solve_path(
    instance: ESPPCC,
    method: Method = "auto",
    time_limit: float | None = None,
    memory_limit: float | None = None,
    *,
    cuts: pricing.CutSettings | str = "fast",
) -> Result:
    """The cheapest tour is the result's one route. Ctrl-C ends the search with the status ``interrupted``.

    Args:
        cuts: For branch-and-cut: ``fast``, or ``paper``, ``gsec`` and ``gci`` of Jepsen et al., or your own.
    """
    Settings(time_limit=time_limit, memory_limit=memory_limit)  # refuses bad limits
    budget = pricing.Budget(memory=None if memory_limit is None else memory_limit * 2**30)
    # The main thread only waits, so that it sees Ctrl-C while compiled code runs.
    with ctrl_c_interrupts(budget), ThreadPoolExecutor(1) as pool:
        found = pool.submit(pricing.solve_path, instance, method, time_limit, settings=cuts, budget=budget).result()
    limits = {"time_limit": time_limit, "memory_limit": memory_limit}
    return Result(
        instance=found.instance,
        problem=instance.problem,
        status=found.status,
        objective=found.objective,
        lower_bound=found.lower_bound,
        gap=relative_gap(found.objective, found.lower_bound),
        root_bound=found.root_bound,
        routes=[found.tour] if found.tour else [],
        nodes=found.nodes,
        seconds=found.seconds,
        stats=found.stats | {"ended_by": found.method},
        settings={"method": method, **limits, "cuts": cuts if isinstance(cuts, str) else asdict(cuts)},
        versions={name: version(name) for name in ("bnp", "pyscipopt", "numpy")},
    )
