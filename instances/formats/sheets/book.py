"""Opens a file or a data frame as sheets, and picks the sheet that holds a table."""

import os
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

from bnp.instances.errors import InputError, in_file, quoted
from bnp.instances.formats.sheets.cells import frame_sheet, is_frame
from bnp.instances.formats.sheets.finding import find_header, read_table
from bnp.instances.formats.sheets.headings import Choice, Layout, key, listed
from bnp.instances.formats.sheets.sheet import Sheet, TextSheet
from bnp.instances.formats.sheets.table import Table
from bnp.instances.formats.sheets.workbook import is_workbook, workbook_sheets
from bnp.instances.formats.text import decoded, read_bytes

# A path, or a pandas data frame.
TableLike: TypeAlias = Any


def is_path(source: object) -> bool:
    return isinstance(source, str | bytes | os.PathLike)


def open_sheets(source: TableLike, what: str, encoding: str | None) -> list[Sheet]:
    """``what`` is the option that names the source."""
    if is_frame(source):
        return [frame_sheet(source, f"the data frame '{what}'")]
    if not is_path(source):
        raise InputError(f"{what} must be a file or a data frame, not {quoted(source)}")
    with in_file(source):
        data = read_bytes(source)
        if is_workbook(data):
            return workbook_sheets(data, source)
        return [TextSheet.of(decoded(data, source, encoding), source)]


def named_sheet(sheets: Sequence[Sheet], title: str) -> Sheet:
    if not any(sheet.title for sheet in sheets):
        raise InputError("the option 'sheet' applies only to a workbook")
    found = [sheet for sheet in sheets if sheet.title == title]
    found = found or [sheet for sheet in sheets if key(sheet.title) == key(str(title))]
    if len(found) != 1:
        raise InputError(f"no sheet is called {quoted(title)}; the sheets are {listed(each.title for each in sheets)}")
    return found[0]


def unread(sheets: Iterable[Sheet]) -> tuple[str, ...]:
    """What ``not_considered`` calls those of the sheets that have cells."""
    return tuple(f"{sheet.title} (sheet)" for sheet in sheets if sheet.title and next(sheet.starts(), None))


def find_table(
    sheets: Sequence[Sheet], layouts: Sequence[Layout], given: Sequence[Choice], advice: str
) -> Table | None:
    """The one table that has any of the layouts. Hidden sheets count only if no other holds one.

    Args:
        layouts: Of those that fit a sheet, the first is taken.
        advice: What to do if several sheets hold such a table.
    """
    found = []
    for sheet in sheets:
        headers = ((sheet, start, layout) for layout in layouts if (start := find_header(sheet, layout, given)))
        if header := next(headers, None):
            found.append(header)
    found = [header for header in found if not header[0].hidden] or found
    if len(found) > 1:
        raise InputError(f"the sheets {listed(sheet.title for sheet, _, _ in found)} each hold such a table; {advice}")
    return read_table(*found[0], given) if found else None
