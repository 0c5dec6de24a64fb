"""``bnp check``."""

import math
import sys
from collections import Counter
from json import dumps
from pathlib import Path
from typing import Any

import click

from bnp.cli.command import argument, command
from bnp.cli.options import JSON
from bnp.cli.printing import number
from bnp.cli.reading import FILES, READING, take_reading


@command(
    argument("file", Path, "FILE", "The instance."),
    argument("solution", Path, "SOLUTION", "A .sol file, or the output of --json."),
    reading=READING + FILES,
    output=[JSON],
)
def check(file: Path, solution: Path, json: bool = False, **options: Any) -> None:
    """Recompute a solution's cost, and name each violation."""
    from bnp import instances
    from bnp.instances.conventions import other_convention

    instance = instances.read(file, **take_reading(options))
    stated = instances.read_solution(solution, instance)
    verdict = instances.check(instance, stated.routes, stated.walks, stated.route_vehicles)
    violations = list(verdict.violations)
    if verdict.feasible and stated.cost is not None and not _rounds_to(verdict.cost, stated.cost):
        cause = other_convention(instance, stated)
        mismatch = f"the file states a cost of {number(stated.cost)}, but it is {number(verdict.cost)}"
        violations.append(f"{mismatch}; {cause}" if cause else mismatch)
    rounding = getattr(instance, "rounding", None)
    if json:
        facts = {"instance": instance.name, "feasible": verdict.feasible, "cost": verdict.cost}
        facts |= {"stated_cost": stated.cost, "rounding": rounding, "violations": violations}
        facts |= {"route_vehicles": verdict.route_vehicles, "unserved": verdict.unserved}
        print(dumps(facts | {"notes": getattr(instance, "notes", ())}))
    else:
        for note in getattr(instance, "notes", ()):
            print("note:", note, file=sys.stderr)
        state = "feasible" if verdict.feasible else "infeasible"
        print(f"{instance.name}: {state}, cost {number(verdict.cost)}" + (f", rounding {rounding}" if rounding else ""))
        if len(getattr(instance, "kinds", ())) > 1 and any(stated.routes):
            used = Counter(kind for kind, route in zip(verdict.route_vehicles, stated.routes, strict=True) if route)
            print("vehicles:", ", ".join(f"{count} of {kind}" for kind, count in used.items()))
        if verdict.unserved and isinstance(instance, instances.VRP):
            print("left out:", ", ".join(map(instance.describe, verdict.unserved)))
        for violation in violations:
            print("violation:", violation)
    if violations:
        raise click.exceptions.Exit(1)


def _rounds_to(cost: float, stated: float) -> bool:
    """A file may state the cost to fewer decimals, though not to none."""
    decimals = len(repr(float(stated)).partition(".")[2])
    return math.isclose(cost, stated, rel_tol=1e-9) or round(cost, decimals) == stated
