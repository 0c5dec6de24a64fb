"""Distance matrices in CSV files. The row is where a trip starts."""

import numpy as np

from bnp.instances.errors import FilePath, InputError, in_file, quoted
from bnp.instances.formats.table import DELIMITERS, Row, read_rows
from bnp.instances.formats.text import read_text
from bnp.instances.limits import LIMITS
from bnp.instances.validation import Floats


def read_matrix(path: FilePath, names: list[str], encoding: str | None) -> Floats:
    """A file with the names above the columns and before the rows, or only numbers in the order of the names."""
    with in_file(path):
        text = read_text(path, encoding)
        last = text.content.rstrip().rpartition("\n")[2]
        delimiter = next((mark for mark in DELIMITERS if last.count(mark) >= len(names) - 1), ",")
        rows = read_rows(text, delimiter, 0, LIMITS["customers"] + 100)
        if len(rows) == len(names) and all(sum(map(bool, row.cells)) <= len(names) for row in rows):
            for line, cells in rows:
                if len(cells) < len(names) or any(cells[len(names) :]):
                    raise line.error(f"the row must have {len(names)} distances")
            return distances(rows, list(range(len(names))))

        if not rows:
            raise InputError("the file is empty")
        top = max(range(len(rows)), key=lambda place: (len(set(names).intersection(rows[place].cells[1:])), -place))
        header = rows[top]
        by_name: dict[str, Row] = {}
        columns = named_columns(header, names, first=1)
        for row in rows[top + 1 :]:
            if len(row.cells) != len(header.cells):
                raise row.line.error(f"the row has {len(row.cells)} cells, but the header has {len(header.cells)}")
            if by_name.setdefault(row.cells[0], row) is not row:
                raise row.line.error(f"there is a second row for {quoted(row.cells[0])}")
        for name in names:
            if name not in by_name:
                raise rows[-1].line.error(f"the matrix ends without a row for {quoted(name)}")
        return distances([by_name[name] for name in names], columns)


def named_columns(header: Row, names: list[str], first: int = 0) -> list[int]:
    """The place, from ``first`` on, of the column that each name heads."""
    places: dict[str, list[int]] = {name: [] for name in names}
    for place, cell in enumerate(header.cells[first:], first):
        places.get(cell, []).append(place)
    for name, found in places.items():
        if len(found) != 1:
            raise header.line.error(f"the matrix needs one column for {quoted(name)}, but has {len(found)}")
    return [found[0] for found in places.values()]


def distances(rows: list[Row], columns: list[int]) -> Floats:
    """The cells as a square matrix. Whatever stands on the diagonal is not read."""
    matrix = np.zeros((len(rows), len(rows)))
    for site, (line, cells) in enumerate(rows):
        matrix[site] = line.values(["0" if place == columns[site] else cells[place] for place in columns], "distance")
    return matrix
