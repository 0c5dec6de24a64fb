"""The roads of a map between the stops of a table, for ``--roads``."""

from collections.abc import Hashable, Iterator, Sequence
from pathlib import Path

import numpy as np

from bnp.instances.errors import FilePath, InputError, in_file, quoted
from bnp.instances.formats.earth import Point, middle
from bnp.instances.formats.maps.crs import in_degrees
from bnp.instances.formats.maps.files import is_map, read_network
from bnp.instances.formats.maps.roads import Network, Road
from bnp.instances.formats.maps.snapping import Snap, cut_at, snaps
from bnp.instances.formats.maps.survey import Survey
from bnp.instances.formats.maps.town import NOT_MODELLED, largest_part
from bnp.instances.formats.options import Options
from bnp.instances.formats.sheets.book import is_path
from bnp.instances.formats.text import read_bytes
from bnp.instances.model.road_network import RoadNetwork

# A house may stand well back from its street. Much farther off, the map most likely ends before the stop.
_NOTED_METRES = 100
_REFUSED_METRES = 1000
_NAMED = 5


def read_roads(path: FilePath, encoding: str | None, stops: Sequence[Point], names: Sequence[str]) -> RoadNetwork:
    """The largest part of the map in which a vehicle can get everywhere, with each stop at its nearest point."""
    if not is_path(path):
        raise InputError(f"roads must be the path of a map, not {quoted(path)}")
    with in_file(path):
        survey = Survey(Options(encoding=encoding), serves=False)
        network = _network(Path(path), survey)
        roads, _ = largest_part(network.roads)
        if not roads:
            raise InputError("the map has only one-way roads that do not lead back; take a larger area")
        nearest = snaps(roads, stops, _REFUSED_METRES)
        _refuse_far_stops(nearest, names, roads)
    remarks = [f"on the map: {note}" for note in (*network.notes, *survey.notes())]
    roads, labels = cut_at(roads, nearest)
    vertex: dict[Hashable, int] = {}
    ends = np.array([[vertex.setdefault(end, len(vertex)) for end in road[:2]] for road in roads], dtype=np.int32)
    bounds = np.cumsum([0, *(len(road.points) for road in roads)])
    spans = np.column_stack([bounds[:-1], bounds[1:] - 1])
    back = [index for index, road in enumerate(roads) if not road.oneway]
    tails, heads = np.vstack([ends, ends[back, ::-1]]).T
    lengths = np.array([*(road.length for road in roads), *(roads[index].length_back for index in back)])
    speeds = np.array([road.use.speed for road in roads])
    return RoadNetwork(
        tails,
        heads,
        lengths,
        3.6 * lengths / np.append(speeds, speeds[back]),
        np.array([point for road in roads for point in road.points]),
        np.vstack([spans, spans[back, ::-1]]),
        {stop: vertex[label] for stop, label in zip(stops, labels, strict=True)},
        network.credit,
        Path(path),
        (*_gap_note(nearest, names), *remarks, NOT_MODELLED),
        tuple(survey.unconsidered.names()),
    )


def _network(path: Path, survey: Survey) -> Network:
    """In longitude and latitude, with lengths in metres."""
    if not is_map(path):
        read_bytes(path)  # Says why, if the file cannot be read at all.
        raise InputError("--roads takes a map: an OpenStreetMap file, GeoJSON lines, or GraphML from OSMnx")
    network = read_network(path, survey)
    if not isinstance(network, Network) or not (network.geographic or network.crs):
        raise InputError("--roads needs a graph whose nodes have x and y, and whose crs is stated")
    if network.geographic:
        return network
    if network.unit is None:
        raise InputError("--roads needs a length in metres on each edge of a projected graph")
    position, notes = in_degrees({"the graph": [road.points for road in network.roads]}, network.crs)
    roads = [road._replace(points=[position[point] for point in road.points]) for road in network.roads]
    return network._replace(roads=roads, notes=network.notes + notes)


def _refuse_far_stops(nearest: list[Snap], names: Sequence[str], roads: list[Road]) -> None:
    if far := _beyond(_REFUSED_METRES, nearest, names):
        east, north = middle([road.points[0] for road in roads])
        raise InputError(
            f"no road that a vehicle can reach and leave is within {_REFUSED_METRES:,} m of {far}; the roads lie "
            f"around latitude {north:.4f} and longitude {east:.4f}. Check the coordinates, or take a larger map"
        )


def _gap_note(nearest: list[Snap], names: Sequence[str]) -> Iterator[str]:
    if far := _beyond(_NOTED_METRES, nearest, names):
        yield f"the way to the nearest road that a vehicle can reach and leave is not counted, and is long for {far}"


def _beyond(limit: float, nearest: list[Snap], names: Sequence[str]) -> str:
    """The stops that are farther than this from their roads, the farthest first."""
    far = sorted(
        ((snap.gap, name) for snap, name in zip(nearest, names, strict=True) if snap.gap > limit), reverse=True
    )
    named = ", ".join(f"{quoted(name)} ({gap:,.0f} m)" for gap, name in far[:_NAMED])
    return named + (f" and {len(far) - _NAMED:,} more" if len(far) > _NAMED else "")
