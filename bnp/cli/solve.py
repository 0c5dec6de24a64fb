"""``bnp solve``."""

from contextlib import nullcontext
from pathlib import Path
from typing import Any

import bnp
from bnp.cli.command import argument, command, group, option
from bnp.cli.options import ALGORITHM, ANY_SETTING, JSON, LIMITS, QUIET, STOPPING
from bnp.cli.printing import diverted_output, print_result
from bnp.cli.reading import FILES, READING, take_reading
from bnp.cli.startup import quick_imports

OUTPUT = group(
    ("export", list[Path], "FILE", "Write the plan as .html, .xlsx, .csv, .gpx or .geojson; may be repeated."),
    ("output", Path, "FILE.sol", "Write the routes for bnp check and --initial."),
    ("plot", Path, "FILE", "Draw the routes, as PNG, SVG or PDF."),
)
INITIAL = group(("initial", Path, "PLAN", "Start from this solution or exported plan, and keep its fixed stops."))
NO_ADVICE = option("no_advice", bool, None, "Do not look for changes that give an infeasible day a plan.")
SCIP = group(
    ("scip", list[str], "NAME=VALUE", "A SCIP parameter; may be repeated."),
    ("scip_log", Path, "FILE", "Write SCIP's own log and statistics."),
)
TREE = group(
    ("node_log", Path, "FILE.csv", "Write a row for each node of the tree."),
    ("replay", Path, "FILE.csv", "Branch as in this node log."),
)
LONG = group(
    ("checkpoint", Path, "FILE", "Save the search there, and go on from it if the file exists."),
    ("workers", int, "N", "Processes that share the tree, on this machine."),
    ("scheduler", str, "ADDRESS", "Share the tree among the workers of this Dask cluster."),
)


@command(
    argument("file", Path, "FILE", "The format is recognised from the content."),
    reading=READING + FILES,
    output=[*OUTPUT, JSON, QUIET, NO_ADVICE],
    when_to_stop=LIMITS + STOPPING,
    long_solves=LONG,
    the_algorithm=INITIAL + ALGORITHM + ANY_SETTING + SCIP + TREE,
)
def solve(file: Path, json: bool = False, quiet: bool = False, no_advice: bool = False, **options: Any) -> None:
    """Solve a table, a workbook, a map or a benchmark file."""
    reading = take_reading(options)
    keywords = {
        each.name: options.pop(each.name) for each in OUTPUT + INITIAL + SCIP + TREE + LONG if each.name in options
    }
    with quick_imports():
        from bnp.cli.progress import progress_line
        from bnp.output.files import UnsavedError

        settings = bnp.Settings.make(**options)
        instance = bnp.read(file, **reading)
        from bnp.run.limits import sigterm_as_ctrl_c
        from bnp.solve_routes import solve as search
    with sigterm_as_ctrl_c() if any(each.name in keywords for each in LONG) else nullcontext():
        try:
            with diverted_output(), progress_line(quiet) as progress:
                result = search(instance, settings, progress=progress, advice=not no_advice, **keywords)
                if progress:
                    bounds = result.lower_bound, result.objective
                    progress(bnp.Progress(result.seconds, *bounds, result.nodes, result.status))
        except UnsavedError as error:
            print_result(error.result, json, instance, str(error))
        else:
            print_result(result, json, instance)
