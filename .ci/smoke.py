"""Checks an installed bnp through the command line: it proves every sample, writes every export, and finds its data."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from bnp.instances.samples import SAMPLES


def bnp(*words: str | Path) -> str:
    return subprocess.check_output([sys.executable, "-P", "-m", "bnp", *words], text=True)


for name, (_, options) in SAMPLES.items():
    with tempfile.TemporaryDirectory() as folder:
        sample, solution, picture = (Path(folder, file) for file in (name, "plan.sol", "plan.png"))
        kinds = ["csv", "xlsx", "html", *(["geojson", "gpx"] if name in ("deliveries.xlsx", "town.geojson") else [])]
        exports = [f"--export={Path(folder, f'plan.{kind}')}" for kind in kinds]
        bnp("sample", name, "--out", sample)
        report = bnp(
            "solve", sample, *options.split(), "--json", "-q", "--output", solution, "--plot", picture, *exports
        )
        result = json.loads(report)
        assert result["status"] == "optimal", result
        assert len(list(Path(folder).glob("plan.*"))) == 2 + len(kinds)
        bnp("check", sample, solution, *options.split())
    print(f"{name}: {result['status']} at {result['objective']}")
assert "solomon25" in bnp("data", "list")
