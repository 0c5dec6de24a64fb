"""What OpenStreetMap's tags say about a motor vehicle: where it may drive, and which way."""

from collections.abc import Mapping
from enum import Enum

Tags = Mapping[str, str]

_MAIN = ("primary", "secondary", "tertiary")
# What is served unless the user says otherwise: every public road below trunk roads.
LOCAL_ROADS = frozenset(
    (*_MAIN, *(f"{kind}_link" for kind in _MAIN), "unclassified", "residential", "living_street", "road")
)
THROUGH_ROADS = LOCAL_ROADS | {"motorway", "motorway_link", "trunk", "trunk_link"}
_MOTOR_ROADS = THROUGH_ROADS | {"service", "track"}
KNOWN_KINDS = _MOTOR_ROADS | {"pedestrian", "footway", "path", "cycleway", "bridleway", "steps", "busway"}

# The narrowest key that a way has decides.
_BY_CAR = ("motorcar", "motor_vehicle", "vehicle", "access")
_ON_FOOT = ("foot", "access")
_ONEWAY_KEYS = ("oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway")
_NOT_PUBLIC = frozenset((
    "no", "private", "permit", "restricted", "customers", "residents", "delivery", "agricultural", "forestry",
    "military", "emergency", "psv", "bus", "taxi",
))  # fmt: skip
# Barriers that stop a car unless their tags let it through. A gate is open unless its tags close it.
_FIXED_BARRIERS = frozenset((
    "bollard", "block", "jersey_barrier", "planter", "chain", "cycle_barrier", "motorcycle_barrier", "bus_trap",
    "sump_buster", "stile", "turnstile", "kissing_gate", "debris", "log", "wall", "fence",
))  # fmt: skip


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
    """A tag's values, of which there may be several between semicolons."""
    return [value.strip() for value in text.lower().split(";")]


def is_open(tags: Tags, side: str) -> bool:
    """Whether the public may use a way in the direction ``forward`` or ``backward``. Paths are used on foot."""
    by_car = "highway" not in tags or not _MOTOR_ROADS.isdisjoint(values(tags["highway"]))
    for key in _BY_CAR if by_car else _ON_FOOT:
        if rule := tags.get(f"{key}:{side}") or tags.get(key):
            return not _NOT_PUBLIC.issuperset(values(rule))
    return True


def direction(tags: Tags) -> Direction:
    """``UNKNOWN`` for ``oneway=reversible``, which changes with the hour, and for values that have no meaning."""
    for key in _ONEWAY_KEYS:
        if key in tags:
            stated = {ONEWAY.get(value, Direction.UNKNOWN) for value in values(tags[key])}
            return stated.pop() if len(stated) == 1 else Direction.UNKNOWN
    implied = tags.get("junction") in ("roundabout", "circular") or tags.get("highway") in ("motorway", "motorway_link")
    return Direction.FORWARD if implied else Direction.BOTH


def blocks_cars(tags: Tags) -> bool:
    """Whether a node is a barrier that a motor vehicle may not pass."""
    if "barrier" not in tags:
        return False
    if any(key in tags for key in _BY_CAR):
        return not is_open({key: tags[key] for key in _BY_CAR if key in tags}, "forward")
    return tags["barrier"] in _FIXED_BARRIERS and tags.get("bollard") != "rising"


def as_tags(attributes: Mapping[str, object]) -> dict[str, str]:
    """Attributes of any type as tags. Each key is there in lower case too, since shapefiles have capitals."""
    tags = {}
    for key, value in attributes.items():
        items = value if isinstance(value, list) else [value]
        texts = [str(int(item) if isinstance(item, float) and item.is_integer() else item).strip() for item in items]
        if texts := [text for text in texts if text not in ("", "None", "nan")]:
            tags[key] = (" / " if key.lower() in ("name", "ref") else ";").join(texts)
            tags.setdefault(key.lower(), tags[key])
    return tags
