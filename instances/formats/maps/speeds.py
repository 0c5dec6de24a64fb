"""How fast a vehicle gets along a road, from its speed limit or else from its kind."""

import re

from bnp.instances.formats.maps.tags import Tags, values

# Junctions and traffic keep a vehicle below the limit. This share and the speeds follow OSRM's car profile.
_SHARE_OF_LIMIT = 0.8
_USUAL_KMH = {
    "motorway": 90, "motorway_link": 45, "trunk": 85, "trunk_link": 40, "primary": 65, "primary_link": 30,
    "secondary": 55, "secondary_link": 25, "tertiary": 40, "tertiary_link": 20, "living_street": 10,
}  # fmt: skip
_OTHER_KMH = 25
LIMIT_KEYS = ("maxspeed", "maxspeed:forward", "maxspeed:backward")
# 50, 30 mph, and a zone such as DE:zone30.
_LIMIT = re.compile(r"(?:[a-z-]+:zone:?)?(\d{1,3}(?:\.\d+)?) *(mph)?(?:km/?h|kph)?")
_NAMED_KMH = {"walk": 7, "living_street": 7, "urban": 50}
_SLOWEST_KMH = 3
_KM_PER_MILE = 1.609344


def kilometres_per_hour(tags: Tags) -> float:
    """Where the directions or the merged parts of a road have different limits, the lowest holds."""
    limits = [limit for key in LIMIT_KEYS for text in values(tags.get(key, "")) if (limit := _limit(text))]
    if limits:
        return max(_SHARE_OF_LIMIT * min(limits), _SLOWEST_KMH)
    return min(_USUAL_KMH.get(kind, _OTHER_KMH) for kind in values(tags.get("highway", "")))


def _limit(text: str) -> float | None:
    if found := _LIMIT.fullmatch(text):
        return float(found[1]) * (_KM_PER_MILE if found[2] else 1)
    return _NAMED_KMH.get(text.rpartition(":")[2])
