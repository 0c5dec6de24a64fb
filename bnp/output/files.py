"""The files that a solve writes: checked before the search, and written after it."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from bnp.instances import InputError, check_writable, write_solution
from bnp.instances.errors import FilePath
from bnp.instances.output import check_not_input
from bnp.result_data import ResultData


class UnsavedError(InputError):
    """A file could not be written after the search, as on a full disk. ``result`` holds what the search found."""

    result: Any


@dataclass(frozen=True)
class Files:
    """Plots and exports are imported only if they are asked for, since that takes a while.

    Attributes:
        inputs: What the solve reads beside the instance's own files. Only ``output`` may replace one of these, as a
            better solution replaces the initial one.
    """

    instance: Any
    output: FilePath | None = None
    plot: FilePath | None = None
    export: Sequence[FilePath] = ()
    inputs: Sequence[FilePath] = ()

    def __post_init__(self) -> None:
        sources = getattr(self.instance, "sources", ())
        if self.output is not None:
            check_not_input(self.output, sources)
            check_writable(self.output)
        if self.plot is not None:
            from bnp.output.plots import check_plot_path

            check_not_input(self.plot, [*sources, *self.inputs])
            check_plot_path(self.plot)
        for path in self.export:
            from bnp.output.exports import check_export

            check_not_input(path, self.inputs)
            check_export(self.instance, path)
        for path in filter(None, [self.plot, *self.export]):
            if self.output is not None and os.path.realpath(path) == os.path.realpath(self.output):
                raise InputError("is named for two different outputs", path=path)

    def write(self, result: ResultData) -> None:
        """One file that cannot be written does not cost the others. The first error is raised at the end."""
        errors = []
        for write in self._writers(result):
            try:
                write()
            except InputError as error:
                errors.append(error)
        if errors:
            unsaved = UnsavedError(errors[0].cause, path=errors[0].path)
            unsaved.result = result
            raise unsaved

    def _writers(self, result: ResultData) -> Iterator[Callable[[], object]]:
        if self.output is not None and result.objective is not None:
            solution = result.routes, result.objective, result.walks, result.route_vehicles
            yield partial(write_solution, self.output, self.instance, *solution)
        for path in self.export:
            from bnp.output.exports import export

            yield partial(export, self.instance, result, path)
        if self.plot is not None:
            from bnp.output.plots import plot

            yield partial(plot, self.instance, result, self.plot)
