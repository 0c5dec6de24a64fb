"""The times of a table of customers and of its fleet, brought to one unit and one day."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from bnp.instances.errors import FilePath, InputError, in_file, quoted
from bnp.instances.formats.line import Line, is_number
from bnp.instances.formats.sheets.headings import IGNORE, Choice
from bnp.instances.formats.sheets.table import Table
from bnp.instances.formats.sheets.times import (
    DAY,
    Timeline,
    in_minutes,
    is_endless,
    is_open,
    is_time_unit,
    length_of_time,
    moment,
    split_window,
)
from bnp.instances.formats.tables.fleet import TIMES
from bnp.instances.formats.tables.matrix_cells import Matrix
from bnp.instances.model.clock import Clock
from bnp.instances.model.validation import Floats

Window = tuple[float, float]

_SYMBOLS = {"s": "s", "m": "min", "h": "h"}
# A longest route of no more than this is a number of hours.
_LONGEST_SHIFT = 14
# A typical trip of more than this is a number of seconds.
_LONGEST_TRIP = 90
_MILITARY = re.compile(r"([01]?\d|2[0-4])([0-5]\d)")
_HOUR = re.compile(r"([01]?\d|2[0-4])(?:\.([0-5]\d))?")


class _Span(NamedTuple):
    """A window or a shift as it was written, with the unit of each end."""

    origin: FilePath
    line: Line
    cells: tuple[str, str]
    units: tuple[str, str]


@dataclass(frozen=True)
class Hours:
    """``shifts`` and ``longest`` have an entry for each row of the fleet. ``unit`` is that of all times, if known.

    ``question`` asks for a unit that had to be guessed. It is put if the guess leaves most stops out of reach.
    """

    windows: list[Window] | None
    service: list[float] | None
    shifts: list[Window]
    longest: list[float]
    durations: Floats | None
    clock: Clock | None
    unit: str | None
    timed: bool
    question: str
    notes: tuple[str, ...]


def read_hours(
    table: Table, fleet: Table | None, depots: list[int], durations: Matrix | None, has_speed: bool, spherical: bool
) -> Hours:
    """Times become minutes if there is a speed, a clock time, or more than one unit. Otherwise they stay as written."""
    stops, shifts = _spans(table), _spans(fleet) if fleet else []
    spans, notes = _with_colons(stops + shifts, "window" in table.places, spherical)
    by_the_minute = has_speed or (durations is not None and durations.unit != "")
    timeline = Timeline.of(
        [(span.line, cell) for span in spans for cell in span.cells], by_the_minute, table.sheet.day_zero
    )
    units = {unit[0] for unit in _units(table, fleet) if is_time_unit(unit)}
    units |= {durations.unit[0]} if durations and durations.unit else set()
    in_one_unit = not has_speed and timeline.clock is None and len(units) < 2

    def unit(stated: str) -> str:
        return "" if in_one_unit else stated

    def lengths(source: Table, role: str, default: float) -> list[float]:
        with in_file(source.sheet.origin):
            cells = [(row.line, source.cell(row, role)) for row in source.rows]
            values = [
                None if is_open(cell) or (default == inf and is_endless(cell))
                else length_of_time(line, cell, role, unit(source.unit(role)))
                for line, cell in cells
            ]  # fmt: skip
        return [default if value is None else value for value in values]

    windows = []
    for span in spans:
        with in_file(span.origin):
            ready, due = (timeline.time(span.line, span.cells[end], unit(span.units[end]), bool(end)) for end in (0, 1))
        windows.append((ready, due))
    notes += timeline.notes
    ends = [end for window in windows for end in window if 0 < end < inf]
    if has_speed and timeline.clock is None and ends and max(ends) <= 24:
        notes += ("the windows were read as minutes; if they are hours, write 8:00, or put (h) in their headings",)
    if timeline.clock is not None and timeline.start is None and any(ready > due for ready, due in windows):
        windows = _over_midnight(spans, windows, [*depots, *range(len(stops), len(spans))])
        notes += ("a window runs over midnight, so times before the depot opens were taken to be on the next day",)
    for span, (ready, due) in zip(spans, windows, strict=True):
        if ready > due:
            cause = f"the time window closes at {span.cells[1]}, before it opens at {span.cells[0]}"
            raise InputError(cause, span.line.number, span.origin)
    longest = lengths(fleet, "max_duration", inf) if fleet else []
    timed = any(window != (0, inf) for window in windows) or min(longest, default=inf) < inf
    if timed and not has_speed and durations is None and (spherical or not in_one_unit):
        raise table.header.line.error(
            "the times need travel times: give the distance per hour with --speed, or a matrix with --durations"
        )
    _refuse_several_days(table)
    if fleet and (timeline.clock or spherical):
        _ask_for_unit_of_shifts(fleet, longest)
    common = _SYMBOLS[min(units)] if in_one_unit and units else None if in_one_unit else "min"
    question = ""
    if in_one_unit and timed and common not in (None, "min") and not all(map(is_time_unit, _units(table, fleet))):
        notes += (f"times without a unit were taken to be in {common}, like the others",)
        if common == "s" and max(ends, default=0) <= DAY:
            question = "the times without a unit are seconds; write (min), (h) or (s) in their headings"
    travel = durations and durations.values
    if durations and not in_one_unit:
        travel = durations.values * in_minutes(60, durations.unit) / 60 if durations.unit else durations.values
        notes += () if durations.unit else ("the durations were read as minutes; if not, give --duration-unit s or h",)
        if not durations.unit and np.median(travel[travel > 0] if travel.any() else travel) > _LONGEST_TRIP:
            question = "the durations are minutes; say their unit with --duration-unit s, min or h"
    return Hours(
        windows[: len(stops)] if {"ready", "due", "window"} & table.places.keys() else None,
        lengths(table, "service", 0) if "service" in table.places else None,
        windows[len(stops) :],
        longest,
        travel,
        timeline.clock,
        common,
        timed,
        question,
        notes,
    )


def _spans(table: Table) -> list[_Span]:
    with in_file(table.sheet.origin):
        for role in ("ready", "due") if "window" in table.places else ():
            if role in table.places:
                advice = f"; or {Choice(IGNORE, table.heading('window'))}"
                raise table.unclear("window", [table.columns["window"], table.columns[role]], advice)
        origin = table.sheet.origin
        if "window" in table.places:
            units = (table.unit("window"),) * 2
            return [_Span(origin, r.line, split_window(r.line, table.cell(r, "window")), units) for r in table.rows]
        units = table.unit("ready"), table.unit("due")
        return [_Span(origin, r.line, (table.cell(r, "ready"), table.cell(r, "due")), units) for r in table.rows]


def _with_colons(spans: list[_Span], in_one_cell: bool, on_earth: bool) -> tuple[list[_Span], tuple[str, ...]]:
    """Writes ``0830``, ``8.30`` and ``8`` as clock times, where they can hardly be minutes."""
    cells = [cell for span in spans for cell in span.cells if not is_endless(cell)]
    units = {unit for span in spans for unit in span.units} - {""}
    hours = list(map(_HOUR.fullmatch, cells))
    padded = any(len(cell) == 4 and cell[0] == "0" for cell in cells)
    if cells and all(map(_MILITARY.fullmatch, cells)) and (padded or "hhmm" in units):
        pattern = _MILITARY
    elif any(map(moment, cells)):
        if not in_one_cell:
            return spans, ()
        pattern = _HOUR
    # No round of real places is over in 24 minutes.
    elif on_earth and not units and all(hours) and any(int(hour[1]) > 1 for hour in hours if hour):
        pattern = _HOUR
    else:
        return spans, ()

    def mended(cell: str) -> str:
        return f"{found[1]}:{found[2] or '00'}" if (found := pattern.fullmatch(cell)) else cell

    notes = [f"times such as {cell} were read as {mended(cell)}" for cell in cells if mended(cell) != cell]
    return [span._replace(cells=(mended(span.cells[0]), mended(span.cells[1]))) for span in spans], tuple(notes[:1])


def _units(table: Table, fleet: Table | None) -> Iterator[str]:
    """Those that headings state, and cells such as ``15 min``."""
    for source in (table, fleet) if fleet else (table,):
        for role in source.places.keys() & {*TIMES, "service"}:
            yield source.unit(role)
            if role in ("service", "max_duration"):
                cells = source.cells(source.columns[role])
                yield from ("min" for cell in cells if not is_number(cell) and not is_open(cell))


def _over_midnight(spans: list[_Span], windows: list[Window], bases: list[int]) -> list[Window]:
    """Moves to the next day what ends before it begins, or before the depots and shifts at ``bases`` do."""
    wrapped = [(ready, due + DAY * (due < ready)) for ready, due in windows]
    hours = [wrapped[base] for base in bases if wrapped[base] != (0, inf)] or [(0, inf)]
    start, end = min(ready for ready, _ in hours), max(due for _, due in hours)
    moved = []
    for span, written, (ready, due) in zip(spans, windows, wrapped, strict=True):
        tonight, tomorrow = due >= start, due <= DAY and ready + DAY < end and start > 0
        if due > DAY >= end and due != written[1]:
            ready, due = written  # The day ends before midnight, so this is a slip, which the caller names.
        elif tonight and tomorrow and end < inf and written != (0, inf):
            cause = (
                f"the window from {span.cells[0] or '0:00'} to {span.cells[1]} is open both before and after midnight"
            )
            raise InputError(f"{cause}; write it with dates", span.line.number, span.origin)
        elif not tonight and tomorrow:
            ready, due = ready + DAY, due + DAY
        elif due == inf and 0 < ready < start and ready + DAY < end < inf:
            ready += DAY
        moved.append((ready, due))
    return moved


def _ask_for_unit_of_shifts(fleet: Table, longest: list[float]) -> None:
    for row, minutes in zip(fleet.rows, longest, strict=True):
        cell = fleet.cell(row, "max_duration")
        if is_number(cell) and 0 < minutes <= _LONGEST_SHIFT and not is_time_unit(fleet.unit("max_duration")):
            heading = fleet.heading("max_duration")
            cause = f"the {cell} under {quoted(heading)} has no unit; write the heading as {quoted(f'{heading} (h)')}"
            raise InputError(f"{cause}, or with (min)", row.line.number, fleet.sheet.origin)


def _refuse_several_days(table: Table) -> None:
    """A column of dates beside clock times would otherwise be planned as one day."""
    if "date" in table.places and len(days := sorted(set(table.cells(table.columns["date"])) - {""})) > 1:
        heading = table.heading("date")
        raise table.header.line.error(
            f"the column {quoted(heading)} has several days, such as {quoted(days[0])} and {quoted(days[1])}; write "
            f"the dates into the windows, or add {Choice(IGNORE, heading)} to plan all rows for one day"
        )
