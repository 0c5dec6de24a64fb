"""Times as people write them: clock times, dates, windows in one cell, and lengths of time."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from math import inf
from typing import NamedTuple

from bnp.instances.errors import quoted
from bnp.instances.formats.line import Line, is_number
from bnp.instances.formats.sheets.sheet import DAY_ZERO
from bnp.instances.model.clock import Clock
from bnp.instances.model.decimals import exact

DAY = 24 * 60
# Seconds in a unit of time, by its first letter.
_SECONDS = {"s": 1, "m": 60, "h": 3600}
_TIME_UNIT = re.compile(r"h|hrs?|hours?|mins?|minutes?|s|secs?|seconds?")
_OPEN = re.compile(
    r"[-\u2013\u2014*]?|any ?(time)?|all day|always|24 ?/ ?7|24 ?h|flexible|none|null|n/?a|nan|nat|\+?inf(inity)?|∞",
    re.IGNORECASE,
)
_CLOCK = re.compile(
    r"(?P<hour>\d{1,3})(?:(?::|h|\.(?=\d\d ?[apu]))(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d(?:[.,]\d{1,9})?))?)?"
    r" ?(?:(?P<half>[ap])\.? ?m?\.?|(?P<word>h|hrs|uhr))? ?(?P<zone>z|utc|gmt|[+-]\d\d:?\d\d)?",
    re.ASCII,
)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"({'|'.join(_MONTHS)})[a-z]*\.?"
_DATE = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
    rf"(?:(\d{{1,4}})([-/.]) ?(\d\d?)\2 ?(\d{{4}}|\d\d?)|(\d\d?)(?:st|nd|rd|th|\.)?[ -]{_MONTH},?[ -](\d{{4}}|\d\d)"
    rf"|{_MONTH} (\d\d?)(?:st|nd|rd|th)?,? (\d{{4}}))(?:$|t|,? (?:at )?)",
    re.ASCII,
)
_BETWEEN = re.compile(r" ?(?:[-\u2013\u2014~/,;]|\.\.+|\bto\b|\buntil\b|\bbis\b|\band\b) ?")
_LENGTH = re.compile(
    r"(?:([\d.,]+) ?h[a-z]* ?)?(?:([\d.,]+) ?(?:m|min[a-z]*\.?|(?<=h\d\d)$) ?)?(?:([\d.,]+) ?s[a-z]*)?"
)
_MAX_LENGTH = 100
# A spreadsheet's numbers for the years 2000 to 2100 are taken as dates.
_SERIAL_DATES = range(36_526, 73_051)
# A time without a date gets one of these from spreadsheets, strptime and Unix.
_NO_DATES = (DAY_ZERO, date(1899, 12, 31), date(1900, 1, 1), date(1904, 1, 1), date(1970, 1, 1))


class Moment(NamedTuple):
    """A date, a time of day, or both.

    Attributes:
        days: The date if the day is written first, and if the month is; ``None`` where there is no such date.
        seconds: After midnight.
        zone: Minutes ahead of UTC.
    """

    days: tuple[date | None, date | None] | None
    seconds: float | None
    zone: int | None = None


def is_open(cell: str) -> bool:
    """Whether a cell sets no limit: it is empty, or says so."""
    return _OPEN.fullmatch(cell) is not None


def is_endless(cell: str) -> bool:
    """Programs also write no limit as their largest number, such as 2**63 - 1."""
    return is_open(cell) or (is_number(cell) and float(cell.replace(",", ".")) > 1e15)


def moment(cell: str) -> Moment | None:
    text = " ".join(cell[:_MAX_LENGTH].casefold().split())
    days = None
    if found := _DATE.match(text):
        days, text = _days(found), text[found.end() :]
        if not text:
            return Moment(days, None)
    text = {"noon": "12:00", "midnight": "0:00"}.get(text, text)
    if not (clock := _CLOCK.fullmatch(text)) or not (clock["minute"] or clock["half"] or clock["word"]):
        return None
    hour = int(clock["hour"])
    if clock["half"]:
        if hour > 12 and (clock["half"] == "a" or hour > 23):
            return None
        hour = hour % 12 + 12 * (clock["half"] == "p")
    seconds = 3600 * hour + 60 * int(clock["minute"] or 0) + float((clock["second"] or "0").replace(",", "."))
    # Without a date, 08:00-11:00 is a window, not a time in the Pacific.
    if (zone := clock["zone"]) and zone[0] in "+-":
        return days and Moment(days, seconds, (60 * int(zone[1:3]) + int(zone[-2:])) * (1 if zone[0] == "+" else -1))
    return Moment(days, seconds, 0 if zone else None)


def split_window(line: Line, cell: str) -> tuple[str, str]:
    """The two ends of ``08:00-11:00``, ``9-11 am``, ``before 10:00`` or ``[20, 80]``. An open end is empty."""
    text = " ".join(cell.casefold().split())
    if is_open(text):
        return "", ""
    text = re.sub(r"^(from|between) (?=.*\b(to|until|and)\b|.*-)", "", text.strip("[]() "))
    if one := re.fullmatch(r"(?:(after|from|>=?)|before|until|till|by|<=?) ?(.+)", text):
        ends = [(one[2], "") if one[1] else ("", one[2])]
    else:
        ends = [(text[: gap.start()], text[gap.end() :]) for gap in _BETWEEN.finditer(text[:_MAX_LENGTH])]
    ends = [pair for pair in ends if all(is_open(end) or is_number(end) or moment(end) for end in pair)]
    if len(ends) != 1:
        several = len(re.findall(r"\d[ ap.m]*[-\u2013] ?\d", text)) > 1 and not _DATE.match(text)
        cause = "several windows for one stop are not modelled" if several else "write it as 08:00-11:00"
        raise line.error(f"the time window {quoted(cell)} cannot be read; {cause}")
    return _completed(*ends[0])


def _completed(first: str, last: str) -> tuple[str, str]:
    """Lends each end what only the other says: the date of the first, the AM or PM of the last."""
    opens, closes = moment(first), moment(last)
    if first.isdecimal() and last.isdecimal() and int(last) < 7 <= int(first) <= 12:
        return f"{first}:00", f"{last} pm"  # From 9 to 5.
    if closes and closes.seconds is not None and (bare := re.fullmatch(r"(1[0-2]|0?\d)([:.]\d\d)?", first)):
        if re.search(r"[ap]\.? ?m?\.?$", last):
            after_noon = moment(f"{first} pm")
            is_later = after_noon is not None and (after_noon.seconds or 0) <= closes.seconds
            return f"{first} {'pm' if is_later else 'am'}", last
        return first if bare[2] else f"{first}:00", last
    if opens and closes and opens.days and not closes.days and (written := _DATE.match(first)):
        seconds = round(closes.seconds or 0)
        hour = seconds // 3600 + 24 * (seconds < (opens.seconds or 0))
        return first, f"{written[0]} {hour}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return first, last


def in_minutes(value: float, unit: str) -> float:
    """A number of some unit of time. Any other unit, and none, leave it as it is."""
    return float(exact(value) * _SECONDS[unit[0]] / 60) if is_time_unit(unit) else value


def is_time_unit(unit: str) -> bool:
    return _TIME_UNIT.fullmatch(unit) is not None


def length_of_time(line: Line, cell: str, what: str, unit: str) -> float:
    """Minutes in ``1:30``, ``1 h 30 min`` or ``90 s``. A bare number is in the column's unit."""
    text = cell[:_MAX_LENGTH].casefold()
    if is_number(text) or not text:
        return in_minutes(line.value(cell, what), unit)
    if clock := re.fullmatch(r"(?:(\d+) days?,? )?(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?", text, re.ASCII):
        days, first, second, third = (float(part) for part in clock.groups("0"))
        return (86400 * days + 3600 * first + 60 * second + third) / 60
    if parts := _LENGTH.fullmatch(text):
        units = zip(parts.groups(), ("h", "min", "s"), strict=True)
        return sum(in_minutes(line.value(part, what), unit) for part, unit in units if part)
    return line.value(cell, what)


