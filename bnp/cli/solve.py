"""``bnp solve``."""

from pathlib import Path
from typing import Annotated, Any

import typer

import bnp
from bnp.cli.options import SETTINGS, Json, Quiet, taking
from bnp.cli.printing import diverted_output, print_result
from bnp.cli.reading import FILES, READING, take_reading


@taking(READING, FILES, SETTINGS)
def solve(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The format is recognised from the content.")],
    initial: Annotated[Path | None, typer.Option(metavar="SOLUTION", help="Start from this solution.")] = None,
    output: Annotated[Path | None, typer.Option(metavar="FILE.sol", help="Write the routes.")] = None,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the routes, as PNG, SVG or PDF.")] = None,
    export: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Write the plan as .csv, .xlsx, .geojson, .gpx or .html; may be repeated."),
    ] = None,
    json: Json = False,
    quiet: Quiet = False,
    **options: Any,
) -> None:
    """Solve a CARP, VRPTW or CVRP file."""
    from bnp.cli.progress import progress_line
    from bnp.output.files import UnsavedError

    reading = take_reading(options)
    settings = bnp.Settings.make(**options)
    instance = bnp.read(file, **reading)
    files: dict[str, Any] = {"initial": initial, "output": output, "plot": plot, "export": export}
    try:
        with diverted_output(), progress_line(quiet) as progress:
            result = bnp.solve(instance, settings, progress=progress, **files)
            if progress:
                progress(
                    bnp.Progress(result.seconds, result.lower_bound, result.objective, result.nodes, result.status)
                )
    except UnsavedError as error:
        print_result(error.result, json, instance)
        raise
    print_result(result, json, instance)
