"""Makes a command of a function and tables of options."""

import tomllib
from collections.abc import Callable, Sequence
from typing import Any, Literal, get_args, get_origin

import click


def group(*rows: tuple[str, Any, str | None, str]) -> list[click.Option]:
    """Each row has the arguments of ``option``."""
    return [option(*row) for row in rows]


def option(name: str, kind: Any, metavar: str | None, text: str, *short: str, required: bool = False) -> click.Option:
    """A ``bool`` is a flag, a ``list[...]`` may be repeated, and a ``Literal[...]`` is a choice."""
    flags = ["--" + name.replace("_", "-"), *short]
    if kind is bool:
        return click.Option(flags, is_flag=True, help=text)
    repeats = get_origin(kind) is list
    return click.Option(flags, type=_type(kind), multiple=repeats, metavar=metavar, help=text, required=required)


def argument(name: str, kind: Any, metavar: str, text: str, required: bool = True) -> click.Argument:
    count = -1 if get_origin(kind) is list else 1
    return click.Argument([name], type=_type(kind), nargs=count, metavar=metavar, help=text, required=required)


def command(
    *arguments: click.Argument, **sections: Sequence[click.Option]
) -> Callable[[Callable[..., None]], click.Command]:
    """The help lists the options by section.

    The function gets only what was given, so that defaults, presets and files keep their say. Each ``--set NAME=VALUE``
    is one more keyword.
    """
    return lambda function: _Command(function, arguments, sections)


class Commands(click.Group):
    """A group of commands that its help lists in our order."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        """In the order given, with the most used first."""
        return list(self.commands)


class _Command(click.Command):
    """A command made from a function, whose help shows its options in sections."""

    def __init__(
        self,
        function: Callable[..., None],
        arguments: Sequence[click.Argument],
        sections: dict[str, Sequence[click.Option]],
    ) -> None:
        parameters = [*arguments, *(each for options in sections.values() for each in options)]
        super().__init__(function.__name__, params=parameters, help=function.__doc__, callback=self._call)
        self._function, self._sections = function, sections

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, options in self._sections.items():
            with formatter.section(title.replace("_", " ").capitalize()):
                formatter.write_dl([record for each in options if (record := each.get_help_record(ctx))], col_max=24)

    def _call(self, **values: Any) -> None:
        assignments = dict(map(_assignment, values.pop("set", ())))
        code = self._function.__code__
        for name in assignments.keys() & code.co_varnames[: code.co_argcount]:
            raise click.BadParameter(f"{name} is not a setting", param_hint="--set")
        given = {
            name: list(value) if isinstance(value, tuple) else value
            for name, value in values.items()
            if value is not False and value not in (None, ())
        }
        self._function(**given | assignments)


def _type(kind: Any) -> Any:
    if get_origin(kind) is Literal:
        return click.Choice(get_args(kind))
    return get_args(kind)[0] if get_origin(kind) is list else kind


def alternatives(texts: Sequence[str]) -> dict[str, list[Any]]:
    """The values of each ``--sweep NAME=A,B``. One that holds a comma needs quotes, and then all text does."""
    found: dict[str, list[Any]] = {}
    for name, values in (_split(text, "--sweep") for text in texts):
        listed = _value(f"[{values}]")
        each = listed if isinstance(listed, list) else [_value(value.strip()) for value in values.split(",")]
        found.setdefault(name, []).extend(each)
    return found


def _assignment(text: str) -> tuple[str, Any]:
    name, value = _split(text, "--set")
    return name, _value(value)


def _split(text: str, flag: str) -> tuple[str, str]:
    name, equals, value = (part.strip() for part in text.partition("="))
    if not name or not equals:
        raise click.BadParameter(f"write NAME=VALUE, not {text!r}", param_hint=flag)
    return name.replace("-", "_"), value


def _value(text: str) -> Any:
    """As in TOML, but text needs no quotes."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return {"true": True, "on": True, "false": False, "off": False}.get(text.lower(), text)
