"""What the headings of a table mean: by their spelling, or because the user says so with ``--column``."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple

from bnp.instances.errors import InputError, quoted
from bnp.instances.formats.sheets.quantities import MEASURED

# Each role, and the headings that mean it, the best one first: patterns over lower-case letters and digits.
Headings = Mapping[str, tuple[str, ...]]
ColumnsLike = str | Iterable[str] | Mapping[str, str | Sequence[str]]

IGNORE = "ignore"
_FOREIGN_TIMES = (
    dict.fromkeys(("std", "stunde", "stunden", "heure", "heures", "hora", "horas", "ore", "uur", "uren", "godz"), "h")
    | dict.fromkeys(("minuten", "minutos", "minuti", "minuter", "minuty", "minut", "mn"), "min")
    | dict.fromkeys(("sek", "sekunden", "secondes", "seconden", "segundos", "secondi", "seg"), "s")
)
# These are units wherever they stand in a heading.
_PLAIN_UNIT = re.compile("km|miles?|minutes|mins|hours|seconds")
_UNIT = re.compile(
    rf"{MEASURED}|tons?|gal|m2|ldm|pcs|pieces|pallets?|units?|deg|degrees?|wgs84|eur|euros?|usd|gbp"
    r"|h|hrs?|hours?|mins?|minutes?|s|secs?|seconds?|hh?mm(ss)?|" + "|".join(_FOREIGN_TIMES)
)
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")


def words(text: str) -> list[str]:
    """In lower case and without accents. ``readyTime`` is two words."""
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).casefold())


@lru_cache(maxsize=8192)
def key(text: str) -> str:
    return "".join(words(text))


def is_unit(text: str) -> bool:
    return _UNIT.fullmatch(key(text)) is not None or _BRACKETS.fullmatch(text) is not None


@lru_cache(maxsize=8192)
def keys(heading: str) -> tuple[str, ...]:
    """The heading whole, without its brackets, and without its unit: ``Unload (min)`` is also ``unload``."""
    bare = words(_BRACKETS.sub(" ", heading))
    forms = [key(heading), "".join(bare)]
    if len(bare) > 1 and _UNIT.fullmatch(bare[-1]):
        forms.append("".join(bare[: -2 if bare[-2] == "in" else -1]))
    return tuple(dict.fromkeys(filter(None, forms)))


def unit(heading: str) -> str:
    """The unit that a heading ends in; failing that one within it, as in ``Max hours per day``; or the empty string."""
    *others, last = words(heading) or [""]
    if _UNIT.fullmatch(last):
        return _FOREIGN_TIMES.get(last, last)
    return next(filter(_PLAIN_UNIT.fullmatch, others), "")


def listed(headings: Iterable[str], most: int = 12) -> str:
    shown = [heading if len(heading) <= 24 else f"{heading[:21]}..." for heading in headings if heading]
    return ", ".join(map(repr, shown[:most])) + (f" and {len(shown) - most} more" if len(shown) > most else "")


class Choice(NamedTuple):
    """One ``--column ROLE=HEADING``."""

    role: str
    heading: str

    def __str__(self) -> str:
        text = f"{self.role}={self.heading[:60]}"
        return f"--column {text}" if re.fullmatch(r"[\w=.-]+", text) else f'--column "{text}"'

    @property
    def ignores(self) -> bool:
        return key(self.role) == IGNORE

    def places(self, header: Sequence[str]) -> list[int]:
        """The columns with this heading; failing that, with one that differs only in case, blanks or unit."""
        wanted = key(self.heading)
        return (
            [place for place, cell in enumerate(header) if cell == self.heading]
            or [place for place, cell in enumerate(header) if keys(cell)[:1] == (wanted,)]
            or [place for place, cell in enumerate(header) if wanted in keys(cell)]
        )


def choices(column: ColumnsLike | None) -> tuple[Choice, ...]:
    """Reads ``"ROLE=HEADING"``, a list of those, or a mapping from a role to one heading or several."""
    if isinstance(column, Mapping):
        column = [
            f"{role}={heading}"
            for role, given in column.items()
            for heading in (given if isinstance(given, list | tuple) else [given])
        ]
    made = []
    for text in [column] if isinstance(column, str) else column or ():
        role, _, heading = (part.strip() for part in str(text).partition("="))
        if not role or not heading:
            raise InputError(f"write --column ROLE=HEADING, as in demand=Crates, not {quoted(text)}")
        made.append(Choice(role, unicodedata.normalize("NFC", heading)))
    return tuple(made)


@dataclass(frozen=True)
class Layout:
    """A kind of table.

    Attributes:
        kind: What its rows are, for messages.
        is_header: Whether a line in which these roles were recognised heads such a table.
        limit: The most rows that it may have.
        guesses: Vaguer headings, which count only where no column has one of ``headings``.
        several: The roles that more than one column may have.
        distinct: The roles whose cells must all differ.
        fits: For some roles, a test that a column's cells must pass if its heading is one of the guesses.
    """

    kind: str
    headings: Headings
    is_header: Callable[[Collection[str]], bool]
    limit: int
    guesses: Headings = field(default_factory=dict)
    several: tuple[str, ...] = ()
    distinct: tuple[str, ...] = ()
    fits: Mapping[str, Callable[[list[str]], bool]] = field(default_factory=dict)

    def is_guess(self, heading: str) -> bool:
        return _best(heading, self.headings) is None

    def role(self, name: str) -> str | None:
        """The role that a user means by a name, which may be any of its headings."""
        roles = [role for role in (*self.headings, IGNORE) if key(role) == key(name)]
        roles += [role for role, spellings in self.headings.items() if _best(name, {role: spellings})]
        return roles[0] if roles else None

    def match(self, header: Sequence[str], given: Iterable[Choice] = ()) -> dict[str, list[int]]:
        """The columns that could have each role, the likeliest first. No column gets two roles."""
        found: dict[str, list[int]] = {}
        for choice in given:
            if (role := self.role(choice.role)) and (places := choice.places(header)):
                found[role] = list(dict.fromkeys(found.get(role, []) + places))
        taken = {place for places in found.values() for place in places}
        free = {place: cell for place, cell in enumerate(header) if place not in taken and self._is_known(cell)}
        for headings in (self.headings, self.guesses):
            fits = {place: best for place, cell in free.items() if (best := _best(cell, headings))}
            settled = set(found)
            for place, (role, _) in sorted(fits.items(), key=lambda item: item[1][1]):
                del free[place]
                if role not in settled:
                    found.setdefault(role, []).append(place)
        return found

    def _is_known(self, heading: str) -> bool:
        return any(map(self._any_spelling.fullmatch, keys(heading)))

    @cached_property
    def _any_spelling(self) -> re.Pattern[str]:
        return re.compile(
            "|".join(each for group in (*self.headings.values(), *self.guesses.values()) for each in group)
        )


def _best(heading: str, headings: Headings) -> tuple[str, int] | None:
    """The role that fits the fullest form of the heading, and the rank of the spelling."""
    for form in keys(heading):
        for role, spellings in headings.items():
            for rank, spelling in enumerate(spellings):
                if re.fullmatch(spelling, form):
                    return role, rank
    return None
