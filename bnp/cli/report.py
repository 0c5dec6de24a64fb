"""``bnp report``."""

import sys
from pathlib import Path
from typing import Literal

from bnp.cli.command import argument, command, group


@command(
    argument("folders", list[Path], "DIR", "Folders written by bnp bench."),
    options=group(
        ("out", Path, "DIR", "For all formats and the plots; by default report/ in the first."),
        ("format", Literal["terminal", "markdown", "csv", "latex"], None, "What to print; terminal by default."),
        ("summary", bool, None, "Print the summary alone."),
    ),
)
def report(folders: list[Path], out: Path | None = None, format: str = "terminal", summary: bool = False) -> None:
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
