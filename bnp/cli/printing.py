"""Results on standard output."""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from bnp.result import Result


def number(value: float | None) -> str:
    return "-" if value is None else f"{value:.12g}"


def percent(fraction: float | None) -> str:
    return "-" if fraction is None else f"{100 * fraction:.2f}%"


def print_result(result: "Result", as_json: bool, instance: Any = None, error: str | None = None) -> None:
    """Ends the command with status 130 if the run was interrupted, or else with 2 if there is an ``error``."""
    from bnp.output.terminal import result_text

    if as_json:
        has_table = instance is not None and not result.settings.get("formulation")
        result = replace(result, schedule=result.table(instance) if has_table else None)
        print(json.dumps(result.to_dict() | ({"error": error} if error else {})))
    else:
        print(result_text(result, instance))
    if error:
        print_error(error, as_json=False)
    if result.status == "interrupted" or error:
        raise click.exceptions.Exit(130 if result.status == "interrupted" else 2)


def print_error(message: str, as_json: bool) -> None:
    """Standard error always gets the line. A program that asked for JSON also gets an object to parse."""
    print("error:", message, file=sys.stderr)
    if as_json:
        print(json.dumps({"status": "error", "error": message}))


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
