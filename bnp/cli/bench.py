"""``bnp bench``."""

from collections.abc import Sequence
from json import dumps
from pathlib import Path
from typing import Any

from bnp.cli.command import alternatives, argument, command, group, option
from bnp.cli.options import ALGORITHM, ANY_SETTING, JSON, LIMITS, QUIET, RUNNING, STOPPING
from bnp.cli.reading import READING, take_reading

_OWN = group(
    ("sweep", list[str], "NAME=A,B", "Run with each of these values; may be repeated."),
    ("fleet", str, "RULE", "published (the set's convention), free, or file."),
    ("known_upper_bound", bool, None, "Pass the best known value as the upper bound."),
    ("method", str, "NAME", "For .sppcc files: auto, labeling or branch-and-cut."),
)


@command(
    argument("targets", list[str], "SET_OR_FILE", "Sets, instances, files, folders."),
    running=RUNNING + _OWN,
    reading=READING,
    output=[option("out", Path, "DIR", "Where results.jsonl goes.", required=True), JSON, QUIET],
    when_to_stop=LIMITS + STOPPING,
    the_algorithm=ALGORITHM + ANY_SETTING,
)
def bench(
    targets: list[str],
    out: Path,
    sweep: Sequence[str] = (),
    fleet: str | None = None,
    known_upper_bound: bool | None = None,
    method: str | None = None,
    json: bool = False,
    quiet: bool = False,
    **options: Any,
) -> None:
    """Run many instances; the same command resumes.

    Each table of the --config file is one configuration. --set Mine.size=5 is a parameter of the plug-in Mine.
    """
    from bnp import experiments
    from bnp.cli.tables import print_findings, print_table, progress_bar

    options.update(take_reading(options), sweep=alternatives(sweep))
    with progress_bar(quiet) as progress:
        records = experiments.bench(
            targets, out, fleet=fleet, known_upper_bound=known_upper_bound, method=method, progress=progress, **options
        )
    if json:
        print(dumps({"results": records}))
    else:
        print_table(experiments.summarise(records))
    print_findings(records)
