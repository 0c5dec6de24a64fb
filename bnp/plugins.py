"""Finds plug-ins: given as objects, as ``module:Class``, or by the name of an entry point."""

import importlib
import os
import sys
from collections.abc import Sequence
from typing import Any

from bnp.instances import InputError

OUR_LABELING = "labeling", "heuristic-labeling"
"""The pricers that the engine makes itself, from the settings."""

_BUILT_IN = {"pricers": {"branch-and-cut": "bnp.pricing:BranchAndCut", "plain": "bnp.pricing:PlainLabeling"}}
_MEMBERS = {
    "pricers": ("price", "exact", "supports"),
    "separators": ("separate",),
    "branching": ("candidates",),
    "formulations": ("master", "routing"),
}


def listed(given: object) -> list[Any]:
    """One plug-in, several, or their names between commas."""
    if isinstance(given, str):
        return [name.strip() for name in given.split(",") if name.strip()]
    return [] if given is None else list(given) if isinstance(given, Sequence) else [given]


def name_of(plugin: object) -> str:
    kind = plugin if isinstance(plugin, type) else type(plugin)
    return plugin if isinstance(plugin, str) else f"{kind.__module__}:{kind.__qualname__}"


def load(group: str, given: object, *arguments: object) -> Any:
    """The plug-in itself. A class is called with the arguments. Entry points are in the group ``bnp.<group>``."""
    found = _find(group, given) if isinstance(given, str) else given
    plugin = found(*arguments) if isinstance(found, type) else found
    if missing := [member for member in _MEMBERS[group] if not hasattr(plugin, member)]:
        raise InputError(f"{name_of(given)} cannot serve among the {group}: it has no {' and no '.join(missing)}")
    return plugin


def _find(group: str, name: str) -> object:
    built_in = _BUILT_IN.get(group, {})
    module, _, attribute = built_in.get(name, name).partition(":")
    if not attribute:
        from importlib.metadata import entry_points  # slow to load

        registered = entry_points(group=f"bnp.{group}")
        if name in registered.names:
            return registered[name].load()
        known = [*(OUR_LABELING if group == "pricers" else []), *built_in, *sorted(registered.names), "module:Class"]
        raise InputError(f"there is no {name!r} among the {group}; give one of {', '.join(known)}")
    if os.getcwd() not in sys.path:  # the command line does not look in the working folder by itself
        sys.path.append(os.getcwd())
    try:
        found: object = importlib.import_module(module)
    except ModuleNotFoundError as error:
        if not f"{module}.".startswith(f"{error.name}."):
            raise
        raise InputError(f"cannot load {name}: there is no module {module!r}") from error
    for part in attribute.split("."):
        if not hasattr(found, part):
            raise InputError(f"cannot load {name}: the module has no {attribute!r}")
        found = getattr(found, part)
    return found
