"""Results on standard output."""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from bnp.result import Result


def number(value: float | None) -> str:
    return "-" if value is None else f"{value:.12g}"


def percent(fraction: float | None) -> str:
    return "-" if fraction is None else f"{100 * fraction:.2f}%"


def print_result(result: "Result", as_json: bool, instance: Any = None) -> None:
    """Ends the command with status 130 if the run was interrupted."""
    from bnp.output.terminal import result_text

    print(json.dumps(result.to_dict()) if as_json else result_text(result, instance))
    if result.status == "interrupted":
        raise click.exceptions.Exit(130)


@contextmanager
def diverted_output() -> Iterator[None]:
    """Whatever a plug-in or a compiled library prints meanwhile goes to standard error."""
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        os.dup2(saved, 1)
        os.close(saved)
