"""Reads our TOML files: settings, and the configurations of a benchmark."""

import tomllib
from pathlib import Path
from typing import Any

from bnp.instances.errors import InputError

FORMAT_VERSION = 1


def read_toml(path: Path, content: str) -> dict[str, Any]:
    """The file's values without its format version. ``content`` is what an error calls them, such as "settings"."""
    try:
        stored = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    except ValueError as error:
        raise InputError(f"{path}: {error}") from error
    if (version := stored.pop("format", FORMAT_VERSION)) != FORMAT_VERSION:
        raise InputError(f"{path}: {content} of format {version!r} need a newer bnp")
    return stored
