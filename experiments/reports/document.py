"""The tables and figures of one report."""

import io
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from bnp.experiments.reports.table import Table
from bnp.experiments.runner.job import Record
from bnp.instances import InputError, write_whole

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Report:
    """Tables and figures.

    Attributes:
        figures: By the stem of their files.
        records: What they were made from.
    """

    tables: Sequence[Table]
    figures: Mapping[str, "Figure"] = field(default_factory=dict)
    records: Sequence[Record] = field(default=(), repr=False)

    def write(self, folder: str | os.PathLike[str], prefix: str = "") -> None:
        """Each table as Markdown, CSV and LaTeX, and each figure as PNG and PDF."""
        try:
            Path(folder).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{folder}: {error.strerror}") from error
        for table in self.tables:
            for suffix, text in {"md": table.markdown(), "csv": table.csv(), "tex": table.latex()}.items():
                write_whole(Path(folder, f"{prefix}{table.name}.{suffix}"), text)
        for name, figure in self.figures.items():
            for suffix in ("png", "pdf"):
                image = io.BytesIO()
                figure.savefig(image, format=suffix, dpi=130)
                write_whole(Path(folder, f"{prefix}{name}.{suffix}"), image.getvalue())


def new_figure(width: float, height: float) -> "Figure":
    from matplotlib.figure import Figure  # slow to import, and the process of a job draws nothing

    return Figure(figsize=(width, height), layout="constrained")
