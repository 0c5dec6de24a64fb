"""``bnp report``."""

import sys
from pathlib import Path
from typing import Annotated, Literal

import typer


def report(
    folders: Annotated[list[Path], typer.Argument(metavar="DIR", help="Folders written by bnp bench.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="For all formats and the plots; by default report/ in the first.")
    ] = None,
    format: Annotated[
        Literal["terminal", "markdown", "csv", "latex"], typer.Option(help="What to print.")
    ] = "terminal",
    summary: Annotated[bool, typer.Option("--summary", help="Print the summary alone.")] = False,
) -> None:
    """Tables and plots from one or more runs."""
    from bnp import experiments
    from bnp.cli.tables import print_findings, print_table

    out = out or (folders[0].parent if folders[0].is_file() else folders[0]) / "report"
    made = experiments.report(folders, out)
    instances, summed = made.tables
    # Two tables in one stream would not be CSV.
    for table in [summed] if summary else [instances] if format == "csv" else [instances, summed]:
        if format == "terminal":
            print_table(table)
        else:
            print(getattr(table, format)(), end="" if format == "csv" else "\n")
    print(f"Tables and plots are in {out}", file=sys.stderr)
    print_findings(made.records)
