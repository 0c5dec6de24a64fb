"""Upper bounds. Each heuristic gets a share of the effort that the exact search has spent, so easy runs stay short."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from bnp.engine.colgen.pricer_choice import Efforts
from bnp.engine.context import Context
from bnp.engine.lp.lp_rows import Rows
from bnp.engine.lp.master_lp import MasterLP
from bnp.engine.lp.partition_mip import best_partition
from bnp.engine.pricing.pricer_stages import Stage
from bnp.engine.primal.diving import dive
from bnp.engine.primal.second_thread import SecondThread, Tours
from bnp.engine.routes.route_space import RouteSpace
from bnp.engine.scaled_master import ScaledMaster
from bnp.engine.status import relative_gap
from bnp.master import Point, Tour
from bnp.master.branching.vehicle_types import served_by_kind
from bnp.master.kinds import kind_of
from bnp.master.point import WHOLE
from bnp.master.protocols import LocalSearch
from bnp.pricing.protocol import Path
from bnp.pricing.ragged import Ragged

_SEARCH_EFFORT = 400  # times the tasks squared, for the first local search and as the least for any
_MOST_FIRST_EFFORT = 15_000_000
_FIRST_PAUSE = 40_000_000  # from this effort on, the local search also runs between rounds of pricing
_WIDE_GAP_SHARE, _SHARE = 0.5, 0.25  # of all effort, while the heuristics keep finding better solutions
_WIDE_GAP_PATIENCE, _PATIENCE = 12, 6  # the failures in a row that halve those shares
_WIDE_GAP = 0.015  # no proof is in sight, and a better solution closes more of the gap than the bound will
_PROVABLE_TASKS = 250  # with twice as many, a quarter of that gap is wide
_SLICE = 10_000_000  # of effort, for one run on the second thread
_MET_ROUTES, _ASSEMBLING_EFFORT = 5_000, 1_000
_DIVE_SHARE = 0.25  # of the heuristics' share, beside a local search
_ROUNDS_OF_A_DIVE = 30  # at least; beside a local search, a dive waits until its share covers them
_MIP_NODES, _MIP_COLUMNS, _MIP_COLUMNS_PER_TASK = 50, 300, 3
_MIP_SHARE = 0.1
_KEPT_OF_COLUMN = (1, 0.7, 0.4)  # the passes of rounding, by the least share of a column's tasks that must be left


class PrimalHeuristics:
    """Decides when each heuristic runs.

    Attributes:
        tally: What each heuristic has spent, and how often in a row they have failed.
    """

    def __init__(self, context: Context, stages: Sequence[Stage]) -> None:
        self._context, self._model, self._bounds = context, context.model, context.bounds
        self._stages, settings = stages, context.settings
        searches = settings.searches_locally(context.model.network.num_tasks)
        self._search = context.model.master.aids.local_search if searches else None
        self._dives = settings.heuristics and settings.diving
        self._least_effort = min(_SEARCH_EFFORT * context.model.network.num_tasks**2, _MOST_FIRST_EFFORT)
        self._beside = SecondThread()
        self.tally: Counter[str] = Counter()

    def start(self, tours: Sequence[Sequence[int]] = ()) -> list[Path]:
        """A short local search. Its routes are good columns even if a given upper bound is better."""
        self.tally["guided"] += self._least_effort
        return self._local_search(tours, self._least_effort)

    def keep_searching(self) -> None:
        """Between rounds of pricing. While the gap is wide, the local search goes on from the best solution."""
        total, before, tally = self._context.meter.total, self._bounds.best_cost, self.tally
        if self._search is None or total < _FIRST_PAUSE:
            return
        if self._context.settings.threads > 1:
            if total >= self._beside.due:
                self._collect()
                self._beside.start(self._next_run(self._driven(self._bounds.best_paths), _SLICE), total + _SLICE)
            return
        share = _WIDE_GAP_SHARE * self._wideness() / (1 + tally["early"] / _WIDE_GAP_PATIENCE)
        if (effort := int(share * total) - tally["search"]) > max(self._least_effort, total // 10):
            self._local_search(self._driven(self._bounds.best_paths), effort)
            tally["early"] = 0 if self._bounds.best_cost < before else tally["early"] + 1

    def end(self) -> None:
        """Leaves no thread behind."""
        self._beside.finish()

    def met_routes(self) -> Ragged:
        """Those of the good solutions that the local search has met, if it keeps them."""
        self._collect()
        keeper = getattr(self._search, "good_routes", None)
        tours = keeper(_MET_ROUTES) if keeper else []
        self._context.meter.effort["heuristics"] += _ASSEMBLING_EFFORT * len(tours)
        paths = [*self._bounds.best_paths, *map(self._model.assemble, [*self._left_out([]), *tours])]
        return Ragged.of(dict.fromkeys(filter(None, paths)))

    @property
    def can_search(self) -> bool:
        return self._search is not None

    def search_alone(self, stream: int) -> None:
        """For an idle worker: one short search from the best solution, with seeds that no other stream uses."""
        self._local_search(self._driven(self._bounds.best_paths), self._least_effort, stream)

    def search_with(self, search: LocalSearch) -> list[Path]:
        """One short run of another search, from scratch."""
        context, effort = self._context, self._least_effort
        with context.meter.timed("heuristics"):
            tours = search.run(effort, context.settings.seed, (), context.budget)
        context.meter.effort["heuristics"] += effort
        self.tally["search"] += effort
        return [] if tours is None else self.offer_tours(tours)

    def offer_tours(self, tours: Sequence[Sequence[int]], *, either_way: bool = False) -> list[Path]:
        """Offers the routes with these tasks; an optional task that is in none is left out. Returns their paths."""
        all_tours = [*tours, *self._left_out(tours)]
        paths = [path for tour in all_tours if (path := _assembled(self._model, tour, either_way))]
        self._bounds.offer(paths)
        return paths

    def offer_routes(self, routes: Sequence[Path]) -> list[Path]:
        """The same for routes that are given by their arcs. Those that no vehicle can drive are dropped."""
        paths = [tuple(map(int, route)) for route in routes]
        paths = [path for path in paths if self._model.is_route(path)]
        paths += filter(None, map(self._model.assemble, self._left_out(list(map(self._model.master.tour, paths)))))
        self._bounds.offer(paths)
        return paths

    def read_off(self, point: Point) -> bool:
        """The LP's solution is one of the problem if its columns are whole, or else if its follower values are.

        Returns whether that gave a better solution.
        """
        is_route, times, before = ~self._model.is_cycle(point.paths), np.rint(point.values), self._bounds.best_cost
        if np.abs(point.values - times)[is_route].max(initial=0) <= WHOLE:
            chosen = np.repeat(np.arange(len(times)), (times * is_route).astype(int))
            self._bounds.offer(list(point.paths.take(chosen)))
        elif self._model.assembles and (chains := point.chains()):
            kinds = served_by_kind(self._model.master, point).argmax(axis=0).tolist()
            self.offer_tours([Tour(chain, kinds[chain[0]]) for chain in chains], either_way=True)
        return self._bounds.best_cost < before

    def improve(self, point: Point, efforts: Efforts, lp_effort: int, copy: Callable[[], RouteSpace]) -> None:
        """At a node with these efforts of a round. ``copy`` gives its routes, for a dive."""
        meter, before, tally = self._context.meter, self._bounds.best_cost, self.tally
        exact_effort = meter.total - tally["search"] - tally["dive"] - tally["mip"]
        allowed = _SHARE / (1 + tally["failures"] / _PATIENCE) * exact_effort
        tried = False
        if self._search and (effort := int(allowed - tally["guided"])) >= self._least_effort:
            effort = min(effort, (4 + tally["calls"]) * self._least_effort)
            self._local_search(self._rounded(point), effort)
            tally["guided"] += effort
            tried = True
        can_wait = self._search is not None and self._bounds.best is not None
        expected = can_wait * _ROUNDS_OF_A_DIVE * (efforts.by_stage.get(len(self._stages) - 1, 0) + lp_effort)
        if (
            self._dives
            and tally["dive"] + expected <= (_DIVE_SHARE if self._search else 1) * allowed
            and (tally["failures"] or not self._search)
        ):
            effort = meter.total
            with meter.timed("heuristics"):
                dive(copy(), self._stages, self.read_off)
            meter.counts["dives"] += 1
            tally["dive"] += meter.total - effort
            tried = True
        if tried:
            tally["failures"] = 0 if self._bounds.best_cost < before else tally["failures"] + 1

    def solve_restricted(self, lp: MasterLP, is_last_chance: bool) -> None:
        """The restricted master as an integer program, where no local search does better."""
        context, model, bounds = self._context, self._model, self._bounds
        if not (context.settings.heuristics and context.settings.restricted_mip):
            return
        is_due = self.tally["mip"] <= _MIP_SHARE * context.meter.total and not (self._search and bounds.best)
        if not (is_due or is_last_chance):
            return
        ranked = np.lexsort((-lp.values(), lp.reduced_costs().round(6)))
        ranked = ranked[model.is_elementary(lp.paths)[ranked]]
        paths = lp.paths.take(ranked[: _MIP_COLUMNS + _MIP_COLUMNS_PER_TASK * model.network.num_tasks])
        if len(paths):
            rows, cutoff = Rows(model, model.rows), bounds.cutoff + model.step / 2
            with context.meter.timed("heuristics"):
                found = best_partition(rows, paths, cutoff, _MIP_NODES, context.budget)
            context.meter.effort["heuristics"] += found.effort
            context.meter.counts["restricted_mips"] += 1
            self.tally["mip"] += found.effort
            if found.paths is not None:
                bounds.offer(list(found.paths))

    def _local_search(self, start: Sequence[Sequence[int]], effort: int, stream: int = 0) -> list[Path]:
        if self._search is None:
            return []
        self._collect()
        with self._context.meter.timed("heuristics"):
            tours = self._next_run(start, effort, stream)()
        self._context.meter.effort["heuristics"] += effort
        self.tally["search"] += effort
        return [] if tours is None else self.offer_tours(tours)

    def _collect(self) -> None:
        """Waits for the second thread, and takes its routes."""
        with self._context.meter.timed("heuristics"):
            tours = self._beside.finish()
        if tours is not None:
            self.offer_tours(tours)

    def _next_run(self, start: Sequence[Sequence[int]], effort: int, stream: int = 0) -> Callable[[], Tours]:
        assert self._search is not None
        self.tally["calls"] += 1
        self._context.meter.counts["local_searches"] += 1
        seed = 1000 * (self._context.settings.seed + stream) + self.tally["calls"]
        return partial(self._search.run, effort, seed, start, self._context.budget)

    def _wideness(self) -> float:
        """From 0 for no gap to 1 for a wide one."""
        lower, best = self._bounds.standing
        gap = relative_gap(best.cost if best else None, lower)
        size = max(1.0, self._model.network.num_tasks / _PROVABLE_TASKS)
        return 1.0 if gap is None else min(size**2 * gap / _WIDE_GAP, 1.0)

    def _left_out(self, tours: Sequence[Sequence[int]]) -> list[Tour]:
        """The columns that pay for each optional task that is in none of the tours."""
        served = {task for tour in tours for task in tour}
        return [
            Tour([task], index)
            for index, kind in enumerate(self._model.kinds)
            for task in (() if kind.is_vehicle else kind.network.tasks.items.tolist())
            if task not in served
        ]

    def _driven(self, paths: Sequence[Path]) -> list[Tour]:
        """The routes of vehicles, as the local search takes them."""
        tours = map(self._model.master.tour, paths)
        return [tour for tour in tours if self._model.kinds[tour.kind].is_vehicle]

    def _rounded(self, point: Point) -> list[Tour]:
        """The columns in most use, each without the tasks that earlier ones have, if that leaves most of it."""
        columns = self._driven(list(point.paths.take(np.argsort(-point.values, kind="stable"))))
        tours, done = [], set[int]()
        for least_share in _KEPT_OF_COLUMN:
            for tasks in columns:
                left = [task for task in dict.fromkeys(tasks) if task not in done]
                if left and len(left) >= math.ceil(least_share * len(tasks)):
                    tours.append(Tour(left, tasks.kind))
                    done.update(left)
        return tours


def _assembled(model: ScaledMaster, tour: Sequence[int], either_way: bool) -> Path | None:
    """In the given order if that can be driven, else reversed; or in the cheaper of the two."""
    forward = model.assemble(tour)
    backward = model.assemble(Tour(tour[::-1], kind_of(tour))) if either_way or not forward else None
    return min(filter(None, (forward, backward)), key=lambda path: model.costs_of(Ragged.of([path]))[0], default=None)
