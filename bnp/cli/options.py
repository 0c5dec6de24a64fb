"""The options that several commands share. One that is not given stays out, so presets and files keep their say."""

import inspect
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

Command = Callable[..., None]

Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Quiet = Annotated[bool, typer.Option("--quiet", "-q", help="Show no progress.")]


def group(*rows: tuple[str, Any, str | None, str]) -> list[inspect.Parameter]:
    return [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=None,
            annotation=Annotated[
                kind | None,
                typer.Option("--" + name.replace("_", "-"), metavar=metavar, help=text),
            ],
        )
        for name, kind, metavar, text in rows
    ]


LIMITS = group(
    ("time_limit", float, "SECONDS", "Stop after this time."),
    ("memory_limit", float, "GB", "Stop at this much memory."),
)
STOPPING = group(
    ("node_limit", int, "N", "Stop after N nodes."),
    ("gap", float, "FRACTION", "Stop at this gap between the bounds."),
    ("root_only", bool, None, "Stop after the root."),
    ("upper_bound", float, "X", "Seek only solutions that cost at most X."),
)
ALGORITHM = group(
    ("preset", str, "fast|paper", "Starting values for all settings."),
    ("config", Path, "FILE.toml", "Settings from a file; options override them."),
    ("threads", int, "N", "Threads of one solve."),
    ("seed", int, "N", "Seed of the heuristics."),
    ("relaxation", str, "KIND", "none, cycle:K, loop:K, ng:N or elementary."),
    ("direction", str, "WAY", "Of labeling: forward or bidirectional."),
    ("cuts", str, "LIST", "none, or some of 1-path,2-path,capacity,odd,subset-row,rank-1."),
    ("elimination", str, "METHOD", "Of arcs: none, walker or bidirectional."),
    ("no_heuristics", bool, None, "Turn off the primal heuristics."),
    ("pricer", str, "NAME", "A registered pricer, or module:Class."),
)
ANY_SETTING = group(("set", list[str], "NAME=VALUE", "Any setting; may be repeated."))
SETTINGS = LIMITS + STOPPING + ALGORITHM + ANY_SETTING
RUNNING = group(
    ("match", list[str], "GLOB", "Only instances whose name fits; may be repeated."),
    ("jobs", int, "N", "Solves at a time on this machine; 1 by default."),
    ("scheduler", str, "ADDRESS", "Run on the Dask cluster of this scheduler."),
    ("retry", bool, None, "Run again what ended in an error, a crash or a hang."),
)


def taking(*groups: list[inspect.Parameter]) -> Callable[[Command], Command]:
    """Puts the groups' options in the place of a command's ``**options``."""

    def decorate(command: Command) -> Command:
        def wrapper(**values: Any) -> None:
            assignments = dict(map(_assignment, values.pop("set", None) or []))
            given = {name: value for name, value in values.items() if name in own or value not in (None, [], ())}
            if clash := assignments.keys() & own.keys():
                raise typer.BadParameter(f"{clash.pop()} is not a setting", param_hint="--set")
            command(**given | assignments)

        own = {name: item for name, item in inspect.signature(command).parameters.items() if name != "options"}
        parameters = [*own.values(), *(parameter for each in groups for parameter in each)]
        wrapper.__name__, wrapper.__doc__ = command.__name__, command.__doc__
        wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        vars(wrapper)["__signature__"] = inspect.Signature(parameters)
        return wrapper

    return decorate


def _assignment(text: str) -> tuple[str, Any]:
    """The value is read as in TOML, and text needs no quotes."""
    name, equals, value = (part.strip() for part in text.partition("="))
    if not name or not equals:
        raise typer.BadParameter(f"write NAME=VALUE, not {text!r}", param_hint="--set")
    try:
        parsed = tomllib.loads(f"value = {value}")["value"]
    except tomllib.TOMLDecodeError:
        parsed = {"true": True, "on": True, "false": False, "off": False}.get(value.lower(), value)
    return name.replace("-", "_"), parsed
