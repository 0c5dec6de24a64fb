"""Files made of ``KEYWORD : value`` lines and sections of rows, in any order: TSPLIB and CARPLIB."""

import re
from collections.abc import Mapping
from dataclasses import replace

from bnp.instances.errors import InputError, quoted
from bnp.instances.formats.line import Line
from bnp.instances.formats.text import Text

_ENDS = ("EOF", "END")
_NO_TITLE = re.compile(r"\w+\s*:\s*[\d.]+|\w+_section\W*", re.IGNORECASE)


def _split_keyword(line: Line) -> tuple[str, str]:
    """The keyword in capitals and joined by underscores, and what follows it. A row of data has no keyword."""
    if not (found := re.match(r"([A-Za-z][A-Za-z_\s-]*)(?:[:=]|$|(?<=\s)(?=[\d.]))(.*)", line.text[:200])):
        return "", line.text
    return re.sub(r"[\s_-]+", "_", found[1].strip()).upper(), line.text[found.start(2) :].strip()


class Keywords:
    """The values and sections of a file. An unknown keyword is refused, since it may state a constraint.

    ``values`` and ``sections`` map each spelling to the name under which it is kept. Lines above the first keyword
    are a title.
    """

    def __init__(self, text: Text, values: Mapping[str, str], sections: Mapping[str, str]) -> None:
        self._lines: dict[str, Line] = {}
        self._rows: dict[str, list[Line]] = {}
        self._last = text.lines[-1]
        self.ends_in_a_row = False
        rows: list[Line] | None = None
        ended = False
        for line in text.lines:
            keyword, rest = _split_keyword(line)
            if ended and keyword not in _ENDS:
                raise line.error(f"{quoted(line.text)} stands after the end of the data")
            self.ends_in_a_row = False
            if keyword in _ENDS:
                ended = True
            elif keyword in values or keyword in sections:
                name = values.get(keyword) or sections[keyword]
                if name in self._lines and name != "COMMENT":
                    raise line.error(f"{keyword} was already given in line {self._lines[name].number}")
                self._lines[name] = replace(line, text=rest)
                rows = None
                if keyword in sections:
                    rows = self._rows[name] = [self._lines[name]] if rest else []
            elif keyword and (self._lines or _NO_TITLE.fullmatch(line.text)) and keyword not in ("NAN", "INF"):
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
