"""What OpenStreetMap's tags say about a motor vehicle or a walker: where they may go, and which way."""

import ast
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from enum import Enum
from typing import Any

Tags = Mapping[str, str]

_MAIN = ("primary", "secondary", "tertiary")
# What is served unless the user says otherwise: every public road below trunk roads.
LOCAL_ROADS = frozenset(
    (*_MAIN, *(f"{kind}_link" for kind in _MAIN), "unclassified", "residential", "living_street", "road")
)
MOTORWAYS = frozenset(("motorway", "motorway_link"))
THROUGH_ROADS = LOCAL_ROADS | MOTORWAYS | {"trunk", "trunk_link"}
MOTOR_ROADS = THROUGH_ROADS | {"service", "track"}
KNOWN_KINDS = MOTOR_ROADS | {"pedestrian", "footway", "path", "cycleway", "bridleway", "steps", "busway"}

# The narrowest key that a way has decides.
BY_CAR = ("motorcar", "motor_vehicle", "vehicle", "access")
ON_FOOT = ("foot", "access")
ONEWAY_KEYS = ("oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway")
_NOT_PUBLIC = frozenset((
    "no", "private", "permit", "restricted", "customers", "residents", "delivery", "agricultural", "forestry",
    "military", "emergency", "psv", "bus", "taxi",
))  # fmt: skip
# Separates the values of ways that were merged into one line. A semicolon separates values that hold side by side.
_MERGED = "|"


class Direction(Enum):
    BOTH = "both"
    FORWARD = "forward"
    BACKWARD = "backward"
    UNKNOWN = "unknown"


ONEWAY = (
    dict.fromkeys(("no", "false", "0", "n", "alternating", "both", "b"), Direction.BOTH)
    | dict.fromkeys(("yes", "true", "1", "y", "forward", "ft"), Direction.FORWARD)
    | dict.fromkeys(("-1", "reverse", "backward", "tf"), Direction.BACKWARD)
)


def values(text: str) -> list[str]:
    """A tag's values, of which there may be several."""
    return [value.strip() for value in re.split("[;|]", text.lower())]


def access(tags: Tags, modes: Sequence[str], side: str = "") -> bool | None:
    """Whether the public may pass, by the first of these keys that the tags have; ``None`` if they have none."""
    for mode in modes:
        if rule := tags.get(f"{mode}:{side}") or tags.get(mode):
            return not any(_NOT_PUBLIC.issuperset(values(part)) for part in rule.split(_MERGED))
    return None


def is_open(tags: Tags, side: str, on_foot: bool) -> bool:
    """Whether the public may use a way in the direction ``forward`` or ``backward``. Paths are used on foot."""
    is_path = "highway" in tags and MOTOR_ROADS.isdisjoint(values(tags["highway"]))
    return access(tags, ON_FOOT if on_foot or is_path else BY_CAR, side) is not False


def is_for_motors_only(tags: Tags) -> bool:
    implied = tags.get("motorroad") == "yes" or not MOTORWAYS.isdisjoint(values(tags.get("highway", "")))
    return implied and "foot" not in tags


def direction(tags: Tags) -> Direction:
    """``UNKNOWN`` for ``oneway=reversible``, which changes with the hour, and for values that have no meaning."""
    for key in ONEWAY_KEYS:
        if key in tags:
            stated = {ONEWAY.get(value, Direction.UNKNOWN) for value in values(tags[key])}
            return stated.pop() if len(stated) == 1 else Direction.UNKNOWN
    implied = tags.get("junction") in ("roundabout", "circular") or tags.get("highway") in MOTORWAYS
    return Direction.FORWARD if implied else Direction.BOTH


def unpacked(value: Any) -> Any:
    """OSMnx saves the several values of a street that it merged as Python writes a list."""
    if isinstance(value, str) and value.startswith("["):
        with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            return ast.literal_eval(value)
    return value


def as_tags(attributes: Mapping[str, object]) -> dict[str, str]:
    """Attributes of any type as tags. Each key is there in lower case too, since shapefiles have capitals."""
    tags = {}
    for key, value in attributes.items():
        items = listed if isinstance(listed := unpacked(value), list) else [value]
        texts = [str(int(item) if isinstance(item, float) and item.is_integer() else item).strip() for item in items]
        if texts := [text for text in texts if text not in ("", "None", "nan")]:
            tags[key] = (" / " if key.lower() in ("name", "ref") else _MERGED).join(texts)
            tags.setdefault(key.lower(), tags[key])
    return tags
