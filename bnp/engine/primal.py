"""Upper bounds. Each heuristic gets a share of the effort that the exact search has spent, so easy runs stay short."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bnp.engine.generation import Generation
from bnp.engine.pricers import Stage, quick_stages
from bnp.engine.rows import Rows
from bnp.engine.run import Run
from bnp.engine.workspace import Workspace
from bnp.master import Point
from bnp.master.point import WHOLE
from bnp.pricing.protocol import Path
from bnp.pricing.ragged import Bools, Ragged
from bnp.scip.mip import best_partition

_SEARCH_EFFORT = 400  # times the tasks squared, for the first local search and as the least for any
_MOST_FIRST_EFFORT = 15_000_000
_SLOW_ROOT_EFFORT = 200_000_000
_DIVE_ROUNDS = 12
_MIP_NODES, _MIP_COLUMNS = 50, 300
_MIP_SHARE = 0.1


class Primal:
    def __init__(self, run: Run, stages: Sequence[Stage]) -> None:
        self._run, self._stages = run, quick_stages(stages)
        self._master, settings = run.model.master, run.settings
        self._search = self._master.local_search if settings.heuristics and settings.local_search else None
        self._dives = settings.heuristics and settings.diving
        tasks = run.model.network.num_tasks
        self._least_effort = min(_SEARCH_EFFORT * tasks**2, _MOST_FIRST_EFFORT)
        self._calls = self._failures = 0
        self._spent = {"search": 0, "dive": 0, "mip": 0}

    def start(self) -> list[Path]:
        """A short local search. Its routes are good columns even if a given upper bound is better."""
        return self._local_search([], self._least_effort)

    def keep_searching(self) -> None:
        """While the first LP of a large instance is still being priced, goes on from the best solution."""
        run, total = self._run, sum(self._run.effort.values())
        if run.lp_bound is None and total > _SLOW_ROOT_EFFORT and self._spent["search"] < total / 5:
            start = [run.model.network.tasks_of(path) for path in run.best_paths]
            self._local_search(start, total // 10)

    def offer_tasks(self, routes: Sequence[Sequence[int]]) -> list[Path]:
        assemble = self._master.assemble
        paths = [path for tasks in routes if assemble and (path := assemble(tasks) or assemble(tasks[::-1]))]
        self._run.offer(paths)
        return paths

    def read_off(self, point: Point) -> None:
        """The LP's solution is one of the problem if its columns are whole, or else if its follower values are."""
        is_route = point.network.tail[point.paths.items[point.paths.start[:-1]]] == point.network.source
        times = np.rint(point.values)
        if np.abs(point.values - times)[is_route].max(initial=0) <= WHOLE:
            self._run.offer(list(point.paths.take(np.repeat(np.arange(len(times)), (times * is_route).astype(int)))))
        elif self._master.assemble and (chains := point.chains()):
            self.offer_tasks(chains)

    def improve(self, work: Workspace, point: Point) -> None:
        run = self._run
        share = 0.25 / (1 + self._failures / 6)
        allowed = share * (sum(run.effort.values()) - sum(self._spent.values()))
        before = run.best_cost
        tried = False
        if self._search and (effort := int(allowed - self._spent["search"])) >= self._least_effort:
            self._local_search(_rounded(point), min(effort, (4 + self._calls) * self._least_effort))
            tried = True
        if self._dives and self._spent["dive"] <= allowed / 4 and (self._failures or not self._search):
            effort = sum(run.effort.values())
            with run.timed("heuristics"):
                self._dive(work)
            self._spent["dive"] += sum(run.effort.values()) - effort
            tried = True
        if tried:
            self._failures = 0 if run.best_cost < before else self._failures + 1

    def solve_restricted(self, work: Workspace, is_last_chance: bool) -> None:
        """The restricted master as an integer program, where no local search does better."""
        run, model = self._run, self._run.model
        if not (run.settings.heuristics and run.settings.restricted_mip):
            return
        is_due = self._spent["mip"] <= _MIP_SHARE * sum(run.effort.values()) and not (self._search and run.best)
        if not (is_due or is_last_chance):
            return
        ranked = np.lexsort((-work.lp.values(), work.lp.reduced_costs().round(6)))
        ranked = ranked[_is_elementary(run, work.lp.paths)[ranked]]
        paths = work.lp.paths.take(ranked[: _MIP_COLUMNS + 3 * model.network.num_tasks])
        if len(paths):
            with run.timed("heuristics"):
                found = best_partition(
                    Rows(model, model.rows), paths, run.cutoff + model.step / 2, _MIP_NODES, run.budget
                )
            run.effort["heuristics"] += found.effort
            self._spent["mip"] += found.effort
            if found.paths is not None:
                run.offer(list(found.paths))

    def _local_search(self, start: Sequence[Sequence[int]], effort: int) -> list[Path]:
        if self._search is None:
            return []
        run = self._run
        self._calls += 1
        with run.timed("heuristics"):
            routes = self._search.run(effort, 1000 * run.settings.seed + self._calls, start, run.budget)
        run.effort["heuristics"] += effort
        self._spent["search"] += effort
        return self.offer_tasks(routes) if routes else []

    def _dive(self, origin: Workspace) -> None:
        """Fixes the columns in most use, prices the other tasks with heuristics, and repeats."""
        run, network = self._run, self._run.model.network
        work = Workspace(run, replace(origin.snapshot(), duals={}), origin.relaxation)
        fixed = np.zeros(network.num_tasks, dtype=bool)
        while Generation(work, self._stages, proves=False).run(_DIVE_ROUNDS):
            if run.excludes(work.lp.value):
                return
            self.read_off(work.point())
            values, tasks = work.lp.values(), work.lp.paths.expand(network.tasks)
            values[~_is_elementary(run, work.lp.paths) | (tasks.sums(fixed) > 0)] = 0
            if values.max(initial=0) <= WHOLE:
                return
            whole = np.flatnonzero(values > 1 - WHOLE).tolist()
            values[whole] = 0
            for column in [*whole, *([int(values.argmax())] if values.max() > WHOLE else [])]:
                work.lp.fix(column)
                fixed[list(tasks[column])] = True
            work.usable = work.usable & (network.tasks.sums(fixed) == 0)


def _is_elementary(run: Run, paths: Ragged) -> Bools:
    """Whether each path has tasks, and none twice."""
    tasks, size = paths.expand(run.model.network.tasks), run.model.network.num_tasks
    codes = np.sort(tasks.owners * size + tasks.items)
    elementary = tasks.lengths > 0
    elementary[codes[1:][codes[1:] == codes[:-1]] // size] = False
    return elementary


def _rounded(point: Point) -> list[list[int]]:
    """The columns in most use, each without the tasks that earlier ones have, if that leaves most of it."""
    routes, done = [], set[int]()
    for least_share in (1, 0.7, 0.4):
        for column in np.argsort(-point.values, kind="stable").tolist():
            tasks = point.tasks[column]
            left = [task for task in dict.fromkeys(tasks) if task not in done]
            if left and len(left) >= math.ceil(least_share * len(tasks)):
                routes.append(left)
                done.update(left)
    return routes
