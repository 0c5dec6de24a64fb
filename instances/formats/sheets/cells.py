"""Writes the typed cells of workbooks and data frames as text, so that they are read by the same code as CSV."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

import numpy as np

from bnp.instances.formats.sheets.sheet import CellSheet, Number, Sheet, narrow
from bnp.instances.formats.text import plain

_FIRST_MIDNIGHTS = {1900: date(1899, 12, 31), 1904: date(1904, 1, 1)}


def cell_text(value: object) -> str:
    match value:
        case str():
            return narrow(plain(value).strip())
        case bool() | np.bool_():
            return "TRUE" if value else "FALSE"
        case float() | np.floating():
            return Number(str(value).removesuffix(".0"))
        case datetime():
            rounded = (value + timedelta(seconds=0.5)).replace(microsecond=0)
            return rounded.isoformat(" ", "seconds" if rounded.second else "minutes")
        case time():
            return _clock(3600 * value.hour + 60 * value.minute + value.second + value.microsecond / 1e6)
        case timedelta():
            return _clock(value.total_seconds())
        case list() | tuple() | set() | np.ndarray():
            return ", ".join(map(cell_text, value))
    return "" if value is None else Number(value) if isinstance(value, Decimal) else str(value)


def time_since(day: date, midnight: date) -> timedelta:
    """The time of day that a spreadsheet wrote as a date. It may be past 24:00."""
    moment = day if isinstance(day, datetime) else datetime.combine(day, time())
    return moment - datetime.combine(min(midnight, moment.date()), time())


def is_frame(value: object) -> bool:
    """Whether it is a pandas data frame. Whoever has none need not have pandas."""
    return hasattr(value, "iloc") and hasattr(value, "columns")


def frame_sheet(frame: Any, origin: str = "the data frame") -> Sheet:
    """The headings are line 1. An index is a column too, unless it only numbers the rows."""
    index = frame.index
    if any(index.names) or index.dtype.kind not in "iu" or set(index) <= set(frame.columns):
        frame = frame.reset_index(allow_duplicates=True)
    has_times = any(
        isinstance(value, time) for _, column in frame.items() if column.dtype == object for value in column
    )

    def text(value: object) -> str:
        # pandas reads a workbook's 25:30 as a date in its calendar's first year, and earlier times as times.
        if has_times and isinstance(value, datetime) and value.year in _FIRST_MIDNIGHTS:
            return cell_text(time_since(value, _FIRST_MIDNIGHTS[value.year]))
        return cell_text(value)

    def cells() -> Iterator[list[str]]:
        yield [" ".join(map(cell_text, name)) if isinstance(name, tuple) else cell_text(name) for name in frame.columns]
        # Column by column, since a row of mixed types would widen single precision.
        columns = [zip(column.array, column.isna(), strict=True) for _, column in frame.items()]
        for row in zip(*columns, strict=True):
            yield ["" if missing else text(value) for value, missing in row]

    return CellSheet(str(frame.attrs.get("name", "table")), origin, (), (), "", cells)


def _clock(seconds: float) -> str:
    minutes, rest = divmod(abs(round(seconds)), 60)
    return f"{'-' * (seconds < 0)}{minutes // 60:02}:{minutes % 60:02}" + (f":{rest:02}" if rest else "")
