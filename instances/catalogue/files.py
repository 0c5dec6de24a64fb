"""Finds a benchmark file in the user's data folder, or downloads it into the cache."""

import hashlib
import logging
import os
from pathlib import Path

from bnp.instances import InputError
from bnp.instances.catalogue.sets import Entry

# Of silence from the server, not of the whole download.
_TIMEOUT_SECONDS = 30


def data_folder() -> Path:
    """``BNP_DATA`` if it is set, else the cache."""
    return Path(os.environ.get("BNP_DATA") or cache_folder()).expanduser()


def cache_folder() -> Path:
    """Of downloads and generated files. ``BNP_CACHE`` can move it."""
    import pooch  # slow to import, and a solve does not need it

    return Path(os.environ.get("BNP_CACHE") or pooch.os_cache("bnp")).expanduser()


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

    def verified(url: str, temporary: str, _: object) -> None:
        """Pooch's own test raises a ``ValueError``, which cannot be told from those of a bad proxy."""
        pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS)(url, temporary, None)
        if checksum(Path(temporary).read_bytes()) != entry.sha256:
            raise InputError(f"{entry.url} has the wrong checksum, so it was not kept")

    pooch.get_logger().setLevel(logging.WARNING)
    try:
        pooch.retrieve(entry.url, f"sha256:{entry.sha256}", path.name, path.parent, downloader=verified)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(
            f"could not download {entry.url} to {path.parent} ({_cause(error, entry.url)}); "
            "if you have the files, set BNP_DATA"
        ) from error


def _cause(error: OSError | ValueError, url: str) -> str:
    """Never the error's own text, which may quote a proxy's address with its password."""
    from urllib.parse import urlsplit
    from urllib.request import getproxies, proxy_bypass

    if isinstance(error, OSError) and error.filename:
        return str(error.strerror)
    response = getattr(error, "response", None)
    cause = type(error).__name__ if response is None else f"HTTP status {response.status_code}"
    address = urlsplit(url)
    for scheme in (address.scheme, "all"):
        if scheme in getproxies() and not proxy_bypass(address.netloc):
            return f"{cause}, through the proxy that is set for {scheme}, as in {scheme.upper()}_PROXY"
    return cause
