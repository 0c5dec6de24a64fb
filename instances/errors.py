"""The one error that bad input raises."""

from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike

FilePath = str | PathLike[str]


class InputError(ValueError):
    """A file, an array or an option that cannot be used. The message is one line: file, line number and cause."""

    def __init__(self, cause: str, line: int | None = None, path: FilePath | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.line = line
        self.path = path

    def __str__(self) -> str:
        place = ", ".join(str(part) for part in (self.path, self.line and f"line {self.line}") if part)
        return " ".join((f"{place}: {self.cause}" if place else self.cause).splitlines())


@contextmanager
def in_file(path: FilePath) -> Iterator[None]:
    """Names the file in each ``InputError`` that does not name one yet."""
    try:
        yield
    except InputError as error:
        error.path = error.path or path
        raise


def quoted(value: object) -> str:
    """The user's value, short enough for a message."""
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:56]}...{text[-1]}"
