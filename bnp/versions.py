"""The versions of installed packages, which each result records."""

import os
import sys
from contextlib import suppress
from functools import cache


@cache
def version(package: str) -> str:
    """An installer names a folder ``package-version.dist-info``. ``importlib.metadata`` takes 30 ms to say the same."""
    for folder in sys.path:
        with suppress(OSError):
            for name in os.listdir(folder or "."):
                if name.lower().startswith(f"{package}-") and name.endswith(".dist-info"):
                    return name[len(package) + 1 : -len(".dist-info")]
    from importlib import metadata

    return metadata.version(package)
