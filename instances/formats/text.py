"""The one place that turns a file's bytes into numbered lines."""

import codecs
import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from bnp.instances.errors import FilePath, InputError, quoted
from bnp.instances.formats.line import Line, decimal_mark
from bnp.instances.model.limits import MAX_FILE_BYTES

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_NOT_TEXT = {
    (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"): "a workbook or an archive, not text",
    (b"\x1f\x8b", b"\xfd7zXZ"): "compressed; unpack it first",
}
_LOOKALIKES = {"\ufeff": "", "\u200b": "", "\xa0": " ", "\u202f": " ", "\u2212": "-", "\f": " "}


@dataclass(frozen=True)
class Text:
    """A decoded file whose lines end in ``\\n``. ``notes`` say what was assumed on the way."""

    content: str
    stem: str
    notes: tuple[str, ...]

    @cached_property
    def lines(self) -> list[Line]:
        """The lines that are neither blank nor ``#`` comments, with semicolons as blanks."""
        rows = [row.replace(";", " ").strip() for row in self.content.split("\n")]
        data = (row for row in rows if "," in row and not re.search("[:(#]", row))
        mark = decimal_mark([word for row in data for word in row.split()], default=".")
        return [Line(number, row, mark) for number, row in enumerate(rows, 1) if row and not row.startswith("#")]

    def has_keyword(self, *keywords: str) -> bool:
        """Whether a line starts with one of the keywords, in any case and with blanks for underscores."""
        choices = "|".join(keywords).replace("_", r"[ \t;_-]+")
        return re.search(rf"\n[ \t;]*({choices})[\d \t;]*[:=\n]", f"\n{self.content}\n", re.IGNORECASE) is not None

    @property
    def ends_abruptly(self) -> bool:
        """Whether the file ends in a digit, so that its last number may have been cut."""
        return self.content[-1:].isdigit()

    @property
    def caveats(self) -> tuple[str, ...]:
        """The notes for a format in which nothing else shows whether the last number is whole."""
        cut = "the last line has no line break; its last number was taken to be complete"
        return (*self.notes, cut) if self.ends_abruptly else self.notes


def read_text(path: FilePath, encoding: str | None = None) -> Text:
    return decoded(read_bytes(path), path, encoding)


def read_bytes(path: FilePath) -> bytes:
    try:
        with open(path, "rb") as file:
            data = b"" if Path(path).stat().st_size > MAX_FILE_BYTES else file.read(MAX_FILE_BYTES)
            if file.read(1):
                raise InputError(f"the file is larger than the limit of {MAX_FILE_BYTES >> 20} MB")
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    return data


def decoded(data: bytes, path: FilePath, encoding: str | None = None) -> Text:
    for signatures, kind in _NOT_TEXT.items():
        if data.startswith(signatures):
            raise InputError(f"the file is {kind}")
    content, notes = _decode(data, encoding)
    content = plain(content).rstrip("\x1a")
    if control := re.search(r"[\x00-\x08\x0e-\x1f]", content):
        line = content.count("\n", 0, control.start()) + 1
        raise InputError(f"the control character {control[0]!r} has no place in a text file", line)
    return Text(content, Path(path).stem, notes)


def plain(text: str) -> str:
    """With one kind of line break, blank and minus sign, and one way to write each accented letter."""
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    for odd, usual in _LOOKALIKES.items():
        text = text.replace(odd, usual)
    return unicodedata.normalize("NFC", text)


def _decode(data: bytes, encoding: str | None) -> tuple[str, tuple[str, ...]]:
    encoding = encoding or _marked_encoding(data)
    try:
        return data.decode(encoding or "utf-8"), ()
    except LookupError:
        raise InputError(f"there is no encoding {quoted(encoding)}") from None
    except UnicodeDecodeError as error:
        if encoding:
            line = data[: error.start].decode(encoding, "replace").count("\n") + 1
            raise InputError(f"the text is not valid {encoding}, or is cut short", line) from None
    # Code pages agree on digits and keywords, so a wrong guess can only misspell names.
    patched = data.decode("utf-8", "replace")
    if 4 * patched.count("\ufffd") <= len(patched) - len(patched.encode("ascii", "ignore")):
        return patched, ("some bytes of the file are not UTF-8; if names look wrong, give its encoding",)
    note = "the file is not UTF-8 and was read as Windows-1252; if names look wrong, give its encoding"
    return data.decode("cp1252", "replace"), (note,)


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte that comes with each digit and Latin letter.
    even, odd = data[0:400:2], data[1:400:2]
    if 2 * odd.count(0) > len(odd):
        return "utf-16-le"
    return "utf-16-be" if 2 * even.count(0) > len(even) else None
