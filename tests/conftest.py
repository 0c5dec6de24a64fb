import os
import signal
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data_dir() -> Path:
    """The folder of benchmark files, which are not part of the repository."""
    folder = Path(os.environ.get("BNP_DATA") or Path(__file__).resolve().parents[2] / "shared" / "data")
    if not (folder / "solomon").is_dir():
        pytest.skip("no benchmark files: set BNP_DATA to a folder that holds them")
    return folder


@pytest.fixture(scope="session", autouse=True)
def _ctrl_c_is_not_ignored():
    """A shell starts background jobs with SIGINT ignored, and our child processes would inherit that."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
