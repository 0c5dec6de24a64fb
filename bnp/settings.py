"""Every choice that a solve can be given, and the two presets."""

import difflib
import math
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from bnp.engine.tuning import Tuning
from bnp.instances import InputError, read_toml

CUT_FAMILIES = ("1-path", "2-path", "capacity", "odd", "subset-row", "rank-1")

PRESETS: dict[str, dict[str, Any]] = {
    "fast": {},
    "paper": {
        "side_lp": False,
        "relaxation": "paper",
        "cuts": ("1-path", "2-path", "capacity", "odd"),
        "carp_network": "sparse",
        "completion_bounds": True,
        "local_search_tasks": 20,
        "diving": False,
        "buckets": False,
        "simd": False,
        "lazy_resources": False,
        "tightest_first": False,
        "smoothing": False,
        "dual_box": False,
        "proximal_start": False,
        "early_bounds": False,
        "early_stops": False,
        "compact_models": False,
        "columns_per_round": 50,
        "limited_memory": False,
        "cut_cleanup": False,
        "tree_cuts": False,
        "early_branching": False,
        "tree_elimination": False,
        "arc_windows": False,
        "enumeration": 0,
        "fleet_branching": False,
        "strong_branching": 0,
    },
}

_CHOICES = {
    "preset": tuple(PRESETS),
    "direction": ("forward", "bidirectional"),
    "elimination": ("none", "walker", "bidirectional"),
    "searcher": ("annealing", "pyvrp"),
    "carp_network": ("auto", "sparse", "dense"),
}
_LEAST = {"threads": 1, "node_limit": 1, "columns_per_round": 1, "upper_bound": -math.inf}
_FRACTIONAL = ("time_limit", "memory_limit", "gap", "upper_bound", "checkpoint_every")


@dataclass(frozen=True, kw_only=True)
class Settings(Tuning):
    """The defaults are the ``fast`` preset; ``Settings.make`` starts from a preset or a file.

    docs/settings.md explains each value.
    """

    preset: str = "fast"

    # When to stop, and to save
    time_limit: float | None = None
    node_limit: int | None = None
    memory_limit: float | None = None
    checkpoint_every: float = 60.0

    # Plug-ins, by name; several between commas
    pricer: str = "labeling"
    separators: str = ""
    branching: str = ""
    formulation: str = ""

    def __post_init__(self) -> None:
        if isinstance(self.cuts, str):
            names = [name.strip() for name in self.cuts.split(",")]
            object.__setattr__(self, "cuts", () if names == ["none"] else tuple(names))
        elif isinstance(self.cuts, list):
            object.__setattr__(self, "cuts", tuple(self.cuts))
        for item in fields(self):
            value = getattr(self, item.name)
            if (value is not None or item.default is not None) and (wanted := _unmet(item.name, value, item.default)):
                raise InputError(f"{item.name} must be {wanted}, not {value!r}")

    @classmethod
    def make(cls, preset: str | None = None, config: str | os.PathLike[str] | None = None, **values: Any) -> "Settings":
        """The preset's values, overridden by those of a TOML file, overridden by the keywords."""
        stored = {} if config is None else read_toml(Path(config), "settings")
        chosen = {**_normalised(stored), **_normalised(values)}
        preset = cls(preset=preset or chosen.get("preset", "fast")).preset
        return cls(**{**PRESETS[preset], **chosen, "preset": preset})

    def to_dict(self) -> dict[str, Any]:
        """Plain values; ``Settings.make(**values)`` gives the settings back."""
        return {item.name: getattr(self, item.name) for item in fields(self)} | {"cuts": list(self.cuts)}


def _unmet(name: str, value: object, default: object) -> str | None:
    """What the setting has to be, if the value is not that."""
    if name in _CHOICES:
        return None if value in _CHOICES[name] else "one of " + ", ".join(_CHOICES[name])
    if name == "cuts":
        known = isinstance(value, tuple) and all(family in CUT_FAMILIES for family in value)
        return None if known else "none or a list from " + ",".join(CUT_FAMILIES)
    if name.endswith("relaxation"):
        known = isinstance(value, str) and bool(
            re.fullmatch(r"none|elementary|paper|(cycle|loop|ng):[1-9]\d{0,5}", value)
        )
        return None if known else "none, cycle:K, loop:K, ng:N, elementary or paper"
    if isinstance(default, str):
        return None if isinstance(value, str) else "a name"
    if isinstance(default, bool):
        return None if isinstance(value, bool) else "true or false"
    least, whole = _LEAST.get(name, 0), name not in _FRACTIONAL
    if isinstance(value, int | float) and not isinstance(value, bool) and least <= value and abs(value) < 2**63:
        return "a whole number" if whole and isinstance(value, float) else None
    return ("a whole number" if whole else "a finite number") + ("" if least < 0 else f" of at least {least}")


def _normalised(values: Mapping[str, Any]) -> dict[str, Any]:
    """Accepts the spellings of the command line, and refuses unknown names."""
    named = {name.replace("-", "_"): value for name, value in values.items()}
    if named.pop("no_heuristics", False):
        named["heuristics"] = False
    known = [item.name for item in fields(Settings)]
    for name in named:
        if name not in known:
            close = difflib.get_close_matches(name, known, n=1)
            raise InputError(f"there is no setting {name!r}" + (f"; did you mean {close[0]!r}?" if close else ""))
    return named
