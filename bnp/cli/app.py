"""The table of commands, and the exit statuses."""

import io
import os
import sys
import threading
from collections.abc import Sequence
from typing import Annotated

import typer

from bnp.cli import bench, check, data, path, report, reproduce, sample, solve

# Help is plain text: Rich's would take twice as long.
app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 120},
)
for command in (solve.solve, check.check, path.path, sample.sample, bench.bench, report.report, reproduce.reproduce):
    app.command()(command)
app.add_typer(data.app, name="data")


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print("bnp", version("bnp"))
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_print_version, is_eager=True)
    ] = False,
) -> None:
    """Solves arc and vehicle routing problems (CARP, VRPTW, CVRP) to proven optimality."""


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns the exit status: 1 for a failed check, 2 for bad input or options, 130 after Ctrl-C."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a user's names need not fit the terminal's code page
    words = list(sys.argv[1:] if arguments is None else arguments) or ["--help"]
    try:
        return int(typer.main.get_command(app).main(words, prog_name="bnp", standalone_mode=False) or 0)
    except typer.TyperException as error:
        message = error.format_message()
    except Exception as error:
        from bnp.instances import InputError

        if not isinstance(error, InputError):
            raise
        message = str(error)
    print("error:", message, file=sys.stderr)
    return 2


def run() -> None:
    """The program itself. It does not wait for a search that a limit caught in a long step."""
    status = main()
    if any(thread.name == "bnp-search" for thread in threading.enumerate()):
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(status)
    sys.exit(status)
