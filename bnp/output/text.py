"""Numbers and the user's own text, made fit to show."""

import html
import re
from math import floor, log10

from bnp.output.plan import Cell

# XML has no way to write these, and a terminal would obey some of them. Half a surrogate pair fits no encoding.
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    return _UNPRINTABLE.sub("\N{REPLACEMENT CHARACTER}", text)


def escaped(value: object) -> str:
    """For the content and the attributes of HTML and XML."""
    return html.escape(printable(str(value)))


def brief(cell: Cell, digits: int = 4) -> str:
    """A cell for the eye: a fraction is cut to so many digits, but no whole part is."""
    if not isinstance(cell, float):
        return "" if cell is None else str(cell)
    decimals = max(digits - 1 - floor(log10(abs(cell) or 1)), 0)
    text = f"{cell:.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
