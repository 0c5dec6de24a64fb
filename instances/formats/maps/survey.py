"""Decides for each line of a map whether it is driven, which way, and whether it is served."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bnp.instances.errors import InputError, quoted
from bnp.instances.formats.line import is_number
from bnp.instances.formats.maps import tags as osm
from bnp.instances.formats.maps.speeds import LIMIT_KEYS, kilometres_per_hour
from bnp.instances.formats.maps.tags import Direction, Tags
from bnp.instances.formats.maps.unconsidered import Unconsidered
from bnp.instances.formats.options import Options
from bnp.instances.formats.sheets.headings import Choice
from bnp.instances.formats.street_options import Units
from bnp.instances.model.limits import LIMITS, MAX_NUMBER

HOW_TO_NARROW = "cut out a smaller area, as `osmium extract --bbox` does"
# Reading stops here, so that a country is refused in seconds. A town within the other limits has far fewer.
_MOST_POINTS = 1_000_000
# A street can be joined from many lines: a graph has one for each bend and direction.
_MOST_LINES_PER_STREET = 25
_LISTED = 12
_UNPRINTABLE = re.compile(r"[\x00-\x1f\ud800-\udfff]+")


class Use(NamedTuple):
    """How a line of the map is used.

    Attributes:
        kind: Its ``highway`` tag.
        demand: ``None`` where the demand is the length.
        line: Tells lines apart whose demands must not be added up.
        speed: In km/h, where times are wanted.
    """

    name: str
    kind: str
    direction: Direction
    served: bool
    demand: float | None
    line: int | None
    speed: float = 0


class Survey:
    """Applies the user's options and OpenStreetMap's rules to one line after another, and counts what it leaves out.

    Attributes:
        lines_per_street: Reading stops when so many lines are to be served for each street that the limit allows.
        serves: Whether streets are to be served. If not, the map only gives the roads between a table's stops.
    """

    def __init__(self, options: Options, ignored: Sequence[Choice] = (), serves: bool = True) -> None:
        self.serves = serves
        self.lines_per_street = _MOST_LINES_PER_STREET
        self.encoding = options.encoding
        self.field = None if options.demand in (None, "length") else options.demand
        self.units = Units("m", "" if self.field else "m")
        self.on_foot = bool(options.two_way)
        self.unconsidered = Unconsidered(ignored, self.on_foot)
        if self.field:
            self.unconsidered.read.add(self.field.lower())
        if not serves:
            self.unconsidered.read.update(LIMIT_KEYS)
        self._wanted = options.serve and frozenset(kind.lower() for kind in options.serve)
        self._served = self._wanted or osm.LOCAL_ROADS
        self._driven = osm.THROUGH_ROADS | self._served
        self._kinds: Counter[str] = Counter()
        self._fields: Counter[str] = Counter()
        self._remarks: Counter[str] = Counter()
        self._roads = self._points = self._chosen = self._to_serve = 0

    def use(self, tags: Tags, points: int, classified: bool = True) -> Use | None:
        """``None`` for a line that is not driven. Unless lines are ``classified`` by ``highway``, all are streets."""
        tags = self.unconsidered.without_ignored(tags)
        kinds = osm.values(tags["highway"]) if "highway" in tags else []
        self._kinds.update(kinds)
        if tags.get("area") == "yes" or (classified and self._driven.isdisjoint(kinds)):
            return None
        if not self._is_passable(tags, kinds if classified else []) or (direction := self._direction(tags)) is None:
            return None
        self.unconsidered.of_line(tags)
        self._roads += 1
        self._points += points
        name = _UNPRINTABLE.sub(" ", tags.get("name") or tags.get("ref", "")).strip()
        if not self.serves:
            self._check_size()
            return Use(name, ";".join(kinds), direction, False, 0, None, kilometres_per_hour(tags))
        chosen = not self._served.isdisjoint(kinds) if classified or self._wanted else True
        served = chosen and tags.get("required", "").lower() not in ("no", "false", "0")
        if served:
            self._chosen += 1
            self._fields.update(key for key, value in tags.items() if value[:1].isdigit() or key == self.field)
        demand = self._demand(tags, name) if served and self.field else None
        served = served and demand != 0
        if served:
            self.unconsidered.refuse_passes(tags)
        self._to_serve += served
        self._check_size()
        return Use(name, ";".join(kinds), direction, served, demand if served else 0, self._roads if demand else None)

    def remark(self, what: str, count: int = 1) -> None:
        """Counts something for a note, which reads ``what: count``."""
        self._remarks[what] += count

    def check_options(self) -> None:
        """Refuses options that name what the map does not have."""
        present = ", ".join(kind for kind, _ in self._kinds.most_common(_LISTED))
        has = f"its highway kinds are {present}" if present else "none of its lines has a highway kind"
        if not self.serves:
            if not self._roads:
                raise InputError(f"the map has no public road for a vehicle; {has}")
            return
        for kind in self._absent_kinds():
            if kind not in osm.KNOWN_KINDS:
                raise InputError(f"--serve names {quoted(kind)}, which is no kind of road on this map; {has}")
        if not self._chosen:
            raise InputError(f"the map has no public road to serve; {has}" + ". Choose with --serve" * bool(present))
        if self.field and self.field not in self._fields:
            fields = ", ".join(["length", *(field for field, _ in self._fields.most_common(_LISTED))])
            raise InputError(f"no road to serve has the field {quoted(self.field)}; --demand could name {fields}")
        if not self._to_serve:
            raise InputError(f"the field {quoted(self.field)} is 0 on every road, so there is nothing to serve")

    def notes(self) -> Iterator[str]:
        if absent := self._absent_kinds():
            yield f"the map has no road of these kinds: {', '.join(absent)}"
        if not self.field and "demand" in self._fields:
            yield "each street's demand is its length; --demand demand would take the map's own field"
        yield from (f"{what}: {count:,}" for what, count in self._remarks.items() if count)

    def _check_size(self) -> None:
        if self._roads > LIMITS["edges"] or self._points > _MOST_POINTS:
            raise InputError(
                f"the map is too large: reading stopped at {self._roads:,} roads with {self._points:,} points, and the "
                f"limits are {LIMITS['edges']:,} and {_MOST_POINTS:,}; {HOW_TO_NARROW}"
            )
        if self._to_serve > (most := self.lines_per_street * LIMITS["required edges"]):
            raise InputError(
                f"the map has more than {most:,} roads to serve, but the limit is "
                f"{LIMITS['required edges']:,} streets; choose fewer kinds of road with --serve, or {HOW_TO_NARROW}"
            )

    def _absent_kinds(self) -> list[str]:
        return sorted(kind for kind in self._wanted or () if kind not in self._kinds)

    def _is_passable(self, tags: Tags, kinds: list[str]) -> bool:
        """A line that was merged from ways of several kinds must be passable from end to end."""
        if self.on_foot and osm.is_for_motors_only(tags) and osm.MOTORWAYS.isdisjoint(self._wanted or ()):
            self.remark("roads left out since they are for motor vehicles only")
            return False
        others = sorted(set(kinds) - self._driven)
        usable = osm.KNOWN_KINDS if self.on_foot else osm.MOTOR_ROADS
        if closed := [kind for kind in others if kind not in usable]:
            self.remark(f"merged edges left out since a part of them is {quoted(closed[0])}")
        elif others:
            self.remark(f"merged edges kept whole though a part of them is {quoted(others[0])}")
        return not closed

    def _direction(self, tags: Tags) -> Direction | None:
        forward, backward = (osm.is_open(tags, side, self.on_foot) for side in ("forward", "backward"))
        stated = Direction.BOTH if self.on_foot else osm.direction(tags)
        if stated is Direction.UNKNOWN:
            self.remark("roads left out since their one-way direction changes or is unclear")
            return None
        forward &= stated is not Direction.BACKWARD
        backward &= stated is not Direction.FORWARD
        if not (forward or backward):
            self.remark("roads left out since they are private or closed")
            return None
        if self.on_foot or (forward and backward):
            return Direction.BOTH
        return Direction.FORWARD if forward else Direction.BACKWARD

    def _demand(self, tags: Tags, name: str) -> float:
        text = tags.get(self.field or "", "").strip()
        if not text:
            self.remark(f"roads not served since they have no {quoted(self.field)}")
            return 0
        if not is_number(text) or "," in text or not 0 <= float(text) <= MAX_NUMBER:
            road = f"the road {quoted(name)}" if name else "a road without a name"
            raise InputError(f"{road} has {self.field} {quoted(text)}, which is not a number from 0 to 1e15")
        return float(text)
