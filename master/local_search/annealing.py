"""Upper bounds from the kernel's ruin-and-recreate search: runs of annealing, and the crossing of their results.

On a large problem, most runs work on one district of the best solution.
"""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from bnp.master import _kernel
from bnp.master.kinds import Tour, kind_of
from bnp.master.local_search.compiled import CompiledModel
from bnp.master.local_search.district import District
from bnp.master.local_search.population import Member, Population
from bnp.master.model.routing_model import RoutingModel
from bnp.pricing._kernel import Limits
from bnp.pricing.budget import Budget
from bnp.pricing.compiled import arrays
from bnp.pricing.ragged import Ints, Ragged

_FULL_EFFORT = 1_000  # times the tasks squared: past that, crossing gains more than a longer run
_LEAST_FULL_EFFORT = 2_000_000  # so that the work in Python stays a small part
_GROWTH = 0.3  # the most that a run takes of all effort so far, since a limit may cut it off
_FOUNDERS, _FRESH_ONE_IN = 5, 8  # runs from scratch, at first and later on, so that crossing has parents that differ
_OFFSPRING_SHARE = 0.5  # of a full run: it starts from good routes
_LEAST_WARM, _WARM, _MOST_HEAT = 0.25, 0.6, 1.25  # at 1 a run forgets its start; a warm one keeps the outline
_LARGE, _MOST_DISTRICT_SHARE = 250, 0.85  # tasks from which districts pay; of the effort
_DISTRICT_TASKS = 200  # their matrices fit the cache
_DISTRICT_EFFORT, _DISTRICT_VISITS = 20_000, 20  # for each task; later so much that each has had so many runs
_SETUP_EFFORT = 3  # times a district's tasks squared


class Annealing:
    """One long search, which each call of ``run`` carries on. Calls may come from any thread, but one at a time."""

    def __init__(self, model: RoutingModel) -> None:
        self.model, self._tasks = model, model.activities.num_tasks
        self._full_effort = max(_FULL_EFFORT * self._tasks**2, _LEAST_FULL_EFFORT)
        self._population = Population()
        self._pool = _kernel.RoutePool()
        self._current: _kernel.Annealer | None = None
        self._spent = self._runs = self._in_districts = 0
        self._district_share = 0 if self._tasks < _LARGE else min(self._tasks / (2 * _LARGE), _MOST_DISTRICT_SHARE)

    def run(self, effort: int, seed: int, start: Sequence[Sequence[int]], budget: Budget) -> list[list[int]] | None:
        """The best solution of all calls so far. A start that is new to it gets this call's effort first."""
        if not self._tasks:
            return []
        random = np.random.default_rng(seed % 2**63)
        effort = max(effort, 1)
        if start and not self._knows(start):
            own = min(effort, self._full_effort)
            effort -= self._advance(self._annealer(start, _WARM, own, random), own, budget)
        while effort > 0 and not budget.spent:
            members = self._population.members
            if members and members[0].tours and self._in_districts < self._district_share * self._spent:
                effort -= self._search_district(effort, random, budget)
                continue
            if self._current is None or self._current.is_finished:
                self._current = self._next(effort, random)
            effort -= self._advance(self._current, effort, budget)
        return list(self._population.members[0].tours) if self._population.members else None

    def good_routes(self, most: int) -> list[Tour]:
        """Routes of the best solutions that it has met, for set partitioning; those of the very best come first."""
        kept = [tour for member in self._population.members for tour in member.tours]
        unique = {(tour.kind, *tour): tour for tour in kept + self._tours(*self._pool.best(most))}
        return list(unique.values())[:most]

    @cached_property
    def _compiled(self) -> CompiledModel:
        return CompiledModel(self.model)

    def _knows(self, start: Sequence[Sequence[int]]) -> bool:
        def loads(tours: Sequence[Sequence[int]]) -> set[tuple[int, frozenset[int]]]:
            return {(kind_of(tour), frozenset(tour)) for tour in tours if kind_of(tour) < len(self.model.vehicle_types)}

        given = loads(start)
        return any(loads(member.tours) == given for member in self._population.members)

    def _next(self, effort: int, random: np.random.Generator) -> _kernel.Annealer:
        members = self._population.members
        effort = min(max(effort, int(_GROWTH * self._spent)), self._full_effort)
        self._runs += 1
        if len(members) < 2 or self._runs <= _FOUNDERS or self._runs % _FRESH_ONE_IN == 0:
            return self._annealer([], 1 if self._runs == 1 else random.uniform(1, _MOST_HEAT), effort, random)
        return self._annealer(self._population.offspring(random), _WARM, int(_OFFSPRING_SHARE * effort), random)

    def _annealer(
        self, start: Sequence[Sequence[int]], heat: float, effort: int, random: np.random.Generator
    ) -> _kernel.Annealer:
        vehicles = self.model.vehicle_types
        tours = _without_repeats([tour for tour in start if kind_of(tour) < len(vehicles)])
        stops = arrays(Ragged.of(self.model.route(tour, vehicles[tour.kind]) for tour in tours))
        kinds = np.array([tour.kind for tour in tours], dtype=np.int64)
        return _kernel.Annealer(self._compiled.kernel, stops, kinds, heat, max(effort, 1), int(random.integers(2**63)))

    def _search_district(self, effort: int, random: np.random.Generator, budget: Budget) -> int:
        best, everything = self._population.members[0], self._tasks
        size = int(min(_DISTRICT_TASKS, 0.45 * everything) * (0.5 + random.random()))
        district = District(self.model, best.tours, size, random)
        part, tasks = Annealing(district.model), district.model.activities.num_tasks
        effort = min(effort, tasks * max(_DISTRICT_EFFORT, self._spent // (_DISTRICT_VISITS * everything)))
        annealer = part._annealer(district.tours, random.uniform(_LEAST_WARM, 1), effort, random)
        before = annealer.best_cost
        spent = annealer.advance(effort, part._pool, _limits(budget)) + _SETUP_EFFORT * tasks**2
        self._spent, self._in_districts = self._spent + spent, self._in_districts + spent
        if annealer.best_cost < before:  # the shortest of runs tells what the whole costs now
            whole = self._annealer(district.merged(part._tours(*annealer.best())), 0, 1, random)
            spent += self._advance(whole, 1, budget)
        return spent

    def _advance(self, annealer: _kernel.Annealer, effort: int, budget: Budget) -> int:
        spent = annealer.advance(effort, self._pool, _limits(budget))
        self._spent += spent
        members = self._population.members
        if annealer.best_cost < (members[0].cost if members and not annealer.is_finished else math.inf):
            self._population.add(Member(annealer.best_cost, self._tours(*annealer.best())))
        return spent

    def _tours(self, stops: tuple[Ints, Ints], kinds: Ints) -> list[Tour]:
        tasks = Ragged(stops[0], self.model.activities.task[stops[1]])
        return [Tour(route, kind) for route, kind in zip(tasks, kinds.tolist(), strict=True)]


def _limits(budget: Budget) -> Limits:
    return Limits(budget.seconds_left, math.inf, math.inf, budget.flag)


def _without_repeats(tours: Sequence[Sequence[int]]) -> list[Tour]:
    seen: set[int] = set()
    kept = []
    for tour in tours:
        kept.append(Tour((task for task in dict.fromkeys(tour) if task not in seen), kind_of(tour)))
        seen.update(tour)
    return [tour for tour in kept if tour]
