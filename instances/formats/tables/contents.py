"""What a column without a role holds, as its cells and the words of its heading show."""

import re
from dataclasses import dataclass
from enum import Enum
from functools import cached_property

from bnp.instances.formats.line import is_number
from bnp.instances.formats.sheets.headings import is_unit, key, words
from bnp.instances.formats.sheets.sheet import Fault
from bnp.instances.formats.sheets.table import YES, Table
from bnp.instances.formats.sheets.times import is_open, is_time_unit
from bnp.instances.formats.tables import vocabulary

_NOTHING = re.compile(r"0([.,:]0+)*|no|n|false|nein|nee|nej|nie|non|n[aã]o|falsch|faux|falso", re.IGNORECASE)
_HOUR, _MINUTE = r"(?<![\d:.,])(?:[01]?\d|2[0-9])", r"[0-5]\d"
_TIME = (
    rf"{_HOUR}(?:(?:[:.]{_MINUTE})? ?(?:[ap]\.?m\b\.?|uhr\b|uur\b|u\b|時)|:{_MINUTE}(?::{_MINUTE}(?:\.\d+)?)?(?: ?h\b)?"
    rf"|(?: ?h ?|u){_MINUTE}| ?h\b)(?!\d)"
)
_TO = r" ?(?:[-\u2013\u2014~\u301c\uff5e]|to|bis|[aà]|tot|till|until|do) ?"
_END = rf"{_HOUR}(?:\.{_MINUTE})?(?![\d:])"
_SPAN = re.compile(
    rf"{_TIME}{_TO}(?:{_TIME}|{_END})|{_END}{_TO}{_TIME}|{_HOUR}\.{_MINUTE}{_TO}{_HOUR}\.{_MINUTE}(?!\d)"
    rf"|^[012]\d(?:00|15|30|45){_TO}[012]\d(?:00|15|30|45)$"
)
_WHOLE_HOURS = re.compile(rf"(?:[a-z]{{2,5}} )?(\d\d?){_TO}(\d\d?)")
_WITHOUT_COLON = re.compile(rf"{_HOUR}\.?{_MINUTE}")
_DATE = re.compile(r"\d{1,4}([-/.]) ?\d\d?\1 ?\d{1,4}t?|\b(?:19|20)\d\d\b(?![-\u2013]\d{4})")
_ZONE = re.compile(r"(?<=:\d\d:\d\d)(?:\.\d+)? ?(?:z|[+-]\d\d(?::?\d\d)?)$")
_LENGTH_OF_TIME = re.compile(r"[\d.,]+ ?(?:min[a-z]*|hours?|hrs?|std|stunden?|sec[a-z]*)\.?")
_PHONE = re.compile(r"[+(0][\d ()/.-]{5,}|(?:\d[ ()/-]*){7,}")
_LONGEST_CELL = 200
_SAMPLE = 200
# ``Mon-Fri from 8:00`` is about the clock. With more words it is a remark.
_MOST_OTHER_WORDS = 3


class Times(Enum):
    """How a cell is about time."""

    SPAN = "spans of time"
    CLOCK = "clock times"
    DATED = "dates with times"
    LENGTH = "lengths of time"


def says_nothing(cell: str) -> bool:
    return is_open(cell) or _NOTHING.fullmatch(cell) is not None


