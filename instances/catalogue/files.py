"""Finds a benchmark file in the user's data folder, or downloads it into the cache."""

import hashlib
import logging
import os
from pathlib import Path

from bnp.instances import InputError
from bnp.instances.catalogue.sets import Entry


def data_folder() -> Path:
    """``BNP_DATA`` if it is set, else the cache of downloads, which ``BNP_CACHE`` can move."""
    import pooch  # slow to import, and a solve does not need it

    return Path(os.environ.get("BNP_DATA") or os.environ.get("BNP_CACHE") or pooch.os_cache("bnp")).expanduser()


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def is_present(entry: Entry) -> bool:
    """Whether the published file is in the data folder, unchanged."""
    path = data_folder() / entry.file
    return path.is_file() and checksum(path.read_bytes()) == entry.sha256


def fetch(entry: Entry) -> Path:
    """The instance's file. Nothing is downloaded or written when ``BNP_DATA`` is set.

    Raises:
        InputError: The file cannot be had, or is not the published one.
    """
    path = data_folder() / entry.file
    if is_present(entry):
        return path
    if os.environ.get("BNP_DATA"):
        fault = "differs from the published file" if path.is_file() else "is missing"
        raise InputError(f"{path} {fault}; unset BNP_DATA to download it")
    _download(entry, path)
    return path


def _download(entry: Entry, path: Path) -> None:
    import pooch

    pooch.get_logger().setLevel(logging.WARNING)
    try:
        pooch.retrieve(entry.url, f"sha256:{entry.sha256}", path.name, path.parent)
    except ValueError as error:
        raise InputError(f"{entry.url} has the wrong checksum, so it was not kept") from error
    except OSError as error:
        cause = error.strerror if error.filename else type(error).__name__
        raise InputError(
            f"could not download {entry.url} to {path.parent} ({cause}); if you have the files, set BNP_DATA"
        ) from error
