"""``bnp path``."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from bnp.cli.options import LIMITS, Json, taking
from bnp.cli.printing import diverted_output, print_result


@taking(LIMITS)
def path(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A .sppcc file.")],
    method: Annotated[
        Literal["auto", "labeling", "branch-and-cut"], typer.Option(help="auto tries labeling first.")
    ] = "auto",
    json: Json = False,
    **options: Any,
) -> None:
    """Solve one elementary shortest-path problem with a capacity."""
    from bnp.instances import ESPPCC, InputError, read
    from bnp.shortest_path import solve_path

    instance = read(file)
    if not isinstance(instance, ESPPCC):
        raise InputError(f"{file} holds a {instance.problem.upper()}, not a .sppcc problem; use bnp solve")
    with diverted_output():
        result = solve_path(instance, method, **options)
    print_result(result, json)
