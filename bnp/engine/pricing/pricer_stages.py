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

    is_built_in, name = True, "Labeling"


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

    @property
    def name(self) -> str:
        return type(self.pricer).__name__

    def price(self, problem: PricingProblem, effort: float = math.inf) -> Priced:
        if "penalties" not in self.pricer.supports:  # a heuristic; the LP then takes the routes that pay with them
            problem = replace(problem, penalties=())
        problem.costs.flags.writeable = False
        priced = self.pricer.price(problem)
        if type(self.pricer) is Labeling and not self.exact:
            return priced  # our own heuristic, whose paths can take longer to check than to find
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
        return PricerError(f"the pricer {self.name} {message}")

    def _is_repeated(self, path: Path, priced: Priced) -> bool:
        repeated = path in self._useless and min(priced.costs) >= -NEGLIGIBLE
        self._useless.add(path)
        return repeated


Stage = BuiltIn | Checked


class Pricers:
    """The pricers of a solve. ``labeling`` is ours with its heuristics, and ``heuristic-labeling`` those alone.

    Attributes:
        first: The user's heuristics, which each round asks before the stages. Where they find nothing, they change
            nothing.
        stages: The others, cheapest first. Only the last can be exact.
        rank1_rows: The most rows in a rank-1 cut.
        notes: Each technique that the user's pricers turn off.
    """

    def __init__(self, model: ScaledMaster, settings: Tuning, given: Sequence[Pricer | str]) -> None:
        pricers: list[Stage] = []
        for each in given:
            if isinstance(each, str):
                pricers += our_stages(model, settings)[: None if each == "labeling" else -1]
            else:
                pricers.append(_checked(each, model))
        if not pricers:
            raise InputError("there is no pricer: heuristic-labeling needs heuristic_pricing")
        if any(stage.exact for stage in pricers[:-1]):
            raise InputError("only the last pricer may be exact: those after it would never be asked")
        last, self.notes = pricers[-1], list[str]()
        self.first = [each for each in pricers[:-1] if last.exact and not each.is_built_in]
        self.stages = [each for each in pricers if each.is_built_in or each is last or not last.exact]
        self.rank1_rows = 5 if "rank-1" in settings.cuts else 3 if "subset-row" in settings.cuts else 0
        if not last.exact:
            self.notes.append("no pricer is exact, so the search ends at the root and proves no bound")
        if isinstance(last, Checked) and self.rank1_rows and "penalties" not in last.pricer.supports:
            if not settings.has_preset_cuts:
                raise InputError(
                    f"the pricer {last.name} does not support penalties, which subset-row and rank-1 cuts need"
                )
            self.rank1_rows = 0
            whose = "an oracle" if model.master.oracle else f"the pricer {last.name}"
            self.notes.append(f"rank-1 cuts are off, since {whose} does not support penalties")
        if last.exact and len(self.stages) == 1 and settings.heuristic_pricing and not model.master.oracle:
            self.notes.append(
                f"heuristic labeling is off; to have it, give the pricers heuristic-labeling and {last.name}"
            )

    @property
    def is_exact(self) -> bool:
        return self.stages[-1].exact

    @property
    def quick_stages(self) -> Sequence[Stage]:
        """For dives: the heuristics, if there are any."""
        return [stage for stage in self.stages if not stage.exact] or self.stages


def our_stages(model: ScaledMaster, settings: Tuning) -> list[Stage]:
    exact = labeling_for(settings)
    networks = [kind.network for kind in model.kinds if kind.is_vehicle] or [model.network]
    ways = max(1, *(round(each.num_vertices / (each.num_tasks + 2)) for each in networks))  # to do a task
    sizes = () if not settings.heuristic_pricing else _HEURISTICS if model.tasks_at_vertices else _SPARSE_HEURISTICS
    quick = replace(exact, completion_bounds=False)
    return [*(replace(quick, bucket_size=size, nearest=near * ways) for size, near in sizes), exact]


def _checked(pricer: Pricer, model: ScaledMaster) -> Checked:
    checked = Checked(pricer)
    for network in (kind.network for kind in model.kinds if kind.is_vehicle):
        if reason := getattr(pricer, "refuses", lambda network: None)(network):
            raise InputError(f"the pricer {checked.name} cannot price this problem: {reason}")
        if network.longest_duration is not None and "duration" not in pricer.supports:
            raise InputError(f"the pricer {checked.name} does not support a longest duration")
        if network.resources and "resources" not in pricer.supports:
            raise InputError(f"the pricer {checked.name} does not support resources that are given as functions")
    if model.master.restricts and "second_tasks" not in pricer.supports:
        raise InputError(f"the pricer {checked.name} does not support second tasks, which branching here needs")
    return checked
