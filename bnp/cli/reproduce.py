"""``bnp reproduce``."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from bnp.cli.options import ANY_SETTING, LIMITS, RUNNING, Quiet, taking


@taking(RUNNING, LIMITS, ANY_SETTING)
def reproduce(
    name: Annotated[str | None, typer.Argument(metavar="NAME", help="See --list.")] = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="For the records, tables and figures.")] = None,
    list_all: Annotated[bool, typer.Option("--list", help="List the experiments.")] = False,
    quick: Annotated[bool, typer.Option("--quick", help="A subset that takes under five minutes.")] = False,
    quiet: Quiet = False,
    **options: Any,
) -> None:
    """One table or figure of a paper, ours beside theirs."""
    from bnp import experiments
    from bnp.cli.tables import print_findings, print_table, progress_bar

    if list_all:
        for item in experiments.EXPERIMENTS.values():
            print(f"{item.name:<27}{item.title}\n{'':<27}--quick: {item.subset}")
        return
    if name is None or out is None:
        raise typer.BadParameter("give a NAME and --out DIR, or --list")
    with progress_bar(quiet) as progress:
        announce = None if quiet else lambda text: print(text, file=sys.stderr)
        made = experiments.reproduce(name, out, quick=quick, progress=progress, announce=announce, **options)
    for table in made.tables:
        print_table(table)
    print(f"Tables and figures are in {out}", file=sys.stderr)
    print_findings(made.records)
