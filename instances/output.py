"""Writes files whole or not at all."""

import os
import secrets
import shutil
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from bnp.instances.errors import FilePath, InputError


def check_writable(path: FilePath) -> None:
    """Raises ``InputError`` if ``write_whole`` would fail on this path. An existing file is left as it is."""
    with _reported(path):
        if not _is_stream(path):
            with _draft(_target(path)) as draft:
                draft.touch(exist_ok=False)


def check_not_input(path: FilePath, inputs: Iterable[FilePath]) -> None:
    """Raises ``InputError`` if the path is one of the inputs, under whatever name or link."""
    for source in inputs:
        if os.path.isfile(path) and os.path.isfile(source) and os.path.samefile(path, source):
            raise InputError("is an input of this solve, and would be lost; choose another name", path=path)


def write_whole(path: FilePath, content: str | bytes) -> None:
    """Replaces the file in one step, so that a failure leaves the old one. Text is written as UTF-8."""
    data = content.encode() if isinstance(content, str) else content
    with _reported(path):
        if _is_stream(path):
            Path(path).write_bytes(data)
            return
        target = _target(path)
        with _draft(target) as draft:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)


def remove_drafts(path: FilePath) -> None:
    """Removes what a process left behind that was killed while it wrote this file."""
    target = Path(os.path.realpath(path))
    for draft in target.parent.glob(f".{_mark(target)}{'?' * 16}.part"):
        with suppress(OSError):
            draft.unlink()


def _mark(target: Path) -> str:
    return f"{zlib.crc32(os.fsencode(target.name)):08x}"


def _is_stream(path: FilePath) -> bool:
    """A device or a pipe is written to, never replaced."""
    return Path(path).is_char_device() or Path(path).is_fifo()


def _target(path: FilePath) -> Path:
    target = Path(os.path.realpath(path))
    if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
        raise InputError("cannot be written: it names a folder", path=path)
    if not target.parent.is_dir():
        raise InputError(f"cannot be written: there is no folder {target.parent}", path=path)
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError("cannot be written: it is read-only", path=path)
    return target


@contextmanager
def _draft(target: Path) -> Iterator[Path]:
    draft = target.with_name(f".{_mark(target)}{secrets.token_hex(8)}.part")
    try:
        yield draft
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def _reported(path: FilePath) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", path=path) from None