@dataclass(frozen=True)
class Timeline:
    """How the times of a table and its fleet become numbers.

    Attributes:
        clock: ``None`` if they are plain numbers.
        order: Which of a moment's two dates holds.
        start: The date of minute 0, if dates were written.
        whole_days: Whether the dates have no times, so that a window closes when its last day ends.
        day_zero: If numbers are a spreadsheet's days, the day from which they count.
    """

    clock: Clock | None = None
    order: int = 0
    start: date | None = None
    zone: int | None = None
    whole_days: bool = False
    day_zero: date | None = None
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, cells: Iterable[tuple[Line, str]], by_the_minute: bool, day_zero: date = DAY_ZERO) -> "Timeline":
        """``by_the_minute`` says that travel takes minutes, so that a day cannot be over at time 1."""
        filled = [(line, cell) for line, cell in cells if not is_endless(cell)]
        moments = [(line, cell, when) for line, cell in filled if (when := moment(cell))]
        if not moments:
            return cls._of_numbers([_number(line, cell) for line, cell in filled], by_the_minute, day_zero)
        for line, cell in filled:
            if cell != "0" and not moment(cell):
                raise line.error(f"the time {quoted(cell)} must be written as H:MM, like the others")
        seconds = any((when.seconds or 0) % 60 for _, _, when in moments)
        dated = [(line, cell, when.days) for line, cell, when in moments if when.days]
        if not dated:
            return cls(Clock(None, seconds))
        order, notes = _order(dated)
        days = {day for _, _, pair in dated if (day := pair[order])}
        zones = [when.zone for _, _, when in moments]
        for line, cell, when in moments:
            if when.days is None and len(days) > 1:
                raise line.error(f"the time {quoted(cell)} needs a date, like the others")
            if when.zone is None and len(set(zones)) > 2:
                raise line.error(f"the time {quoted(cell)} needs a time zone, like the others")
        zone = next((zone for zone in zones if zone is not None), None)
        start = min(days)
        timeline = cls(None, order, start, zone, all(when.seconds is None for _, _, when in moments))
        if min(timeline._minutes(when, False) for _, _, when in moments) < 0 and start > date.min:
            start -= timedelta(1)
        clock = Clock(None if notes or start in _NO_DATES else start, seconds)
        return cls(clock, order, start, zone, timeline.whole_days, notes=notes)

    @classmethod
    def _of_numbers(cls, values: list[float], by_the_minute: bool, day_zero: date) -> "Timeline":
        """A time that lost its format in a spreadsheet is a fraction of a day, here on a whole minute."""
        on_minutes = all(abs(value * DAY - round(value * DAY)) < 0.1 for value in values)
        if by_the_minute and on_minutes and any(value % 1 for value in values):
            note = "the times were read as a spreadsheet's fractions of a day: 0.25 is 06:00"
            if max(values) < 2:
                return cls(Clock(), day_zero=day_zero, notes=(note,))
            if all(int(value) in _SERIAL_DATES for value in values):
                start = day_zero + timedelta(int(min(values)))
                return cls(Clock(start), start=start, day_zero=day_zero, notes=(note,))
        return cls()

    def time(self, line: Line, cell: str, unit: str, closing: bool) -> float:
        """One end of a window. ``unit`` is that of bare numbers."""
        if (is_open(cell) and (closing or "inf" not in cell.casefold())) or (closing and is_endless(cell)):
            return inf if closing else 0
        if when := moment(cell):
            return self._minutes(when, closing)
        value = _number(line, cell)
        if self.day_zero:
            return round(value * DAY) - (DAY * (self.start - self.day_zero).days if self.start else 0)
        return in_minutes(value, unit)

    def _minutes(self, when: Moment, closing: bool) -> float:
        day = when.days[self.order] if when.days else None
        days = (day - self.start).days if day and self.start else 0
        shift = when.zone - self.zone if when.zone is not None and self.zone is not None else 0
        return DAY * (days + (closing and self.whole_days)) + (when.seconds or 0) / 60 - shift