@dataclass(frozen=True)
class Column:
    """A heading with the cells below it, and the unit that the table states for them."""

    heading: str
    cells: list[str]
    unit: str = ""

    @classmethod
    def of(cls, table: Table, place: int) -> "Column":
        cells = ["" if isinstance(cell, Fault) else cell[:_LONGEST_CELL] for cell in table.cells(place)]
        return cls(table.header.cells[place], cells, table.units[place])

    @cached_property
    def values(self) -> list[str]:
        """The cells that say something; of a long column, an even sample of them."""
        nothing = set(filter(says_nothing, set(self.cells)))
        said = [cell for cell in self.cells if cell not in nothing]
        return said[:: 1 + len(said) // _SAMPLE]

    @cached_property
    def subject(self) -> str:
        """``Needs tail lift`` and ``Tail-lift fitted`` are about the same."""
        kept = [word for word in words(self.heading) if not vocabulary.FILLER.fullmatch(word)]
        return "".join(kept[:-1] if len(kept) > 1 and is_unit(kept[-1]) else kept).removesuffix("s")

    @cached_property
    def is_flag(self) -> bool:
        """Whether it says yes or no."""
        return all(key(cell.removesuffix(".0")) in (*YES, *vocabulary.YES) or cell in "✓✔" for cell in self.values)

    def is_headed(self, pattern: re.Pattern[str]) -> bool:
        return pattern.search(" ".join(words(self.heading))) is not None

    @property
    def is_remark(self) -> bool:
        return self.is_headed(vocabulary.REMARK)

    @property
    def holds_phone_numbers(self) -> bool:
        return 2 * sum(bool(_PHONE.fullmatch(cell)) and not _is_decimal(cell) for cell in self.values) > len(
            self.values
        )

    @cached_property
    def only_describes(self) -> bool:
        """Whether it holds remarks, addresses, dates or the like, which bind no plan."""
        texts = sum("@" in cell or bool(_DATE.search(cell)) or _is_sentence(cell) for cell in self.values)
        # ``Narrow street`` is no address if it says yes or no.
        describes = self.is_headed(vocabulary.DESCRIPTION) or self.is_headed(vocabulary.RECORD)
        headed = self.is_remark or (describes and not self.is_flag)
        return headed or self.holds_phone_numbers or 2 * texts > len(self.values)

    @cached_property
    def is_record(self) -> bool:
        """Whether it says when something happened, such as when the order was placed."""
        kinds = {found[0] for cell in self.values if (found := _about_time(cell))}
        if Times.SPAN in kinds:
            return False
        if self.is_headed(vocabulary.RECORD):
            return True
        # Nobody makes an appointment for 14:23:11, and few for 14:23.
        clocks = [clock for cell in self.values if (clock := re.search(r"\d:(\d\d)(?::(\d\d))?", cell))]
        if Times.DATED not in kinds:
            return 2 * sum(clock[2] not in (None, "00", "59") for clock in clocks) > len(self.values)
        odd = sum(int(clock[1]) % 5 in (1, 2, 3) or clock[2] not in (None, "00", "59") for clock in clocks)
        # A day's appointments have one date.
        days = {day[0] for cell in self.values if (day := _DATE.search(cell.casefold()))}
        is_scattered = len(days) > 1 or 3 * odd > len(clocks)
        return is_scattered or self.is_headed(vocabulary.PAST) or all(map(_is_midnight, self.values))

    def times(self, with_words: bool) -> Times | None:
        """How most of its cells are about time. Under a heading for remarks all must be, without further words."""
        if not self.values or self.is_record:
            return None
        most_words = _MOST_OTHER_WORDS if with_words and not self.is_remark else 0
        kinds = [found[0] for cell in self.values if (found := _about_time(cell)) and found[1] <= most_words]
        if len(kinds) >= len(self.values) / (1 if self.is_remark else 2):
            return min(kinds, key=list(Times).index)
        if self.is_remark or self.is_headed(vocabulary.DESCRIPTION):
            return None
        if all(map(_are_whole_hours, self.values)) or all(map(vocabulary.DAYTIME.fullmatch, map(key, self.values))):
            return Times.SPAN
        if self.is_headed(vocabulary.CLOCK) and all(map(_WITHOUT_COLON.fullmatch, self.values)):
            return Times.CLOCK
        # A last letter may be anything, as in ``Item(s)`` and ``Box H``.
        is_unit_meant = len(self.unit) > 1 or self.unit not in words(self.heading) or " (" in self.heading
        return Times.LENGTH if is_time_unit(self.unit) and is_unit_meant and all(map(is_number, self.values)) else None

    def terms(self) -> list[set[str]]:
        """What each row has or asks for: the items that its cell lists, or under a yes the heading's subject."""
        if self.is_flag:
            return [set() if says_nothing(cell) else {self.subject} for cell in self.cells]
        return [set() if says_nothing(cell) else items(cell) for cell in self.cells]

    @cached_property
    def all_terms(self) -> set[str]:
        return set().union(*Column(self.heading, self.values).terms())

    def pickups(self) -> list[bool]:
        """Which rows it calls pickups. ``P`` or ``return`` is one only among such words, and a remark likewise."""
        jobs = [_job(cell) for cell in self.cells]
        sure = [any(map(vocabulary.PICKUP.fullmatch, job)) for job in jobs]
        if not self.is_remark:
            jobs = [job or _job_among_words(cell) for job, cell in zip(jobs, self.cells, strict=True)]
        if 2 * sum(map(bool, jobs)) <= sum(not says_nothing(cell) for cell in self.cells):
            return [False] * len(jobs) if self.is_remark else sure
        picks = [not all(map(vocabulary.DELIVERY.fullmatch, job)) for job in jobs]
        spelt_out = any(len(word) > 2 for job in jobs for word in job) and not self.is_remark
        paired = all(job or says_nothing(cell) for job, cell in zip(jobs, self.cells, strict=True))
        has_deliveries = any(job and not pick for job, pick in zip(jobs, picks, strict=True))
        return picks if spelt_out or (paired and has_deliveries) else sure


def items(cell: str) -> set[str]:
    """The parts of a list such as ``crane, tail lift``, in the form in which they are compared."""
    return {key(part).removesuffix("s") or key(part) for part in re.split(r"[,;|/+&\n]| or | and ", cell)} - {""}


def _about_time(cell: str) -> tuple[Times, int] | None:
    """How a cell is about time, and how many other words it has."""
    text = _ZONE.sub("", " ".join(cell.casefold().split()))
    if _LENGTH_OF_TIME.fullmatch(text):
        return Times.LENGTH, 0
    text, dates = (text, 0) if _SPAN.fullmatch(text) else _DATE.subn(" ", text)
    text, spans = _SPAN.subn(" ", text)
    text, times = re.subn(_TIME, " ", text)
    if not spans and not times:
        return None
    return Times.SPAN if spans or times > 1 else Times.DATED if dates else Times.CLOCK, len(words(text))


def _are_whole_hours(cell: str) -> bool:
    """As in ``8-12`` and ``9-5``."""
    first, last = map(int, found.groups()) if (found := _WHOLE_HOURS.fullmatch(cell)) else (0, 0)
    return 5 <= first < last <= 24 or 0 < last < 7 <= first <= 12


def _is_midnight(cell: str) -> bool:
    """A date that was exported with a time has this one."""
    return re.search(r"[ T]0?0:00|[ T]12:00(:00)? AM", cell) is not None


def _is_decimal(cell: str) -> bool:
    return re.fullmatch(r"\d+[.,]\d+", cell) is not None


def _is_sentence(cell: str) -> bool:
    return any(len(part.split()) > _MOST_OTHER_WORDS for part in re.split("[,;]", cell))


def _job(cell: str) -> list[str]:
    """The words of a cell that says only whether goods are brought or fetched."""
    if not cell or re.search(r"\d", cell):
        return []
    parts = [key(part) for part in re.split(r"[,;|/+&]| and | und | et | y | en ", re.sub(r"(?i) only$", "", cell))]
    patterns = (vocabulary.PICKUP, vocabulary.PERHAPS_PICKUP, vocabulary.DELIVERY)
    return parts if all(any(pattern.fullmatch(part) for pattern in patterns) for part in parts) else []


def _job_among_words(cell: str) -> list[str]:
    """As in ``Pickup pallets`` and ``Standard delivery``."""
    parts = words(re.sub(r"(?i)(pick|drop)[ -](?=up|off)", r"\1", cell)) if 0 < cell.count(" ") < 3 else []
    patterns = (vocabulary.PICKUP, vocabulary.DELIVERY)
    return [word for word in parts if len(word) > 3 and any(pattern.fullmatch(word) for pattern in patterns)]
