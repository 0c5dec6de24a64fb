"""The distances of a TSPLIB file: a matrix, or a rule for making them from coordinates."""

import numpy as np

from bnp.instances.errors import InputError, quoted
from bnp.instances.formats.benchmarks.keywords import Keywords, limit
from bnp.instances.formats.line import Line
from bnp.instances.model.validation import Floats

# By EDGE_WEIGHT_TYPE and SCALE.
_RULES = {
    ("EUC_2D", 1): "nint",
    ("FLOOR_2D", 1): "floor",
    ("FLOOR_2D", 10): "trunc1",
    ("CEIL_2D", 1): "ceil",
    ("EXACT_2D", 1): "none",
    ("GEO", 1): "GEO",
    ("ATT", 1): "ATT",
}

# Which triangle is listed row by row, and its offset from the diagonal. Columns list the other triangle's rows.
_TRIANGLES = {
    "LOWER_ROW": (np.tril_indices, -1),
    "UPPER_COL": (np.tril_indices, -1),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_DIAG_COL": (np.tril_indices, 0),
    "UPPER_ROW": (np.triu_indices, 1),
    "LOWER_COL": (np.triu_indices, 1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "LOWER_DIAG_COL": (np.triu_indices, 0),
}


def distance_rule(file: Keywords) -> str:
    """As ``distances.between`` takes it."""
    line = file["EDGE_WEIGHT_TYPE"]
    scale = file.whole("SCALE") if "SCALE" in file else 1
    if (line.text.upper(), scale) not in _RULES:
        scaled = f" with SCALE {scale}" if scale != 1 else ""
        raise line.error(f"EDGE_WEIGHT_TYPE {quoted(line.text)}{scaled} is not supported; use EUC_2D or EXPLICIT")
    return _RULES[line.text.upper(), scale]


def matrix(file: Keywords, size: int) -> Floats:
    line = file["EDGE_WEIGHT_FORMAT"]
    if line.text.upper() == "FULL_MATRIX":
        return file.stream("EDGE_WEIGHT_SECTION", size * size, _row).reshape(size, size)
    if line.text.upper() not in _TRIANGLES:
        raise line.error(f"EDGE_WEIGHT_FORMAT {quoted(line.text)} is not FULL_MATRIX or a triangle such as LOWER_ROW")
    indices, offset = _TRIANGLES[line.text.upper()]
    values = file.stream("EDGE_WEIGHT_SECTION", size * (size + 1) // 2 - size * abs(offset), _row)
    rows, columns = indices(size, offset)
    full = np.zeros((size, size))
    full[rows, columns] = full[columns, rows] = values
    return full


def _row(row: Line) -> Floats:
    """``inf``, ``null`` and the like are no road."""
    try:
        return row.values(row.words, "distance")
    except InputError:
        return np.array([limit(row, word, "distance") for word in row.words])
