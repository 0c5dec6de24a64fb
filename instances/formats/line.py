"""A numbered line of a file, and the one place that reads numbers."""

import re
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from bnp.instances.errors import InputError, quoted
from bnp.instances.model.limits import MAX_NUMBER
from bnp.instances.model.validation import Floats

_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"[+-]?\d{1,3}([.,' ]\d{3})+([.,]\d+)?")


def is_number(word: str) -> bool:
    return _NUMBER.fullmatch(word) is not None


def decimal_mark(words: list[str], default: str | None) -> str | None:
    """The mark that numbers such as ``2,5`` prove a file to use, or ``None`` if it uses both."""
    if default == "." and "," not in "".join(words):
        return default
    marked = (word for word in set(words) if ("." in word or "," in word) and word[-1].isdigit())
    proofs = (word for word in marked if is_number(word) and not _MAYBE_THOUSANDS.fullmatch(word))
    marks = {mark for word in proofs for mark in ".," if mark in word}
    return default if not marks else marks.pop() if len(marks) == 1 else None


@dataclass(frozen=True, slots=True)
class Line:
    """``mark`` is the file's decimal mark, if known. It settles whether ``1,234`` can be read."""

    number: int
    text: str
    mark: str | None = "."

    @property
    def words(self) -> list[str]:
        return self.text.replace(", ", " ").split()

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.number)

    def fields(self, *names: str) -> list[str]:
        """The words of a line that must hold one for each name."""
        words = self.words
        if len(words) != len(names):
            raise self.error(f"expected {len(names)} values ({', '.join(names)}), but found {quoted(self.text)}")
        return words

    def value(self, word: str, what: str, signed: bool = False) -> float:
        if not word:
            raise self.error(f"the {what} is missing")
        if not is_number(word):
            advice = "; write it without thousands separators" if _GROUPED.fullmatch(word) else ""
            raise self.error(f"the {what} {quoted(word)} is not a finite number{advice}")
        if (unsure := _MAYBE_THOUSANDS.fullmatch(word)) and unsure[1] != self.mark:
            raise self.error(f"the {what} {word} is ambiguous; write {word.replace(unsure[1], '')} or {word}0")
        value = float(word.replace(",", "."))
        if abs(value) > MAX_NUMBER:
            raise self.error(f"the {what} {quoted(word)} is larger than the limit of 1e15")
        if value < 0 and not signed:
            raise self.error(f"the {what} {value:.15g} is negative")
        return value + 0.0  # Makes 0 of -0.

    def values(self, words: list[str], what: str, signed: bool = False) -> Floats:
        """Many values at once, which is quick for the plain numbers that fill a large matrix."""
        if self.mark == "." and re.fullmatch(r"[0-9. ]*", " ".join(words)):
            with suppress(ValueError):
                values = np.array(words, dtype=np.float64)
                if values.max(initial=0) <= MAX_NUMBER:
                    return values
        return np.array([self.value(word, what, signed) for word in words])

    def whole(self, word: str, what: str) -> int:
        value = self.value(word, what)
        if not value.is_integer():
            raise self.error(f"the {what} {value:.15g} is not a whole number")
        return int(value)

    def index(self, word: str, what: str, first: int, count: int) -> int:
        """The place, from 0, of one of ``count`` things that the file numbers from ``first``."""
        number = self.whole(word, what)
        if not first <= number < first + count:
            raise self.error(f"the {what} {number} is not between {first} and {first + count - 1}")
        return number - first

    def capacity(self, word: str) -> float:
        capacity = self.value(word, "capacity")
        if capacity == 0:
            raise self.error("the capacity must be positive")
        return capacity

    def window(self, ready: float, due: float) -> tuple[float, float]:
        if ready > due:
            raise self.error(f"the time window closes at {due:.15g}, before it opens at {ready:.15g}")
        return ready, due
