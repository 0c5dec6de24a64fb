"""Node routing as a master problem. The CVRP and the VRPTW are the fleet with one kind of vehicle."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from bnp.instances import VRP, Fleet
from bnp.master.branching.flows import Arcs, Mixed, Pairs, Vehicles, most_fractional
from bnp.master.branching.regions import Places, region_rules
from bnp.master.checked import checked
from bnp.master.choices import Choices
from bnp.master.customers.subtours import FreeRoutes
from bnp.master.cuts.paths import OnePathCuts, TwoPathCuts
from bnp.master.local_search import local_search
from bnp.master.model.stop_fleet import Driver, StopFleet
from bnp.master.model.windows import Times
from bnp.master.point import Point
from bnp.master.protocols import Branching, BranchingRule, Master, Routing, Separator
from bnp.master.trips import Trips
from bnp.pricing.protocol import Path
from bnp.pricing.ragged import Floats

# Customers. Below, labeling proves routes of any length at once; above, the model alone takes SCIP a gigabyte.
_FREE_ROUTES_SIZES = range(13, 601)


class NodeRouting:
    """In each kind's network, vertex 0 is its depot, and the arcs into vertex ``t + 1`` carry task ``t``.

    Task ``t`` is customer ``t + num_depots``. The master's kinds are the instance's, and then the one that leaves
    customers out.
    """

    def __init__(self, instance: VRP, choices: Choices) -> None:
        self._instance, customers = instance, slice(instance.num_depots, None)
        stops = np.arange(instance.num_tasks + 1)
        drivers = [_driver(instance, place) for place in range(len(instance.kinds))]
        fleet = StopFleet(
            stops - 1,
            instance.loads[customers],
            drivers,
            instance.fleet,
            choices,
            opposite=stops,
            prize=instance.prizes[customers],
        )
        nearest = np.minimum.reduce([instance.distance_of(kind)[customers, customers] for kind in instance.kinds])
        master = Master.of(
            fleet.kinds,
            fleet=fleet.fleet,
            separators=_separators(fleet, choices),
            scale=fleet.scale,
            groups=fleet.trips.groups,
            bound=fleet.least_cost(),
            cut_first=lambda: (fleet.radial_bound(), {}),
            closeness=np.minimum(nearest, nearest.T),
            assemble=fleet.kinds[0].assemble,
            local_search=local_search(fleet.stops, choices),
            direct=_free_routes(fleet, choices),
            notes=fleet.notes,
        )
        self.master = replace(
            master, columns=_single_routes(master), branching=[*_rules(fleet, drivers, choices), Arcs(master.costs)]
        )

    def routing(self, paths: Sequence[Path]) -> Routing:
        instance, kinds = self._instance, self._instance.kinds
        tours = sorted(tour for tour in map(self.master.tour, paths) if tour.kind < len(kinds))
        routes = [[task + instance.num_depots for task in tour] for tour in tours]
        names = [kinds[tour.kind].name for tour in tours] if instance.vehicles else None
        routing = checked(instance, routes, route_vehicles=names)
        if np.isinf(instance.prizes).all():
            return routing
        return replace(routing, unserved=sorted(set(instance.customers).difference(*routes)))


class Successions:
    """Branches on whether a task or the depot comes straight after another, with whichever kind of vehicle."""

    def __init__(self, trips: Trips) -> None:
        self._trips = trips

    def candidates(self, point: Point, most: int) -> Sequence[Branching]:
        tails, heads = np.nonzero(point.successions)

        def branch(trip: int) -> Branching | None:
            tail, head = int(tails[trip]), int(heads[trip])
            arcs = (self._trips.tail_task == tail) & (self._trips.head_task == head)
            return Branching.on(("succession", tail, head), point, arcs)

        return most_fractional(point.successions[tails, heads], most, branch)


def _driver(instance: VRP, place: int) -> Driver:
    """An open route ends with a trip of no length. A kind that can drive no route at all gets no roads."""
    kind = instance.kinds[place]
    tails = [kind.depot, *instance.customers]
    trips = np.ix_(tails, [kind.end or 0, *instance.customers])
    distance, duration = instance.distance_of(kind)[trips], instance.duration_of(kind)[trips]
    if kind.end is None:
        distance[:, 0] = duration[:, 0] = 0
    distance[0, 0] = duration[0, 0] = 0
    distance[np.isinf(duration)] = math.inf
    barred = ~instance.may_serve[place, tails]
    distance[barred] = distance[:, barred] = math.inf

    windows = instance.hours[tails]
    first_end, last_end = (0, math.inf) if kind.end is None else instance.hours[kind.end]
    first_start, last_start = max(kind.ready, windows[0, 0]), windows[0, 1]
    last_end = min(last_end, kind.due)
    if kind.count == 0 or first_start > min(last_start, last_end) or first_end > last_end:
        return Driver(kind, np.full(distance.shape, math.inf))
    if not instance.timed:
        return Driver(kind, distance)
    windows[0] = first_start, last_end
    times = Times.of(
        duration,
        instance.service[tails],
        windows,
        last_start=last_start,
        first_end=first_end,
        longest=kind.max_duration,
    )
    return Driver(kind, distance, times)


def _separators(fleet: StopFleet, choices: Choices) -> list[Separator]:
    is_timed = any(stops.times for stops in fleet.networks)
    families: dict[str, Sequence[Separator]] = {
        "1-path": [OnePathCuts(fleet.trips)],
        "capacity": fleet.capacity_cuts(),
        "2-path": [TwoPathCuts(fleet.trips, list(dict.fromkeys(fleet.networks)))] if is_timed else [],
    }
    return [separator for name, family in families.items() if name in choices.cuts for separator in family]


def _geography(drivers: Sequence[Driver]) -> tuple[Floats, Floats]:
    """With all depots as place 0."""
    apart = np.minimum.reduce([driver.distance for driver in drivers])
    apart[:, 0] = apart[0]
    return apart, apart[0]


def _rules(fleet: StopFleet, drivers: Sequence[Driver], choices: Choices) -> list[BranchingRule]:
    """Sums over all kinds. The engine adds the rules that tell the kinds apart."""
    rules: list[BranchingRule] = [Vehicles()]
    if choices.mixed_branching:
        places = Places(partial(_geography, drivers), fleet.trips.links, fleet.trips.groups)
        rules = [Mixed([Vehicles(), *region_rules(places), Pairs(fleet.trips)])]
    elif any(stops.network.mirror is not None for stops in fleet.networks):
        rules.append(Pairs(fleet.trips))
    return [*rules, Successions(fleet.trips)] if len(fleet.kinds) > 1 else rules


def _free_routes(fleet: StopFleet, choices: Choices) -> FreeRoutes | None:
    """For one kind of vehicle that no resource limits, unless the user has chosen a relaxation to price with."""
    driving = [place for place, stops in enumerate(fleet.networks) if len(stops.tail)]
    if len(driving) != 1 or choices.keep_capacity or len(fleet.prize) not in _FREE_ROUTES_SIZES:
        return None
    stops, kind = fleet.networks[driving[0]], fleet.kinds[driving[0]]
    most = min((each.maximum for each in (fleet.fleet, kind.fleet) if each.maximum is not None), default=None)
    if stops.network.num_resources > 1 or stops.loads[0].can_bind or (most is not None and most < fleet.fleet.minimum):
        return None
    return FreeRoutes(stops, kind.costs, fleet.prize, Fleet(fleet.fleet.minimum, most), driving[0], choices.budget)


def _single_routes(master: Master) -> list[Path]:
    """Each task on its own, by each kind that can."""
    return [
        tuple(first + arc for arc in path)
        for kind, first in zip(master.kinds, master.first_arcs.tolist(), strict=False)
        for task in range(master.network.num_tasks)
        if kind.assemble and (path := kind.assemble([task]))
    ]
