"""Keeps track of a map's tags and properties that have values and play no part."""

import re
from collections.abc import Collection, Sequence
from functools import cache

from bnp.instances.errors import InputError, quoted
from bnp.instances.formats.maps.tags import BY_CAR, ON_FOOT, ONEWAY_KEYS, Tags
from bnp.instances.formats.sheets.headings import IGNORE, Choice, key

_ON_LINES = (
    *("highway", "name", "ref", "area", "junction", "required", "motorroad"),
    *ONEWAY_KEYS,
    *(f"{mode}{side}" for mode in (*BY_CAR, *ON_FOOT) for side in ("", ":forward", ":backward")),
)
_ON_BARRIERS = ("barrier", "locked", "bollard", "kerb", "highway", *BY_CAR, *ON_FOOT)
# Rules that are not modelled, each with the values that ask for no more than one pass.
_REFUSED = {
    "passes": ("a number of passes", ("1",)),
    "bothsides": ("service on both sides", ("0", "no", "n", "false")),
}

# OpenStreetMap has hundreds of keys, most of which describe a road. These restrict who may use it, or when.
_RULE_FOR_ALL = r"barrier|ford|seasonal|flood_prone|impassable|opening_hours|locked(:.*)?|access(:conditional)?"
_RULE_FOR_WALKERS = re.compile(rf"{_RULE_FOR_ALL}|foot(:conditional)?|oneway:foot")
_RULE_FOR_VEHICLES = re.compile(
    rf"(?!.*:(bus|psv|taxi|bicycle|tram|signed|source|note)\b)({_RULE_FOR_ALL}|toll|4wd_only"
    r"|(max(weight|weightrating|gcweight|axleload|bogieweight|height|width|length)|hgv|goods|hazmat|trailer)([:_].*)?"
    r"|(motorcar|motor_vehicle|vehicle|oneway)(:.*conditional)?|oneway:(hgv|goods))"
)
_LIMITS_NOBODY = re.compile(
    r"max.*=(none|default|no|unsigned)|(toll|ford|seasonal|barrier|flood_prone|oneway:.*)=no"
    r"|(access|foot|motor|vehicle|hgv|goods|hazmat|trailer).*=(yes|designated|permissive)"
)


class Unconsidered:
    """Sees the tags of each road that is driven, and of the nodes on it.

    Attributes:
        rules_only: Whether only the tags count that state a rule, as in OpenStreetMap's own files.
        read: The further keys that the format's reader or the user's options give a meaning, in lower case.
    """

    def __init__(self, ignored: Sequence[Choice], on_foot: bool) -> None:
        self.rules_only = False
        self.read: set[str] = set()
        self._on_foot = on_foot
        self._is_rule = cache((_RULE_FOR_WALKERS if on_foot else _RULE_FOR_VEHICLES).fullmatch)
        self._is_ignored = cache(lambda name: any(choice.places([name]) for choice in ignored))
        self._key = cache(key)
        # By their lower case, since tags have each key in lower case too.
        self._rules: dict[str, str] = {}
        self._others: dict[str, str] = {}

    def names(self) -> list[str]:
        """The rules come first, since a long list is cut short where it is shown."""
        return [*self._rules.values(), *(name for lower, name in self._others.items() if lower not in self._rules)]

    def add_rule(self, name: str, first: bool = False) -> None:
        self._rules.setdefault(name.lower(), name)
        if first:
            self._rules = {name.lower(): name} | self._rules

    def without_ignored(self, tags: Tags) -> Tags:
        """The tags that ``--column ignore=`` leaves."""
        for name in filter(self._is_ignored, tags):
            self._others.setdefault(name.lower(), name)
        return {name: value for name, value in tags.items() if not self._is_ignored(name)}

    def of_line(self, tags: Tags) -> None:
        self._add(tags, _ON_LINES, "lines")
        # Such a road is open only to those who have business there, but routes may drive through it.
        mode = next((mode for mode in (ON_FOOT if self._on_foot else BY_CAR) if mode in tags), "")
        if "destination" in tags.get(mode, ""):
            self.add_rule(f"{mode}=destination")

    def of_node(self, tags: Tags) -> Tags:
        """Returns the tags that are not ignored."""
        tags = self.without_ignored(tags)
        self._add(tags, _ON_BARRIERS if "barrier" in tags else (), "nodes")
        if tags.get("barrier") == "height_restrictor" and not self._on_foot:
            self.add_rule("maxheight")
        return tags

    def of_other(self, tags: Tags) -> None:
        """Of a feature that plays no part at all, such as a point that is no barrier."""
        self._add(tags, _ON_LINES, "other features")

    def refuse_passes(self, tags: Tags) -> None:
        """A street that asks for several passes would be served once, which is another problem."""
        for name, value in tags.items():
            rule, harmless = _REFUSED.get(self._key(name), ("", ()))
            if rule and value.lower() not in harmless and name.lower() not in self.read:
                raise InputError(
                    f"the property {quoted(name)} states {rule}, which is not modelled; to plan without it add "
                    f"{Choice(IGNORE, name)}"
                )

    def _add(self, tags: Tags, used: Collection[str], owners: str) -> None:
        for name, value in tags.items():
            lower = name.lower()
            if lower in used or lower in self.read:
                continue
            # To ignore a key that is read elsewhere, as --strict would advise, must not take it away there.
            if lower in _ON_LINES or lower in ("barrier", "locked"):
                name = f"{name} on {owners}"
            if self._is_rule(lower) and not _LIMITS_NOBODY.fullmatch(f"{lower}={value}"):
                self.add_rule(name)
            elif not self.rules_only:
                self._others.setdefault(name.lower(), name)
