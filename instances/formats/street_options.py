"""Gives streets of any format their depots and vehicles: ``depot``, ``capacity``, ``vehicles`` and ``fleet``."""

import re
from collections.abc import Collection
from dataclasses import replace
from math import inf
from pathlib import Path
from typing import NamedTuple

from bnp.instances.errors import InputError, quoted
from bnp.instances.formats.earth import Point, metres, middle
from bnp.instances.formats.options import Options
from bnp.instances.formats.positions import position
from bnp.instances.formats.tables.fleet import street_fleet
from bnp.instances.formats.tables.units import ask_for_unit_of_range
from bnp.instances.model.carp import CARP
from bnp.instances.model.fleet import Fleet
from bnp.instances.model.units import DISTANCE_UNITS
from bnp.instances.model.vehicle import USUAL, Vehicle

STREET_OPTIONS = ("vehicles", "capacity", "depot", "fleet", "two_way")
# A depot that is farther from every junction was meant for another map, or has latitude and longitude swapped.
_FARTHEST_DEPOT_IN_METRES = 50_000
_UNSHARED = "nothing limits a route, so one may do nearly all the work; --capacity would share it out"


class Units(NamedTuple):
    """Of the streets' costs and demands, where they are known. A fleet's numbers are converted to them."""

    distance: str = ""
    load: str = ""


def with_vehicles(
    streets: CARP, options: Options, usual_depot: int | Point | None = None, units: Units | None = None
) -> CARP:
    """The streets with what the options say in place of the file's own capacity, fleet limit and depot.

    Args:
        usual_depot: The vertex or the position that the file states. By default the junction called ``depot``.
    """
    junctions = _Junctions(streets)
    units = units or Units()
    distance_unit = units.distance or options.distance_unit or ""
    lineup = street_fleet(options, junctions.find, distance_unit, units.load)
    kinds, depots = lineup.kinds, list(dict.fromkeys(map(junctions.find, _given_depots(options))))
    if len(depots) > 1:
        if kinds:
            raise InputError(
                "with several depots, name each kind's own in the fleet's column 'depot', not with --depot"
            )
        kinds = tuple(Vehicle(f"from {streets.labels[depot]}", depot=depot) for depot in depots)
    elif kinds and all(kind.depot != USUAL for kind in kinds):
        if depots and all(depots[0] not in (kind.depot, kind.end) for kind in kinds):
            raise InputError("--depot would have no effect, since each kind of vehicle has a depot of its own")
        # A depot that is no vertex is left for the instance to refuse, by its kind's name.
        depots = depots or [min(kinds[0].depot, streets.num_vertices - 1)]
    depot = depots[0] if depots else junctions.usual(usual_depot)
    capacity = streets.capacity if options.capacity is None else options.capacity
    unshared = Fleet.of(options.vehicles).minimum > 1 and capacity == inf and not lineup.kinds
    instance = replace(
        streets,
        depot=depot,
        capacity=capacity,
        fleet=streets.fleet if options.vehicles is None and not lineup.kinds else Fleet.of(options.vehicles),
        vehicles=kinds,
        notes=(*streets.notes, *lineup.notes, *junctions.notes, *[_UNSHARED] * unshared),
        sources=(*streets.sources, *map(Path, lineup.sources)),
        not_considered=(*streets.not_considered, *lineup.not_considered),
        distance_unit=distance_unit if distance_unit in DISTANCE_UNITS else streets.distance_unit,
    )
    ask_for_unit_of_range(instance, options.fleet)
    return instance


def need_capacity(instance: CARP, options: Options) -> CARP:
    """Refuses demands that nothing limits, since a capacity was most likely forgotten. One vehicle needs none."""
    if instance.task_demand.any() and options.capacity is options.fleet is None and instance.fleet.maximum != 1:
        raise InputError(
            "the file states no vehicle capacity; give one with --capacity, or serve all with --vehicles 1"
        )
    return instance


def whole_labels(labels: Collection[str]) -> list[str] | list[int]:
    """The labels of junctions as numbers, if all are plain whole numbers."""
    numbered = all(re.fullmatch(r"0|[1-9][0-9]{0,17}", label) for label in labels)
    return list(map(int, labels)) if numbered else list(labels)


def _given_depots(options: Options) -> list[str]:
    given = options.depot
    if not isinstance(given, list | tuple):
        return [] if given is None else [str(given)]
    is_position = len(given) == 2 and any(isinstance(part, float) for part in given)
    depots = [given] if is_position else given
    return [",".join(map(str, depot)) if isinstance(depot, list | tuple) else str(depot) for depot in depots]


class _Junctions:
    """Finds the junctions that the user means. ``notes`` say which were found by their position."""

    def __init__(self, streets: CARP) -> None:
        self._labels = list(map(str, streets.labels))
        self._points = streets.coordinates if streets.geographic else None
        self.notes: dict[str, None] = {}

    def find(self, text: str) -> int:
        """By its label, or as the nearest to ``LAT,LON``."""
        if (vertex := self._named(text)) is not None:
            return vertex
        if self._points is not None and (found := position(text)):
            return self._nearest((found[1], found[0]))
        if self._points is not None:
            raise InputError(f"the depot {quoted(text)} is no position and no junction; {self._advice()}")
        unplaced = " (the streets have no latitudes and longitudes)" if "," in text and position(text) else ""
        raise InputError(f"no street ends at the depot {quoted(text)}{unplaced}; {self._advice()}")

    def usual(self, stated: int | Point | None) -> int:
        vertex = (
            self._nearest(stated) if isinstance(stated, tuple) else self._named("depot") if stated is None else stated
        )
        if vertex is None:
            fault = "no junction is called 'depot'" if self._points is None else "the streets need a depot"
            raise InputError(f"{fault}; {self._advice()}")
        return vertex

    def _named(self, text: str) -> int | None:
        for form in (str, str.casefold, lambda label: label.removesuffix(".0")):
            wanted = form(text.strip())
            if len(found := [vertex for vertex, label in enumerate(self._labels) if form(label) == wanted]) == 1:
                return found[0]
        return None

    def _nearest(self, point: Point) -> int:
        assert self._points is not None
        distance, vertex = min((metres(point, other), vertex) for vertex, other in enumerate(self._points.tolist()))
        if distance > _FARTHEST_DEPOT_IN_METRES:
            raise InputError(
                f"the depot at latitude {point[1]} and longitude {point[0]} is {distance / 1000:,.0f} km from the "
                f"streets; {self._advice()}"
            )
        note = f"the depot at {point[1]},{point[0]} is junction {self._labels[vertex]}, {distance:,.0f} m away"
        self.notes[note] = None
        return vertex

    def _advice(self) -> str:
        if self._points is None:
            return f"name a junction such as {quoted(self._labels[0])} with --depot"
        longitude, latitude = middle(self._points)
        return f"give the depot's latitude and then its longitude, as in --depot {latitude:.5f},{longitude:.5f}"
