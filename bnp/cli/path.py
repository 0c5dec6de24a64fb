"""``bnp path``."""

from pathlib import Path
from typing import Any, Literal

from bnp.cli.command import argument, command, option
from bnp.cli.options import JSON, LIMITS
from bnp.cli.printing import diverted_output, print_result

Method = Literal["auto", "labeling", "branch-and-cut"]


@command(
    argument("file", Path, "FILE", "A .sppcc file."),
    options=[option("method", Method, None, "auto, the default, tries labeling first."), *LIMITS, JSON],
)
def path(file: Path, method: Method = "auto", json: bool = False, **options: Any) -> None:
    """Solve one elementary shortest-path problem with a capacity."""
    from bnp.instances import ESPPCC, InputError, read
    from bnp.shortest_path import solve_path

    instance = read(file)
    if not isinstance(instance, ESPPCC):
        raise InputError(f"{file} holds a {instance.problem.upper()}, not a .sppcc problem; use bnp solve")
    with diverted_output():
        result = solve_path(instance, method, **options)
    print_result(result, json)
