"""Checks an installed bnp: it solves a sample through the command line, and finds its catalogue."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path


def bnp(*words: str | Path) -> str:
    return subprocess.check_output([sys.executable, "-P", "-m", "bnp", *words], text=True)


with tempfile.TemporaryDirectory() as folder:
    sample = Path(folder, "carp.dat")
    bnp("sample", "carp", "--out", sample)
    result = json.loads(bnp("solve", sample, "--json", "--quiet", "--plot", Path(folder, "routes.png")))
assert result["status"] == "optimal", result
assert "solomon25" in bnp("data", "list")
print(f"{result['instance']}: {result['status']} at {result['objective']}")
