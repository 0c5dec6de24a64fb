"""A table, and its forms in the terminal, Markdown, CSV and LaTeX."""

import csv
import io
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from decimal import Decimal

import rich.box
import rich.table
from rich.console import Group
from rich.text import Text

Cell = str | int | float | None

_DIGITS = re.compile(r":(\d)(s?)$")
_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
    **{character: "\\" + character for character in "&%$#_{}"},
}


@dataclass(frozen=True)
class Table:
    """Text stays text in every form, whatever characters it holds.

    Attributes:
        name: The stem of its files.
        columns: Headings. One that ends in ``:N`` shows its numbers with N decimals, and one in ``:Ns`` with N
            significant digits, except in CSV.
        marks: The row and column of each cell that is shown with a ``!``. CSV names them in a last column, "marked".
    """

    name: str
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    notes: Sequence[str] = ()
    marks: Collection[tuple[int, int]] = ()

    @property
    def headings(self) -> list[str]:
        return [_DIGITS.sub("", column) for column in self.columns]

    def markdown(self) -> str:
        def line(cells: Sequence[str]) -> str:
            return "| " + " | ".join(map(markdown_text, cells)) + " |"

        rule = "|" + "".join("--:|" if numeric else "---|" for numeric in self._numeric())
        body = "\n".join([line(self.headings), rule, *map(line, self._texts())])
        return "\n\n".join([f"### {markdown_text(self.title)}", body, *map(markdown_text, self.notes)]) + "\n"

    def csv(self) -> str:
        text = io.StringIO()
        rows = [self.headings, *self.rows]
        if self.marks:
            marked = [[self.headings[c] for r, c in sorted(self.marks) if r == at] for at in range(len(self.rows))]
            rows = [[*row, last] for row, last in zip(rows, ["marked", *map("; ".join, marked)], strict=True)]
        csv.writer(text, lineterminator="\n").writerows([_inert(cell) for cell in row] for row in rows)
        return text.getvalue()

    def latex(self) -> str:
        """A ``tabular`` for the package booktabs."""

        def line(cells: Sequence[str]) -> str:
            return " & ".join("".join(_LATEX.get(c, c) for c in _one_line(cell)) for cell in cells) + r" \\"

        comments = [f"% {_one_line(text)}" for text in (self.title, *self.notes)]
        begin = r"\begin{tabular}{" + "".join("r" if numeric else "l" for numeric in self._numeric()) + "}"
        body = [r"\toprule", line(self.headings), r"\midrule", *map(line, self._texts()), r"\bottomrule"]
        return "\n".join([*comments, begin, *body, r"\end{tabular}"]) + "\n"

    def __rich__(self) -> Group:
        """Headings wrap between words, so that a column is about as wide as its values."""
        table = rich.table.Table(box=rich.box.SIMPLE_HEAD, padding=(0, 1, 0, 0))
        texts = self._texts()
        for place, (heading, numeric) in enumerate(zip(self.headings, self._numeric(), strict=True)):
            width = max(map(len, [*heading.split(), *(row[place] for row in texts)]))
            table.add_column(Text(heading), justify="right" if numeric else "left", width=width)
        for row in texts:
            table.add_row(*map(Text, row))
        return Group(Text(self.title), table, *map(Text, self.notes))

    def _numeric(self) -> list[bool]:
        return [any(isinstance(row[place], int | float) for row in self.rows) for place in range(len(self.columns))]

    def _texts(self) -> list[list[str]]:
        texts = [[_text(cell, column) for cell, column in zip(row, self.columns, strict=True)] for row in self.rows]
        for row, column in self.marks:
            texts[row][column] = f"! {texts[row][column]}"
        return texts


def _text(cell: Cell, column: str) -> str:
    if cell is None or isinstance(cell, str):
        return "-" if cell is None else cell
    if not (digits := _DIGITS.search(column)):
        return f"{cell:.10g}"
    return f"{Decimal(f'{cell:.{digits[1]}g}'):f}" if digits[2] else f"{cell:z.{digits[1]}f}"


def _one_line(text: str) -> str:
    return " ".join(text.splitlines())


def markdown_text(text: str) -> str:
    return re.sub(r"([\\`*_|<>\[\]~$&])", r"\\\1", _one_line(text))


def _inert(cell: Cell) -> Cell:
    """Spreadsheets run text that starts like a formula, unless an apostrophe leads."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell
