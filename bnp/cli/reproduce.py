"""``bnp reproduce``."""

import sys
from pathlib import Path
from typing import Any

import click

from bnp.cli.command import argument, command, group
from bnp.cli.options import ANY_SETTING, LIMITS, QUIET, RUNNING

_OWN = group(
    ("list", bool, None, "List the experiments."),
    ("out", Path, "DIR", "For the records, tables and figures."),
    ("quick", bool, None, "A subset that takes under five minutes."),
)


@command(
    argument("name", str, "NAME", "See --list.", required=False),
    options=[*_OWN, QUIET],
    running=RUNNING + LIMITS + ANY_SETTING,
)
def reproduce(
    name: str | None = None,
    out: Path | None = None,
    list: bool = False,
    quick: bool = False,
    quiet: bool = False,
    **options: Any,
) -> None:
    """One table or figure of a paper, ours beside theirs."""
    from bnp import experiments
    from bnp.cli.tables import print_findings, print_table, progress_bar

    if list:
        for item in experiments.EXPERIMENTS.values():
            print(f"{item.name:<27}{item.title}\n{'':<27}--quick: {item.subset}")
        return
    if name is None or out is None:
        raise click.UsageError("give a NAME and --out DIR, or --list")
    with progress_bar(quiet) as progress:
        announce = None if quiet else lambda text: print(text, file=sys.stderr)
        made = experiments.reproduce(name, out, quick=quick, progress=progress, announce=announce, **options)
    for table in made.tables:
        print_table(table)
    print(f"Tables and figures are in {out}", file=sys.stderr)
    print_findings(made.records)
