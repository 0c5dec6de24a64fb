"""``bnp reproduce``."""

import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import click

from bnp.cli.command import argument, command, group
from bnp.cli.options import ANY_SETTING, LIMITS, QUIET, RUNNING

_OWN = group(
    ("list", bool, None, "List the experiments."),
    ("out", Path, "DIR", "For the records, tables and figures."),
    ("quick", bool, None, "A subset that takes under five minutes."),
    ("sample", int, "N", "Only N of its instances, drawn at random."),
    ("sample_seed", int, "N", "Of that draw; 0 by default."),
    ("pages", Path, "DIR", "Write a manual's pages there, from all the runs in --out."),
)


@command(
    argument("name", str, "NAME", "See --list; or all.", required=False),
    options=[*_OWN, QUIET],
    running=RUNNING + LIMITS + ANY_SETTING,
)
def reproduce(
    name: str | None = None,
    out: Path | None = None,
    list: bool = False,
    quick: bool = False,
    pages: Path | None = None,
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
    if out is None or (name is None and (pages is None or options)):
        raise click.UsageError("give a NAME and --out DIR, or --pages DIR and --out DIR alone, or --list")
    if quick and pages:
        raise click.UsageError("quick runs make no pages; --sample and --time-limit shorten a run that does")
    if name == "all" and "match" in options:
        raise click.UsageError("--match picks instances of one experiment; for all, use --sample")
    records: Sequence[experiments.Record] = []
    for each in experiments.EXPERIMENTS if name == "all" else [name] if name else []:
        with progress_bar(quiet) as progress:
            announce = None if quiet else partial(print, f"{each}:", file=sys.stderr)
            made = experiments.reproduce(each, out, quick=quick, progress=progress, announce=announce, **options)
        for table in made.tables:
            print_table(table)
        records = [*records, *made.records]
    if name:
        print(f"Tables and figures are in {out}", file=sys.stderr)
    if pages:
        print(f"The pages begin at {experiments.write_pages(out, pages)[-1]}", file=sys.stderr)
    print_findings(records)
