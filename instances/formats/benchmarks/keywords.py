"""Files made of ``KEYWORD : value`` lines and sections of rows, in any order: TSPLIB and CARPLIB."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from math import inf

import numpy as np

from bnp.instances.errors import InputError, quoted
from bnp.instances.formats.line import Line, is_number
from bnp.instances.formats.text import Text
from bnp.instances.model.limits import MAX_NUMBER
from bnp.instances.model.validation import Floats

_ENDS = ("EOF", "END")
_ENDLESS = ("INF", "+INF", "INFINITY", "NULL", "NONE")
_NO_TITLE = re.compile(r"\w+\s*:\s*[\d.]+|\w+_section\W*", re.IGNORECASE)


def limit(line: Line, word: str, what: str) -> float:
    """A value that may be ``inf``: written so, as ``null``, or as a huge integer such as 2**63 - 1."""
    if word.upper() in _ENDLESS or (is_number(word) and MAX_NUMBER < float(word.replace(",", ".")) <= 2**64):
        return inf
    return line.value(word, what)


def starts_with_numbers(text: Text, *counts: int) -> bool:
    """Whether a file has no keywords, but first lines of so many numbers each."""
    rows = [line.words for line in text.lines[: len(counts)]]
    return tuple(map(len, rows)) == counts and all(is_number(word) for row in rows for word in row)


def _split_keyword(line: Line) -> tuple[str, str]:
    """The keyword in capitals and joined by underscores, and what follows it. A row of data has no keyword."""
    if not (found := re.match(r"([A-Za-z][A-Za-z_\s-]*)(?:[:=]|$|(?<=\s)(?=[\d.]))(.*)", line.text[:200])):
        return "", line.text
    if found[1].split()[0].upper() in ("NAN", *_ENDLESS):
        return "", line.text
    return re.sub(r"[\s_-]+", "_", found[1].strip()).upper(), line.text[found.start(2) :].strip()


class Keywords:
    """The values and sections of a file. An unknown keyword is refused, since it may state a constraint.

    ``values`` and ``sections`` map each spelling to the name under which it is kept. Lines above the first keyword
    are a title. ``unmodelled`` maps keywords to the rules that they state, for a refusal by name.

    Attributes:
        ended: Whether the file has its end mark.
    """

    def __init__(
        self,
        text: Text,
        values: Mapping[str, str],
        sections: Mapping[str, str],
        unmodelled: Mapping[str, str] | None = None,
    ) -> None:
        self._lines: dict[str, Line] = {}
        self._rows: dict[str, list[Line]] = {}
        self._last = text.lines[-1]
        self.ends_in_a_row = False
        rows: list[Line] | None = None
        self.ended = False
        for line in text.lines:
            keyword, rest = _split_keyword(line)
            if self.ended and keyword not in _ENDS:
                raise line.error(f"{quoted(line.text)} stands after the end of the data")
            self.ends_in_a_row = False
            if keyword in _ENDS:
                self.ended = True
            elif unmodelled and keyword in unmodelled:
                raise line.error(f"{keyword} states {unmodelled[keyword]}, which bnp does not model")
            elif keyword in values or keyword in sections:
                name = values.get(keyword) or sections[keyword]
                if name in self._lines and name != "COMMENT":
                    raise line.error(f"{keyword} was already given in line {self._lines[name].number}")
                self._lines[name] = replace(line, text=rest)
                rows = None
                if keyword in sections:
                    rows = self._rows[name] = [self._lines[name]] if rest else []
            elif keyword and (self._lines or _NO_TITLE.fullmatch(line.text)):
                raise line.error(f"the keyword {quoted(keyword)} is unknown or not supported")
            elif rows is not None:
                rows.append(line)
                self.ends_in_a_row = True
            elif self._lines:
                raise line.error(f"{quoted(line.text)} is not a keyword and belongs to no section")

    def __contains__(self, name: str) -> bool:
        return name in self._lines

    def __getitem__(self, name: str) -> Line:
        """The line of a keyword that must be there, with the value as its text."""
        if name not in self._lines:
            raise InputError(f"the file ends without {name}", self._last.number)
        return self._lines[name]

    def text(self, name: str, default: str) -> str:
        return (self[name].text if name in self else "") or default

    def whole(self, name: str) -> int:
        return self[name].whole(self[name].text, name)

    def rows(self, name: str, count: int | None = None) -> list[Line]:
        """The rows of a section that must be there, with ``count`` rows if that is given."""
        heading = self[name]
        rows = self._rows[name]
        if count is not None and len(rows) != count:
            culprit = rows[count] if len(rows) > count else rows[-1] if rows else heading
            raise culprit.error(f"{name} has {len(rows)} rows, but the header announces {count}")
        return rows

    def numbered(self, name: str, count: int, what: str) -> list[Line]:
        """The rows of a section in the order of the numbers from 1 that they start with."""
        found: dict[int, Line] = {}
        for row in self.rows(name, count):
            place = row.index(row.words[0], what, 1, count)
            if found.setdefault(place, row) is not row:
                raise row.error(f"{what} {place + 1} is listed twice in {name}")
        return [found[place] for place in range(count)]

    def stream(self, name: str, count: int, values: Callable[[Line], Floats]) -> Floats:
        """The numbers of a section, wherever its lines are wrapped."""
        rows = self.rows(name)
        parts = [values(row) for row in rows]
        if (found := sum(map(len, parts))) != count:
            raise (rows[-1] if rows else self[name]).error(f"{name} has {found} values, but {count} are needed")
        return np.concatenate([np.zeros(0), *parts])

    def refuse(self, kind: str, *names: str) -> None:
        for name in names:
            if name in self:
                raise self[name].error(f"{name} has no meaning in {kind}")
