"""Prints the oldest release that pyproject.toml allows of each requirement of ``build``, ``run`` or an extra."""

import re
import sys
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())
groups = {
    "build": project["build-system"]["requires"],
    "run": project["project"]["dependencies"],
    **project["project"]["optional-dependencies"],
}
for group in sys.argv[1:]:
    for requirement in groups[group]:
        if not (oldest := re.match(r"([^>]+)>=([\d.]+)", requirement)):
            sys.exit(f"{requirement} states no minimum version")
        print(f"{oldest[1]}=={oldest[2]}")
