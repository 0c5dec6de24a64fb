"""Plug-ins with parameters. The option ``Mine.size = 5`` has a job call ``Mine(size=5)``."""

import inspect
import os
import pkgutil
import sys
from collections.abc import Mapping
from typing import Any

from bnp.instances import InputError

_GROUPS = {"pricer": "pricers", "separators": "separators", "branching": "branching", "formulation": "formulations"}


def is_parameter(option: str) -> bool:
    return "." in option


def check_parameters(settings: Mapping[str, Any], options: Mapping[str, Any]) -> None:
    """Refuses a parameter that no plug-in takes, before a run stores it under its configuration's name."""
    named = {_short(name): (setting, name) for setting in _GROUPS for name in _names(settings, setting)}
    for owner, keywords in _by_owner(options).items():
        if owner not in named:
            known = ", ".join(name for name in named if name != "labeling") or "none"
            raise InputError(f"{owner}.{next(iter(keywords))} names no plug-in of this run, which has {known}")
        try:
            inspect.signature(_class(*named[owner])).bind_partial(**keywords)
        except TypeError as error:
            raise InputError(f"{owner} {error}") from error


def with_parameters(settings: Mapping[str, Any], options: Mapping[str, Any], instance: object) -> dict[str, Any]:
    """The keywords of ``solve`` for each kind of plug-in of which one has parameters."""
    parameters = _by_owner(options)

    def made(setting: str, name: str) -> object:
        if _short(name) not in parameters:
            return name
        return _class(setting, name)(*[instance] * (setting == "formulation"), **parameters[_short(name)])

    kinds = [setting for setting in _GROUPS if parameters.keys() & map(_short, _names(settings, setting))]
    return {setting: [made(setting, name) for name in _names(settings, setting)] for setting in kinds}


def _by_owner(options: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    found: dict[str, dict[str, Any]] = {}
    for option in filter(is_parameter, options):
        owner, _, keyword = option.rpartition(".")
        found.setdefault(owner, {})[keyword] = options[option]
    return found


def _names(settings: Mapping[str, Any], setting: str) -> list[str]:
    return [name.strip() for name in settings[setting].split(",") if name.strip()]


def _short(name: str) -> str:
    """The class's name or the entry point's, spelled as an option is."""
    return name.rpartition(":")[2].replace("-", "_")


def _class(setting: str, name: str) -> Any:
    if ":" not in name:
        from importlib.metadata import entry_points  # slow to load

        registered = entry_points(group=f"bnp.{_GROUPS[setting]}")
        if name not in registered.names:
            raise InputError(f"{name} takes no parameters: name a plug-in as module:Class, or by its entry point")
        return registered[name].load()
    if os.getcwd() not in sys.path:
        sys.path.append(os.getcwd())
    try:
        return pkgutil.resolve_name(name)
    except (ImportError, AttributeError, ValueError) as error:
        raise InputError(f"cannot load {name}: {error}") from error
