"""Results on standard output."""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from typing import TYPE_CHECKING, Any

import typer

if TYPE_CHECKING:
    from bnp.result import Result

_MEANINGS = {
    "optimal": "proven: no solution costs less",
    "infeasible": "proven: there is no solution",
    "cutoff": "proven: no solution costs as little as the upper bound",
    "gap_limit": "stopped at the gap asked for",
    "time_limit": "stopped at the time limit",
    "node_limit": "stopped at the node limit",
    "memory_limit": "stopped at the memory limit",
    "interrupted": "stopped by Ctrl-C",
}


def number(value: float | None) -> str:
    return "-" if value is None else f"{value:.12g}"


def percent(fraction: float | None) -> str:
    return "-" if fraction is None else f"{100 * fraction:.2f}%"


def print_result(result: "Result", as_json: bool) -> None:
    """Ends the command with status 130 if the run was interrupted."""
    print(json.dumps(result.to_dict()) if as_json else "\n".join([*_routes(result), *_summary(result)]))
    if result.status == "interrupted":
        raise typer.Exit(130)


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


def _routes(result: "Result") -> Iterator[str]:
    routes = result.named_routes or result.routes
    for place, route in enumerate(routes):
        yield f"Route {place + 1}: " + (", " if result.named_routes else " ").join(map(_stop, route))
        if result.walks:
            yield "   walk: " + " > ".join(map(str, result.walks[place]))
    if routes:
        yield ""


def _stop(stop: Any) -> str:
    """A customer, a street's name, or a street by its two ends."""
    text = f"{stop[0]}-{stop[1]}" if isinstance(stop, list | tuple) and len(stop) == 3 else str(stop)
    return f'"{text}"' if "," in text else text


def _summary(result: "Result") -> Iterator[str]:
    facts = [
        ("instance", f"{result.instance} ({result.problem.upper()})"),
        ("status", f"{result.status} ({_MEANINGS[result.status]})"),
        ("reason", result.reason),
        ("objective", number(result.objective)),
        ("lower bound", number(result.lower_bound)),
        ("gap", percent(result.gap)),
        ("nodes", str(result.nodes)),
        ("seconds", f"{result.seconds:.2f}"),
        ("rounding", result.rounding),
        *(("note", note) for note in result.notes),
    ]
    return (f"{name:<12}{text}" for name, text in facts if text)
