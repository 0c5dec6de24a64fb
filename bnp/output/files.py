"""The files that a solve writes: checked before the search, and written after it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from bnp.instances import check_writable, write_solution
from bnp.instances.errors import FilePath
from bnp.result import Result


@dataclass(frozen=True)
class Files:
    """``inputs`` are the files that the solve reads beside the instance's own. None of them is written over."""

    instance: Any
    output: FilePath | None = None
    plot: FilePath | None = None
    export: Sequence[FilePath] = ()
    inputs: Sequence[FilePath] = ()

    def __post_init__(self) -> None:
        if self.output is not None:
            check_writable(self.output)
        if self.plot is not None:
            from bnp.output.plots import check_plot_path  # Matplotlib takes a while to load

            check_plot_path(self.plot)

    def write(self, result: Result) -> None:
        if self.output is not None and result.objective is not None:
            write_solution(self.output, self.instance, result.routes, result.objective, result.walks)
        if self.plot is not None:
            from bnp.output.plots import plot

            plot(self.instance, result, self.plot)
