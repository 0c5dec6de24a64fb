"""The matrices in a routing engine's JSON answer: OSRM, openrouteservice, GraphHopper, Valhalla or Google."""

import json
from typing import Any

from bnp.instances.errors import InputError

_FIELDS = {"matrix": ("distances", "distance"), "durations": ("durations", "times", "duration", "time")}


def is_json(content: str) -> bool:
    return content[:200].lstrip().startswith(("{", "[[", "[\n", "[ "))


def engine_matrix(content: str, kind: str) -> tuple[Any, str]:
    """The rows of the ``matrix`` or the ``durations``, with ``None`` for no road, and their unit."""
    try:
        answer = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(f"the JSON is damaged or cut short ({str(error)[:100]})") from None
    if isinstance(answer, list):
        return answer, ""
    names, unit = _FIELDS[kind], "m" if kind == "matrix" else "s"
    try:
        if "rows" in answer:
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
    raise InputError(f"the JSON holds no matrix of {names[0]}")


def _field(fields: dict[str, Any], names: tuple[str, ...], default: Any = None) -> Any:
    return next((fields[name] for name in names if name in fields), default)
