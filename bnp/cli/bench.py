"""``bnp bench``."""

from json import dumps
from pathlib import Path
from typing import Annotated, Any

import typer

from bnp.cli.options import RUNNING, SETTINGS, Json, Quiet, taking
from bnp.cli.reading import READING, take_reading


@taking(RUNNING, READING, SETTINGS)
def bench(
    targets: Annotated[list[str], typer.Argument(metavar="SET_OR_FILE", help="Sets, instances, files, folders.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where results.jsonl goes.")],
    fleet: Annotated[
        str | None, typer.Option(metavar="RULE", help="published (the set's convention), free, or file.")
    ] = None,
    known_upper_bound: Annotated[
        bool | None, typer.Option("--known-upper-bound", help="Pass the best known value as the upper bound.")
    ] = None,
    method: Annotated[
        str | None, typer.Option(metavar="NAME", help="For .sppcc files: auto, labeling or branch-and-cut.")
    ] = None,
    json: Json = False,
    quiet: Quiet = False,
    **options: Any,
) -> None:
    """Run many instances; the same command resumes.

    Each table of the --config file is one configuration.
    """
    from bnp import experiments
    from bnp.cli.tables import print_findings, print_table, progress_bar

    options.update(take_reading(options))
    with progress_bar(quiet) as progress:
        records = experiments.bench(
            targets, out, fleet=fleet, known_upper_bound=known_upper_bound, method=method, progress=progress, **options
        )
    if json:
        print(dumps({"results": records}))
    else:
        print_table(experiments.summarise(records))
    print_findings(records)
