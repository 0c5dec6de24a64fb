"""The pricers of a run, cheapest first, and the checks on those that are not ours."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from bnp.engine.scaled_master import ScaledMaster
from bnp.engine.tolerances import NEGLIGIBLE, SAME_COST
from bnp.engine.tuning import Tuning
from bnp.instances import InputError
from bnp.pricing.brute_force import path_cost, violation
from bnp.pricing.labeling import Labeling
from bnp.pricing.protocol import Path, Priced, Pricer, PricingProblem

_HEURISTICS = ((4, 8), (30, 20))  # labels in a bucket, arcs at a vertex
_SPARSE_HEURISTICS = ((1, 0), (6, 0))  # with all arcs
_COST_ERROR = 1e-6  # relative; what another's pricer may be off by


class PricerError(Exception):
    """A pricer broke its contract."""


class BuiltIn(Labeling):
    """Our labeling as a stage. It counts its effort, and can be broken off."""

    is_built_in = True


def labeling_for(settings: Tuning) -> BuiltIn:
    return BuiltIn(
        bidirectional=settings.direction == "bidirectional",
        threads=settings.threads,
        buckets=settings.buckets,
        simd=settings.simd,
        symmetry=settings.symmetry,
        strong_dominance=settings.strong_dominance,
        completion_bounds=settings.completion_bounds,
        varied=settings.varied_columns,
    )


@dataclass
class Checked:
    """Another's pricer. Nothing that it says about a path is believed."""

    is_built_in = False

    pricer: Pricer
    _useless: set[Path] = field(default_factory=set)

    @property
    def exact(self) -> bool:
        return self.pricer.exact

    def price(self, problem: PricingProblem, effort: float = math.inf) -> Priced:
        problem.costs.flags.writeable = False
        priced = self.pricer.price(problem)
        if not isinstance(priced, Priced) or len(priced.paths) != len(priced.costs):
            raise self.fault("must return a Priced with one cost for each path")
        bound = priced.bound if self.exact and not priced.stop else None
        if bound is not None and math.isnan(bound):
            raise self.fault("gives a bound that is not a number")
        useful = {}
        for arcs, claimed in zip(priced.paths, priced.costs, strict=True):
            path = tuple(map(int, arcs))
            if reason := violation(problem, path):
                raise self.fault(f"returned the infeasible route {list(path)}: {reason}")
            cost = path_cost(problem, path)
            slack = _COST_ERROR * (1 + float(abs(problem.costs[list(path)]).sum()))
            if not abs(cost - claimed) <= slack:
                raise self.fault(f"gives the route {list(path)} the reduced cost {claimed}, but it has {cost}")
            if bound is not None and bound > cost + slack:
                raise self.fault(f"gives the bound {bound}, but also a route of reduced cost {cost}")
            if cost < problem.threshold:
                useful[path] = cost
            elif (
                bound is None and cost > problem.threshold + slack * NEGLIGIBLE / 2 and self._is_repeated(path, priced)
            ):
                raise self.fault(f"offers the same column again and again, though its reduced cost is {cost:.6g}")
        if self.exact and not useful and not priced.stop and (bound is None or bound < problem.threshold - SAME_COST):
            raise self.fault("is exact, but gives neither a route below the threshold nor a bound that rules one out")
        if bound is not None:
            bound = min(bound, problem.threshold, *useful.values())
        return replace(priced, paths=list(useful), costs=list(useful.values()), bound=bound)

    def fault(self, message: str) -> PricerError:
        return PricerError(f"the pricer {type(self.pricer).__name__} {message}")

    def _is_repeated(self, path: Path, priced: Priced) -> bool:
        repeated = path in self._useless and min(priced.costs) >= -NEGLIGIBLE
        self._useless.add(path)
        return repeated


Stage = BuiltIn | Checked


def stages_for(model: ScaledMaster, settings: Tuning, pricers: Sequence[Pricer | None]) -> list[Stage]:
    """``None`` stands for the built-in labeling, with its heuristics in front."""
    stages: list[Stage] = []
    networks = [kind.network for kind in model.kinds if kind.is_vehicle]
    for pricer in pricers:
        if pricer is None:
            exact = labeling_for(settings)
            quick = replace(exact, completion_bounds=False)
            if settings.heuristic_pricing:
                stops = [round(each.num_vertices / (each.num_tasks + 2)) for each in networks or [model.network]]
                sizes = _HEURISTICS if model.tasks_at_vertices else _SPARSE_HEURISTICS
                stages += [replace(quick, bucket_size=size, nearest=near * max(1, *stops)) for size, near in sizes]
            stages.append(exact)
            continue
        name = type(pricer).__name__
        for network in networks:
            if reason := getattr(pricer, "refuses", lambda network: None)(network):
                raise InputError(f"the pricer {name} cannot price this problem: {reason}")
            if network.longest_duration is not None and "duration" not in pricer.supports:
                raise InputError(f"the pricer {name} does not support a longest duration")
        if model.master.restricts and "second_tasks" not in pricer.supports:
            raise InputError(f"the pricer {name} does not support second tasks, which branching here needs")
        stages.append(Checked(pricer))
    if any(stage.exact for stage in stages[:-1]):
        raise InputError("only the last pricer may be exact: those after it would never be asked")
    return stages


def rank1_rows(settings: Tuning, stages: Sequence[Stage]) -> int:
    """The most rows in a rank-1 cut. A pricer without penalties drops a preset's cuts, and refuses the user's own."""
    rows = 5 if "rank-1" in settings.cuts else 3 if "subset-row" in settings.cuts else 0
    for stage in stages:
        if rows and isinstance(stage, Checked) and "penalties" not in stage.pricer.supports:
            if settings.has_preset_cuts:
                return 0
            name = type(stage.pricer).__name__
            raise InputError(f"the pricer {name} does not support penalties, which subset-row and rank-1 cuts need")
    return rows


def quick_stages(stages: Sequence[Stage]) -> Sequence[Stage]:
    """For dives: the heuristics, if there are any."""
    return [stage for stage in stages if not stage.exact] or stages
