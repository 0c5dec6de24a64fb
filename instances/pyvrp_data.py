"""An instance from PyVRP's ``ProblemData``."""

import re
from collections.abc import Iterator, Sequence
from math import inf
from typing import TYPE_CHECKING, Any

import numpy as np

from bnp.instances.errors import InputError, quoted
from bnp.instances.model.limits import check_size
from bnp.instances.model.validation import Floats
from bnp.instances.model.vehicle import Vehicle
from bnp.instances.model.vrp import VRP

if TYPE_CHECKING:
    import pyvrp


def from_pyvrp(data: "pyvrp.ProblemData", name: str = "unnamed") -> VRP:
    """The same problem in the same units: the depots, then the clients, and a kind for each vehicle type, in order.

    PyVRP's ``MAX_VALUE`` in a matrix, which stands for a missing edge, is no road. A client that a profile cannot
    reach is not allowed for its kinds.

    Raises:
        InputError: If the data state a rule that bnp does not model, such as pickups; the message names it.
    """
    import pyvrp

    if not isinstance(data, pyvrp.ProblemData):
        raise InputError(f"from_pyvrp needs a pyvrp.ProblemData, as Model.data() returns it, not {quoted(data)}")
    for rule in _unmodelled(data):
        raise InputError(f"{rule}, which bnp does not model")
    check_size(data.num_clients, "customers")
    depots, clients, types = data.depots(), data.clients(), data.vehicle_types()
    places: list[pyvrp.Depot | pyvrp.Client] = [*depots, *clients]
    locations = [place.location for place in places]
    profiles = sorted({kind.profile for kind in types})
    distances = {profile: _roads(data.distance_matrix(profile), locations) for profile in profiles}
    durations = {profile: _roads(data.duration_matrix(profile), locations) for profile in profiles}
    barred = {profile: _barred(distances[profile] + durations[profile], len(depots)) for profile in profiles}
    distance, own_distances = _shared(distances, barred)
    duration, own_durations = _shared(durations, barred)
    lineup = _lineup(types)
    names = [] if lineup else _distinct([kind.name for kind in types])
    names = names or [f"type {number}" for number in range(1, len(types) + 1)]
    points = [(data.location(location).x, data.location(location).y) for location in locations]
    loads = data.num_load_dimensions
    timed = any(place.tw_early > 0 or place.tw_late < np.iinfo(np.int64).max for place in places)
    return VRP(
        distance,
        [*([0] * loads for _ in depots), *(client.delivery for client in clients)] if loads else None,
        windows=[(place.tw_early, place.tw_late) for place in places] if timed else None,
        service=[place.service_duration for place in places],
        duration=None if np.array_equal(duration, distance) else duration,
        name=name,
        coordinates=points if len(set(points)) > 1 else None,
        labels=_distinct([place.name for place in places]) or None,
        num_depots=len(depots),
        vehicles=[
            _vehicle(kind, called, own_distances[kind.profile], own_durations[kind.profile])
            for kind, called in zip(types, names, strict=True)
        ],
        lineup=lineup,
        prize=[inf] * len(depots) + [inf if client.required else client.prize for client in clients],
        allowed={
            place: [called for kind, called in zip(types, names, strict=True) if place not in barred[kind.profile]]
            for place in sorted(set().union(*barred.values()))
        },
    )


def _unmodelled(data: "pyvrp.ProblemData") -> Iterator[str]:
    if data.num_shipments:
        yield "the data have shipments (pickups and deliveries)"
    if data.num_groups:
        yield "the data have groups of clients"
    for index, client in enumerate(data.clients()):
        rules = {"a pickup (backhaul)": any(client.pickup), "a release time": client.release_time > 0}
        yield from (f"client {index} has {rule}" for rule, stated in rules.items() if stated)
    for index, kind in enumerate(data.vehicle_types()):
        closing = min(kind.tw_late, data.depot(kind.start_depot).tw_late)
        rules = {
            "reloads": bool(kind.reload_depots) and kind.max_reloads > 0,
            "an initial load": any(kind.initial_load),
            "a cost of duration (unit_duration_cost)": kind.unit_duration_cost > 0,
            "a cost of overtime": kind.max_overtime > 0 and kind.unit_overtime_cost > 0,
            "a latest start (start_late)": kind.start_late < closing,
        }
        yield from (f"vehicle type {index} has {rule}" for rule, stated in rules.items() if stated)


def _vehicle(kind: "pyvrp.VehicleType", name: str, distance: Floats | None, duration: Floats | None) -> Vehicle:
    return Vehicle(
        name,
        count=kind.num_available,
        capacity=kind.capacity or None,
        depot=kind.start_depot,
        end=kind.end_depot,
        fixed_cost=kind.fixed_cost,
        distance_cost=kind.unit_distance_cost,
        max_distance=kind.max_distance,
        max_duration=kind.max_duration,
        ready=kind.tw_early,
        due=kind.tw_late,
        distance=distance,
        duration=duration,
    )


def _roads(matrix: "np.ndarray[Any, Any]", locations: list[int]) -> Floats:
    from pyvrp.constants import MAX_VALUE

    chosen = matrix[np.ix_(locations, locations)]
    return np.where(chosen >= MAX_VALUE, inf, chosen)


def _barred(trips: Floats, depots: int) -> set[int]:
    """The clients to which no road leads."""
    roads = np.isfinite(trips) & ~np.eye(len(trips), dtype=bool)
    return set((np.flatnonzero(~roads[:, depots:].any(axis=0)) + depots).tolist())


def _shared(matrices: dict[int, Floats], barred: dict[int, set[int]]) -> tuple[Floats, dict[int, Floats | None]]:
    """One matrix for the instance, and for each profile its own unless that one agrees wherever it may drive."""
    common = next(iter(matrices.values()))
    for matrix in matrices.values():
        common = np.where(np.isinf(common), matrix, common)
    own: dict[int, Floats | None] = {}
    for profile, matrix in matrices.items():
        open_to_it = [place for place in range(len(common)) if place not in barred[profile]]
        part = np.ix_(open_to_it, open_to_it)
        own[profile] = None if np.array_equal(matrix[part], common[part]) else matrix
    return common, own


def _lineup(types: Sequence["pyvrp.VehicleType"]) -> list[int]:
    """``pyvrp.read`` names a type after its vehicles' places in the file, as in ``0,1,4``."""
    if not all(re.fullmatch(r"\d{1,9}(,\d{1,9})*", kind.name, re.ASCII) for kind in types):
        return []
    vehicles = sorted((int(place), index) for index, kind in enumerate(types) for place in kind.name.split(","))
    whole = [place for place, _ in vehicles] == list(range(sum(kind.num_available for kind in types)))
    return [index for _, index in vehicles] if whole else []


def _distinct(names: list[str]) -> list[str]:
    """The names, if they tell all apart."""
    return names if all(names) and len(set(names)) == len(names) else []
