"""The table of commands, and the exit statuses."""

import io
import os
import sys
import threading
import warnings
from collections.abc import Sequence
from itertools import takewhile

import click

from bnp.cli import bench, check, data, path, report, reproduce, sample, solve
from bnp.cli.command import Commands
from bnp.cli.printing import print_error

app = Commands(
    "bnp",
    [solve.solve, check.check, path.path, sample.sample, bench.bench, report.report, reproduce.reproduce, data.data],
    help="Solves arc and vehicle routing problems (CARP, VRPTW, CVRP) to proven optimality.",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 120},
)
click.version_option(package_name="bnp", message="bnp %(version)s", help="Print the version.")(app)


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns the exit status: 1 for a failed check, 2 for bad input or options, 130 after Ctrl-C."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a user's names need not fit the terminal's code page
    words = list(sys.argv[1:] if arguments is None else arguments) or ["--help"]
    as_json = "--json" in takewhile("--".__ne__, words)
    try:
        return int(app.main(words, prog_name="bnp", standalone_mode=False) or 0)
    except click.Abort:
        print_error("interrupted", as_json)
        return 130
    except click.ClickException as error:
        print_error(error.format_message(), as_json)
    except Exception as error:
        from bnp.instances import InputError

        if not isinstance(error, InputError):
            print_error(f"internal error: {error!r}", as_json)
            raise
        print_error(str(error), as_json)
    return 2


def run() -> None:
    """The program itself. It does not wait for a search that a limit caught in a long step."""
    warnings.formatwarning = lambda message, *where, **more: f"warning: {message}\n"
    status = main()
    if any(thread.name == "bnp-search" for thread in threading.enumerate()):
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(status)
    sys.exit(status)
