"""A named way to solve instances, and TOML files of them."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import bnp
from bnp.instances import Fleet, InputError, read_toml

DEFAULT_TIME_LIMIT = 3600.0
# The keywords of ``read``, except those that name further files: a job carries only one.
READING = (
    *("customers", "rounding", "vehicles", "capacity", "depot", "speed", "encoding"),
    *("column", "sheet", "serve", "demand", "two_way", "distance_unit", "strict"),
)
PLACEHOLDERS = ("file", "customers", "vehicles", "time_limit", "upper_bound", "threads", "seed")
_CHOICES = {"fleet": ("published", "free", "file"), "method": ("auto", "labeling", "branch-and-cut")}


@dataclass(frozen=True)
class Configuration:
    """How to read and solve each instance.

    Attributes:
        reading: Keywords of ``read``, which override a set's conventions.
        fleet: The set's ``published`` convention, a ``free`` fleet, or at most the number in the ``file``.
        known_upper_bound: Whether the best known value is passed as the upper bound.
        task: ``module:function`` to run in place of the solver.
        parameters: For the task: the ``method`` for path problems, an external ``command``, or the task's own.
    """

    name: str
    settings: dict[str, Any]
    reading: dict[str, Any] = field(default_factory=dict)
    fleet: str = "published"
    known_upper_bound: bool = False
    task: str | None = None
    parameters: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def make(cls, name: str, options: Mapping[str, Any]) -> "Configuration":
        """Sorts flat options, spelled as on the command line or in Python, and refuses bad ones."""
        rest = _spelled(options)
        for option, choices in _CHOICES.items():
            if rest.get(option, choices[0]) not in choices:
                raise InputError(f"{option} must be one of {', '.join(choices)}, not {rest[option]!r}")
        reading = {option: rest.pop(option) for option in READING if option in rest}
        parameters: dict[str, Any] = {option: rest.pop(option) for option in ("method", "command") if option in rest}
        parameters |= rest.pop("parameters", {})
        fleet, task = rest.pop("fleet", "published"), rest.pop("task", None)
        if not isinstance(known_upper_bound := rest.pop("known_upper_bound", False), bool):
            raise InputError(f"known_upper_bound must be true or false, not {known_upper_bound!r}")
        if fleet != "published" and "vehicles" in reading:
            raise InputError("give fleet or vehicles, not both")
        if "vehicles" in reading:
            reading["vehicles"] = str(Fleet.of(reading["vehicles"]))
        if isinstance(depots := reading.get("depot"), list | tuple) and len(depots) == 1:
            reading["depot"] = depots[0]
        if "command" in parameters:
            _check_command(parameters["command"])
        settings = bnp.Settings.make(**rest).to_dict()
        if settings["time_limit"] is None:
            settings["time_limit"] = DEFAULT_TIME_LIMIT
        return cls(name, settings, reading, fleet, known_upper_bound, task, parameters)

    @property
    def definition(self) -> dict[str, Any]:
        """All that sets it apart, flat. An external command sees only the settings that have a placeholder."""
        external = "command" in self.parameters
        settings = {k: v for k, v in self.settings.items() if not external or k in (*PLACEHOLDERS, "memory_limit")}
        own = {"fleet": self.fleet, "known_upper_bound": self.known_upper_bound, "task": self.task}
        return settings | self.reading | self.parameters | own


def configurations(config: str | os.PathLike[str] | None, overrides: Mapping[str, Any]) -> list[Configuration]:
    """One for each table of a TOML file, over the values at its top; the overrides apply to all of them."""
    stored = {} if config is None else read_toml(Path(config), "configurations")
    tables = {name: values for name, values in stored.items() if isinstance(values, dict)}
    shared = {name: value for name, value in stored.items() if name not in tables}
    made = []
    for name, values in (tables or {"default": {}}).items():
        try:
            made.append(Configuration.make(name, _spelled(shared) | _spelled(values) | _spelled(overrides)))
        except InputError as error:
            raise InputError(f"{config}: [{name}]: {error}" if tables else str(error)) from error
    return made


def _spelled(options: Mapping[str, Any]) -> dict[str, Any]:
    return {name.replace("-", "_"): value for name, value in options.items() if value is not None}


def _check_command(command: object) -> None:
    if not isinstance(command, list) or not command or not all(isinstance(word, str) for word in command):
        raise InputError("command must be a list of words")
    if not any("{file}" in word for word in command):
        raise InputError("command must contain {file}")
