"""Brings speeds and ranges to the unit of the distances, and asks where a unit is missing and the numbers show it."""

import re
from decimal import Decimal
from math import inf

import numpy as np

from bnp.instances.errors import InputError, quoted
from bnp.instances.formats.options import Options
from bnp.instances.formats.sheets.headings import key
from bnp.instances.formats.sheets.quantities import in_unit
from bnp.instances.formats.sheets.sheet import Row
from bnp.instances.formats.sheets.table import Table
from bnp.instances.model.carp import CARP
from bnp.instances.model.decimals import exact, show
from bnp.instances.model.validation import positive
from bnp.instances.model.vrp import VRP

# No vehicle drives more kilometres in an hour, or fewer metres.
_HIGHEST_SPEED = 200
# No vehicle goes more kilometres on one tank.
_LONGEST_RANGE = 3000
# A day's stops are not this many kilometres from their depot.
_FARTHEST_STOPS = 200
_IN_KMH = {"": "1", "kmh": "1", "kmph": "1", "kph": "1", "mph": "1.609344", "mih": "1.609344", "ms": "3.6"}
_SAY_UNIT = "say the unit of the distances with --distance-unit m, km or mi"


def in_kmh(speed: str) -> float:
    """A speed such as ``20 mph`` in km/h. A bare number stays as it is."""
    found = re.fullmatch(r"(\d+(?:\.\d+)?)(.*)", speed.strip())
    if not found or key(found[2]) not in _IN_KMH or found[2].strip()[:1] in (",", "."):
        raise InputError(f"the speed must be a number, which km/h, mph or m/s may follow, not {quoted(speed)}")
    return float(exact(float(found[1])) * Decimal(_IN_KMH[key(found[2])]))


def distance_per_hour(options: Options, unit: str) -> tuple[float | None, tuple[str, ...]]:
    """The speed in the unit of the distances, and a note if its own was assumed."""
    if options.speed is None:
        return None, ()
    speed = positive(options.speed, "speed")
    if options.speed_is_kmh:
        if not unit:
            raise InputError(f"the speed has a unit, but the distances have none; {_SAY_UNIT}")
        return in_unit(speed, "km", unit), ()
    if unit in ("m", "ft") and speed <= _HIGHEST_SPEED:
        larger, name = ("km", "km/h") if unit == "m" else ("mi", "mph")
        return in_unit(speed, larger, unit), (
            f"the distances are in {unit}; the speed was read as {show(speed)} {name}",
        )
    return speed, ()


def bare_ranges(fleet: Table) -> list[Row]:
    """The rows whose ``max_distance`` is a number without a unit."""
    bare = [row for row in fleet.rows if fleet.cell(row, "max_distance")[-1:].isdigit()]
    return [] if fleet.unit("max_distance") else bare


def ask_for_unit_of_range(instance: VRP | CARP, fleet: object) -> None:
    """Beside metres, a bare range that could be kilometres is not guessed.

    Under the heading ``max_distance`` it is in the distances' unit by definition, unless it is too short for that.
    """
    if not isinstance(fleet, Table) or "max_distance" not in fleet.places:
        return
    if instance.distance_unit is None:
        _ask_if_ranges_are_too_short(instance, fleet)
    if instance.distance_unit != "m":
        return
    for row in bare_ranges(fleet):
        heading, limit = fleet.heading("max_distance"), instance.kinds[fleet.rows.index(row)].max_distance
        if 0 < limit < _LONGEST_RANGE and (key(heading) != "maxdistance" or limit < 2 * _typical_distance(instance)):
            raise InputError(
                f"the distances are in metres, but the {show(limit)} under {quoted(heading)} has no unit; "
                f"write the heading as {quoted(f'{heading} (km)')}, or with (m) or (mi)",
                row.line.number,
                fleet.sheet.origin,
            )


def ask_for_unit_of_distances(instance: VRP, speed: float | None) -> None:
    """Metres that are taken for kilometres, or for minutes, put most stops out of reach."""
    distance = _typical_distance(instance)
    if not _FARTHEST_STOPS <= distance < inf:
        return
    typical = f"a stop is typically {distance:,.0f}"
    if instance.distance_unit is None:
        if speed is not None and speed <= _HIGHEST_SPEED and _are_mostly_late(instance):
            raise InputError(f"{typical} from the depot, too far at {show(speed)} an hour; {_SAY_UNIT}")
    elif instance.distance_unit == "m" and instance.duration is instance.distance and _are_mostly_late(instance):
        raise InputError(f"{typical} m from the depot, and the times need travel times; give --speed or --durations")


def ask_for_unit_of_times(instance: VRP, question: str) -> None:
    if question and _are_mostly_late(instance):
        raise InputError(f"most stops cannot be reached in time if {question}")


def _ask_if_ranges_are_too_short(instance: VRP | CARP, fleet: Table) -> None:
    """A ``max_distance`` may keep one vehicle type near its depot on purpose."""
    if (distance := _typical_distance(instance)) >= _FARTHEST_STOPS and distance < inf:
        short = [0 < kind.max_distance < min(distance, _LONGEST_RANGE) for kind in instance.kinds]
        if all(short) or (any(short) and key(fleet.heading("max_distance")) != "maxdistance"):
            raise InputError(
                f"a stop is typically {distance:,.0f} from the depot, far beyond a vehicle's "
                f"{quoted(fleet.heading('max_distance'))}; {_SAY_UNIT}"
            )


def _typical_distance(instance: VRP | CARP) -> float:
    """The median distance of the tasks from the depot; 0 if there are none."""
    if isinstance(instance, VRP):
        distances = instance.distance[: instance.num_depots, instance.num_depots :].min(axis=0)
    else:
        import networkx as nx

        graph: nx.MultiGraph[int] = nx.MultiGraph()
        graph.add_weighted_edges_from(zip(*instance.edges.T.tolist(), instance.cost.tolist(), strict=True))
        reached = nx.multi_source_dijkstra_path_length(graph, {kind.depot for kind in instance.kinds})
        distances = np.array([max(reached.get(end, inf) for end in ends) for ends in instance.task_ends.tolist()])
    return float(np.median(distances)) if len(distances) else 0


def _are_mostly_late(instance: VRP) -> bool:
    """Whether half of the stops that have any deadline miss it, even on a trip of their own."""
    depots, hours = instance.num_depots, instance.hours
    start = hours[:depots, 0].min()
    # An open route has no trip back.
    longest_trip = max(
        min(kind.max_duration, kind.due - start, inf if kind.end is None else hours[kind.end, 1] - start)
        / (1 if kind.end is None else 2)
        for kind in instance.kinds
    )
    allowed = np.minimum(hours[depots:, 1] - start, longest_trip)
    late = instance.duration[:depots, depots:].min(axis=0) > allowed
    return bool(late.any() and 2 * late.sum() >= np.isfinite(allowed).sum())