def _number(line: Line, cell: str) -> float:
    if not is_number(cell) and not re.fullmatch(r"[\d.,' ]+", cell):
        raise line.error(f"the time {quoted(cell)} is not a number, a clock time (8:30) or a date (2026-03-02 8:30)")
    return line.value(cell, "time")


def _days(found: re.Match[str]) -> tuple[date | None, date | None]:
    first, mark, second, third, day, month, year, early_month, late_day, late_year = found.groups()
    if not mark:
        named = _date(year or late_year, _MONTHS.index(month or early_month) + 1, int(day or late_day))
        return named, named
    if len(first) > 2:
        return (_date(first, int(second), int(third)),) * 2
    day_first = _date(third, int(second), int(first))
    # No country that writes dots puts the month first.
    return day_first, day_first if mark == "." else _date(third, int(first), int(second))


def _date(year: str, month: int, day: int) -> date | None:
    with suppress(ValueError):
        return date(int(year) + (2000 if len(year) < 3 else 0), month, day)
    return None


def _order(dated: list[tuple[Line, str, tuple[date | None, date | None]]]) -> tuple[int, tuple[str, ...]]:
    """Whether days (0) or months (1) come first. One date such as 13/02 settles it for all."""
    orders = {0, 1}
    for line, cell, days in dated:
        if not any(days):
            raise line.error(f"there is no such date as {quoted(cell)}")
        if not (orders := {order for order in orders if days[order]}):
            raise line.error(f"the date {quoted(cell)} has its day and month in another order than those before it")
    for line, cell, (one, other) in dated:
        if len(orders) == 2 and one != other:
            doubt = f"the date {quoted(cell)} is ambiguous, as the day or the month may come first"
            if len({days for _, _, days in dated}) > 1:
                raise line.error(f"{doubt}; write {one} or {other}")
            return 0, (f"{doubt}; all times are on that one day, so only the times were read",)
    return min(orders), ()
