"""Makes an instance of a map's roads: the streets of its largest strongly connected part."""

from collections.abc import Hashable, Iterator
from pathlib import Path

import numpy as np

from bnp.instances.errors import InputError
from bnp.instances.formats.maps.roads import Network, Road, join
from bnp.instances.formats.maps.survey import HOW_TO_NARROW, Survey
from bnp.instances.model.carp import CARP, DroppedStreet
from bnp.instances.model.limits import LIMITS

NOT_MODELLED = "turn restrictions are not modelled, nor are rules that depend on the hour or on a vehicle's size"


def make_town(network: Network, survey: Survey, path: Path) -> CARP:
    """The streets, still without depot and vehicles. Costs are whole metres."""
    streets, dropped = largest_part(join(network.roads))
    places = {end: point for s in streets for end, point in ((s.tail, s.points[0]), (s.head, s.points[-1]))}
    _check_size(streets, len(places), dropped)
    vertex = {label: index for index, label in enumerate(places)}
    return CARP(
        len(vertex),
        [(vertex[street.tail], vertex[street.head]) for street in streets],
        [_whole_metres(street) for street in streets],
        [_whole_metres(street) if street.use.demand is None else street.use.demand for street in streets],
        required=[street.use.served for street in streets],
        name=path.name.partition(".")[0] or path.name,
        labels=vertex,
        edge_names=[street.use.name for street in streets],
        coordinates=list(places.values()),
        notes=[*network.notes, *survey.notes(), *_dropped_note(dropped), NOT_MODELLED],
        oneway=[street.oneway for street in streets],
        reverse_cost=[_whole_metres(street.turned()) for street in streets],
        geographic=network.geographic,
        shapes=[street.points for street in streets],
        columns={"highway": kinds} if any(kinds := [street.use.kind for street in streets]) else None,
        dropped=[DroppedStreet(street.use.name, _whole_metres(street), np.array(street.points)) for street in dropped],
        credit=network.credit,
        sources=[path],
        not_considered=survey.unconsidered.names(),
        distance_unit=network.unit,
    )


def _whole_metres(street: Road) -> int:
    return max(round(street.length), 1)


def largest_part(streets: list[Road]) -> tuple[list[Road], list[Road]]:
    """The streets of the strongly connected part with the greatest length, and all others."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    if not streets:
        raise InputError("the file has no positions for the nodes of its roads; export the nodes along with the ways")
    vertex: dict[Hashable, int] = {}
    ends = np.array([[vertex.setdefault(end, len(vertex)) for end in street[:2]] for street in streets], dtype=np.int32)
    arcs = np.vstack([ends, ends[[not street.oneway for street in streets], ::-1]])
    graph = coo_array((np.ones(len(arcs)), (arcs[:, 0], arcs[:, 1])), shape=(len(vertex),) * 2)
    tail_part, head_part = connected_components(graph.tocsr(), connection="strong")[1][ends].T
    within = tail_part == head_part
    largest = np.bincount(tail_part, within * [_whole_metres(street) for street in streets]).argmax()
    kept = (within & (tail_part == largest)).tolist()
    return (
        [street for street, keep in zip(streets, kept, strict=True) if keep],
        [street for street, keep in zip(streets, kept, strict=True) if not keep],
    )


def _check_size(streets: list[Road], junctions: int, dropped: list[Road]) -> None:
    served = sum(street.use.served for street in streets)
    if not served:
        raise InputError(
            "no street to serve is in the map's largest part that a vehicle can drive around in; "
            f"{_amount(dropped)} lie outside it. Take a larger area, or ignore one-way rules with --two-way"
        )
    size = f"the map has {len(streets):,} streets between {junctions:,} junctions, {served:,} of them to serve"
    if len(streets) > LIMITS["edges"] or junctions > LIMITS["vertices"]:
        limits = f"{LIMITS['edges']:,} streets and {LIMITS['vertices']:,} junctions"
        raise InputError(
            f"{size}, but the limits are {limits} ({LIMITS['required edges']:,} to serve); {HOW_TO_NARROW}"
        )
    if served > LIMITS["required edges"]:
        raise InputError(
            f"{size}, but the limit is {LIMITS['required edges']:,} to serve; "
            f"choose fewer kinds of road with --serve, or {HOW_TO_NARROW}"
        )


def _dropped_note(dropped: list[Road]) -> Iterator[str]:
    if dropped:
        to_serve = [street for street in dropped if street.use.served]
        among = "" if len(to_serve) == len(dropped) else f"; of these, {_amount(to_serve)} would have been served"
        yield f"dropped {_amount(dropped)} that a vehicle cannot reach or cannot leave{among}"


def _amount(streets: list[Road]) -> str:
    return f"{len(streets):,} street{'s' * (len(streets) != 1)} ({sum(map(_whole_metres, streets)):,} m)"
