"""Numbers and the user's own text, made fit to show."""

import html
import re
from collections.abc import Iterable, Sequence
from math import floor, log10

from bnp.output.plan import Cell

# XML has no way to write these, and a terminal would obey some of them. Half a surrogate pair fits no encoding.
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_DIGITS = 4


def printable(text: str) -> str:
    return _UNPRINTABLE.sub("\N{REPLACEMENT CHARACTER}", text)


def one_line(text: str) -> str:
    """For a terminal."""
    return " ".join(printable(text).splitlines())


def listed(names: Iterable[object]) -> str:
    """Between commas. A name with a comma of its own is in quotes."""
    return ", ".join(f'"{name}"' if "," in str(name) else str(name) for name in names)


def escaped(value: object) -> str:
    """For the content and the attributes of HTML and XML."""
    return html.escape(printable(str(value)))


def brief(cell: Cell, digits: int = _DIGITS) -> str:
    """A cell for the eye: a fraction is cut to so many digits, but no whole part is."""
    if not isinstance(cell, float):
        return "" if cell is None else str(cell)
    decimals = _decimals(cell, digits)
    text = f"{cell:.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def brief_column(cells: Sequence[Cell]) -> list[str]:
    """Like ``brief``, but all numbers get the same decimals, so that they line up."""
    numbers = [cell for cell in cells if isinstance(cell, int | float)]
    most = _decimals(max(map(abs, numbers), default=0), _DIGITS)
    decimals = max((len(f"{number:.{most}f}".partition(".")[2].rstrip("0")) for number in numbers), default=0)
    return [f"{cell:.{decimals}f}" if isinstance(cell, int | float) else brief(cell) for cell in cells]


def _decimals(number: float, digits: int) -> int:
    return max(digits - 1 - floor(log10(abs(number) or 1)), 0)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
