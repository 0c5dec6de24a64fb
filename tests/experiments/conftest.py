import json
import sys

import pytest

# The "instance" is the script to run, so that each file can misbehave in its own way.
ANSWER = 'print(\'{"status": "optimal", "objective": 7, "lower_bound": 7, "nodes": 1}\')'


@pytest.fixture(autouse=True)
def no_downloads(tmp_path, monkeypatch):
    monkeypatch.setenv("BNP_DATA", str(tmp_path / "no-data"))


@pytest.fixture
def benchmarks(data_dir, no_downloads, monkeypatch):
    monkeypatch.setenv("BNP_DATA", str(data_dir))
    return data_dir


@pytest.fixture
def scripts(tmp_path):
    """Writes Python scripts as instance files. Returns their folder, and a configuration that runs them."""

    def write(**bodies):
        folder = tmp_path / "scripts"
        folder.mkdir(exist_ok=True)
        for name, body in bodies.items():
            (folder / f"{name}.txt").write_text(f"import os, sys, time\n{body}\n{ANSWER}\n")
        config = tmp_path / "scripts.toml"
        config.write_text(f"command = {json.dumps([sys.executable, '{file}'])}\n")
        return folder, config

    return write
