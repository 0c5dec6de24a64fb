"""A named way to solve instances, and TOML files of them."""

import itertools
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import bnp
from bnp.experiments.runner.plugins import check_parameters, is_parameter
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
        parameters: For the task: the ``method`` for path problems, an external ``command``, the parameters of
            plug-ins, or the task's own.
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
        of_plugins = {option: rest.pop(option) for option in list(rest) if is_parameter(option)}
        parameters |= rest.pop("parameters", {}) | of_plugins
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
        check_parameters(settings, of_plugins)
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


def configurations(
    config: str | os.PathLike[str] | None,
    overrides: Mapping[str, Any],
    sweep: Mapping[str, Sequence[Any]] | None = None,
) -> list[Configuration]:
    """One for each table of a TOML file and each combination of the swept values.

    A table goes over the values at the file's top, and the overrides apply to all tables.
    """
    stored = {} if config is None else read_toml(Path(config), "configurations")
    tables = {name: values for name, values in stored.items() if isinstance(values, dict)}
    shared = {name: value for name, value in stored.items() if name not in tables}
    points = _combinations(_spelled(sweep or {}), _spelled(overrides))
    made = []
    for (name, values), point in itertools.product((tables or {"default": {}}).items(), points):
        words = [name] * (bool(tables) or not point) + [f"{option}={value}" for option, value in point.items()]
        options = _spelled(shared) | _spelled(_dotted(values)) | _spelled(overrides) | point
        try:
            made.append(Configuration.make(" ".join(words), options))
        except InputError as error:
            raise InputError(f"{config}: [{name}]: {error}" if tables else str(error)) from error
    return made


def _combinations(sweep: Mapping[str, Any], overrides: Mapping[str, Any]) -> list[dict[str, Any]]:
    for option, values in sweep.items():
        if isinstance(values, str) or not isinstance(values, Sequence) or not values:
            raise InputError(f"the sweep of {option} needs a list of values, not {values!r}")
        if option in overrides:
            raise InputError(f"{option} is both set and swept")
    return [dict(zip(sweep, values, strict=True)) for values in itertools.product(*sweep.values())]


def _dotted(table: Mapping[str, Any]) -> dict[str, Any]:
    """TOML reads ``Mine.size = 5`` as a table within the table."""
    nested = {name: value for name, value in table.items() if isinstance(value, dict) and name != "parameters"}
    flat = {f"{name}.{key}": value for name, inner in nested.items() for key, value in inner.items()}
    return {name: value for name, value in table.items() if name not in nested} | flat


def _spelled(options: Mapping[str, Any]) -> dict[str, Any]:
    return {name.replace("-", "_"): value for name, value in options.items() if value is not None}


def _check_command(command: object) -> None:
    if not isinstance(command, list) or not command or not all(isinstance(word, str) for word in command):
        raise InputError("command must be a list of words")
    if not any("{file}" in word for word in command):
        raise InputError("command must contain {file}")
