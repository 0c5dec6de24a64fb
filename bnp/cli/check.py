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
    argument("solution", Path, "PLAN", "An exported .xlsx or .csv, a .sol file, or the output of --json."),
    reading=READING + FILES,
    output=[JSON],
)
def check(file: Path, solution: Path, json: bool = False, **options: Any) -> None:
    """Recompute a plan's cost, and name each violation."""
    from bnp import instances
    from bnp.instances.conventions import other_convention
    from bnp.instances.wording import cost_unit, stop_name, with_unit
    from bnp.output.text import listed, one_line

    instance = instances.read(file, **take_reading(options))
    stated = instances.read_solution(solution, instance)
    verdict = instances.check(
        instance, stated.routes, stated.walks, stated.route_vehicles, route_names=stated.route_names
    )
    violations = list(verdict.violations)
    if verdict.feasible and stated.cost is not None and not _rounds_to(verdict.cost, stated.cost):
        cause = other_convention(instance, stated)
        mismatch = f"the file states a cost of {number(stated.cost)}, but it is {number(verdict.cost)}"
        violations.append(f"{mismatch}; {cause}" if cause else mismatch)
    notes = [*getattr(instance, "notes", ()), *stated.notes]
    ignored, rounding = list(getattr(instance, "not_considered", ())), getattr(instance, "rounding", None)
    unit = None if isinstance(instance, instances.ESPPCC) else cost_unit(instance)
    if json:
        facts = {"instance": instance.name, "feasible": verdict.feasible, "not_considered": ignored}
        facts |= {"cost": verdict.cost, "cost_unit": unit, "stated_cost": stated.cost, "rounding": rounding}
        facts |= {"violations": violations, "route_vehicles": verdict.route_vehicles, "unserved": verdict.unserved}
        print(dumps(facts | {"notes": notes}))
    else:
        for note in notes:
            print("note:", one_line(note), file=sys.stderr)
        state, cost = "feasible" if verdict.feasible else "infeasible", with_unit(number(verdict.cost), unit)
        lines = [f"{instance.name}: {state}, cost {cost}" + (f", rounding {rounding}" if rounding else "")]
        if ignored:
            lines.append(f"not considered: {listed(ignored)}")
        if len(getattr(instance, "kinds", ())) > 1 and any(stated.routes):
            used = Counter(kind for kind, route in zip(verdict.route_vehicles, stated.routes, strict=True) if route)
            lines.append("vehicles: " + ", ".join(f"{count} of {kind}" for kind, count in used.items()))
        if verdict.unserved and isinstance(instance, instances.VRP):
            lines.append(f"left out: {listed(stop_name(instance, customer) for customer in verdict.unserved)}")
        lines += [f"violation: {violation}" for violation in violations]
        print("\n".join(map(one_line, lines)))
    if violations:
        raise click.exceptions.Exit(1)


def _rounds_to(cost: float, stated: float) -> bool:
    """A file may state the cost to fewer decimals, though not to none."""
    decimals = len(repr(float(stated)).partition(".")[2])
    return math.isclose(cost, stated, rel_tol=1e-9) or round(cost, decimals) == stated
