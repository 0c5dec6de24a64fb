"""Barriers on a map's nodes: which of them stop a vehicle or a walker, and the dead ends that they make."""

from collections.abc import Hashable, Iterable, Iterator

from bnp.instances.formats.earth import Point
from bnp.instances.formats.maps.roads import Polyline, parts
from bnp.instances.formats.maps.survey import Survey
from bnp.instances.formats.maps.tags import BY_CAR, ON_FOOT, Tags, access, values

_GATES = frozenset(("gate", "lift_gate", "swing_gate", "sliding_gate", "sliding_beam", "hampshire_gate", "bump_gate"))
# As in OSRM's car profile, a barrier is passed only if it is known to let traffic through.
_OPEN_TO_CARS = _GATES | {
    "no", "entrance", "arch", "cattle_grid", "toll_booth", "border_control", "checkpoint", "sally_port",
    "height_restrictor", "coupure",
}  # fmt: skip
_OPEN_TO_WALKERS = _OPEN_TO_CARS | {
    "bollard", "block", "jersey_barrier", "planter", "chain", "rope", "bar", "cycle_barrier", "motorcycle_barrier",
    "bus_trap", "sump_buster", "spikes", "stile", "horse_stile", "turnstile", "kissing_gate", "wicket_gate", "kerb",
    "debris", "log",
}  # fmt: skip
_KNOWN = _OPEN_TO_WALKERS | {"wall", "fence"}
_LOW_KERBS = ("lowered", "flush", "rolled", "no")


class Barriers:
    """The nodes that cannot be passed. Each side of one is a dead end, labelled ``id.1``, ``id.2`` and so on."""

    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        self._sides: dict[Hashable, dict[Point, str]] = {}

    def inspect(self, node: Hashable, tags: Tags) -> None:
        """Takes in the tags of a node that lies on a road."""
        tags = self._survey.unconsidered.of_node(tags)
        if "barrier" in tags and node not in self._sides and self._blocks(tags):
            self._sides[node] = {}
            self._survey.remark(f"barriers that a {'walker' if self._survey.on_foot else 'vehicle'} cannot pass")

    def side(self, node: Hashable, towards: Point) -> Hashable:
        """The label of a node for the road that leaves it towards this point."""
        if (sides := self._sides.get(node)) is None:
            return node
        return sides.setdefault(towards, f"{node}.{len(sides) + 1}")

    def parted(self, lines: Iterable[Polyline]) -> Iterator[Polyline]:
        for line in lines:
            for part in parts(line, self._sides.__contains__):
                first, *inner, last = part.nodes
                yield part._replace(nodes=[self.side(first, part.points[1]), *inner, self.side(last, part.points[-2])])

    def _blocks(self, tags: Tags) -> bool:
        on_foot = self._survey.on_foot
        # A gate that is locked against vehicles often has a gap beside it, which the tag `foot` then tells of.
        if on_foot and "foot" in tags:
            return not access(tags, ["foot"])
        if tags.get("locked", "").lower() in ("yes", "true", "1"):
            return True
        stated = access(tags, ON_FOOT if on_foot else BY_CAR)
        if on_foot and stated is False and tags.get("access") != "no":
            self._survey.remark("private barriers taken not to stop a walker, since they are not locked")
        elif stated is not None:
            return not stated
        kinds = set(values(tags["barrier"]))
        closed = kinds - (_OPEN_TO_WALKERS if on_foot else _OPEN_TO_CARS)
        if tags.get("bollard") == "rising":
            closed.discard("bollard")
        # At a crossing, the kerb is the pavement's.
        if tags.get("kerb") in _LOW_KERBS or tags.get("highway") == "crossing":
            closed.discard("kerb")
        for kind in sorted(closed - _KNOWN):
            self._survey.remark(f"barriers of the unknown kind {kind[:30]!r}, taken to be closed")
        if stated is None and not closed and not kinds.isdisjoint(_GATES):
            self._survey.remark("gates taken to be open, since their tags do not say")
        return bool(closed)
