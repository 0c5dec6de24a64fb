"""The matrices in a routing engine's JSON answer: OSRM, openrouteservice, GraphHopper, Valhalla or Google."""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from bnp.instances.errors import InputError, quoted
from bnp.instances.formats.tables.waypoints import Stops, table_order
from bnp.instances.model.validation import Floats, floats

_FIELDS = {"matrix": ("distances", "distance"), "durations": ("durations", "times", "duration", "time")}
# OSRM subtracts the offsets of two stops on one street, and may end a little below zero. By unit, how far at most.
_NOISE = {"m": 10, "s": 1}
_NOISE_IN_LARGER_UNITS = 0.01
# What programs write for "no road", and so no noise.
_MARKER = -1


class EngineMatrix(NamedTuple):
    """``values`` are in the table's order, with ``nan`` for no road. ``unit`` is empty if the answer has none."""

    values: Floats
    unit: str
    notes: tuple[str, ...] = ()


def is_json(content: str) -> bool:
    return content[:200].lstrip().startswith(("{", "[[", "[\n", "[ "))


def engine_matrix(content: str, kind: str, stops: Stops) -> EngineMatrix:
    """The ``matrix`` or the ``durations``, which ``kind`` says."""
    try:
        answer = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(f"the JSON is damaged or cut short ({str(error)[:100]})") from None
    size = len(stops.names)
    rows, unit = (answer, "") if isinstance(answer, list) else _rows(answer, kind)
    values = floats(rows, f"the {kind} for {size} places", (size, size))
    if isinstance(answer, list):
        return EngineMatrix(values, unit)
    sources, destinations, notes = table_order(answer, stops)
    values = values[sources][:, destinations]
    noise = (values < 0) & (values >= -_NOISE.get(unit, _NOISE_IN_LARGER_UNITS)) & (values != _MARKER)
    if noise.any():
        what = _FIELDS[kind][0]
        notes += (f"the engine's {what} just below zero, down to {values[noise].min():g}, are 0: {noise.sum():,}",)
        values[noise] = 0
    return EngineMatrix(values, unit, (*notes, *_estimates(answer)))


def _rows(answer: dict[str, Any], kind: str) -> tuple[Any, str]:
    """With ``None`` for no road, and their unit."""
    names, unit = _FIELDS[kind], "m" if kind == "matrix" else "s"
    try:
        if answer.get("rows"):
            return [[_field(trip, names, {}).get("value") for trip in row["elements"]] for row in answer["rows"]], unit
        if kind == "matrix":
            # Valhalla always states its unit, and openrouteservice repeats the one that was asked for.
            unit = answer.get("units") or answer.get("metadata", {}).get("query", {}).get("units") or unit
        trips = answer.get("sources_to_targets", answer)
        if isinstance(trips, list):
            return [[_field(trip, names) for trip in row] for row in trips], str(unit)
        if (rows := _field(trips, names)) is not None:
            return rows, str(unit)
    except (TypeError, KeyError, AttributeError):
        pass
    said = _field(answer, ("message", "error_message", "error"))
    raise InputError(f"the JSON holds no matrix of {names[0]}" + (f"; the engine says {quoted(said)}" if said else ""))


def _estimates(answer: dict[str, Any]) -> Iterator[str]:
    if isinstance(cells := answer.get("fallback_speed_cells"), list) and cells:
        yield f"trips for which the engine found no road, and took a straight line: {len(cells):,}"


def _field(fields: dict[str, Any], names: tuple[str, ...], default: Any = None) -> Any:
    return next((fields[name] for name in names if name in fields), default)
