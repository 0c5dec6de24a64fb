"""Records what a release offers and stores, for the tests beside this file.

Run it with a Python that has the release installed: ``python record.py RELEASE_CHECKOUT NEW_FOLDER``.
Names, pages and examples that the first release's record has too are left out.
"""

import json
import os
import pkgutil
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import bnp

sys.path.append(str(Path(__file__).resolve().parents[1]))

from doc_examples import examples
from surface import commands, members

# What the manual shows, though no `__all__` lists it.
SHOWN = {"bnp.shortest_path": ["solve_path"], "bnp.testing": ["PricerFailure", "check_pricer"]}
PRIVATE = ("bnp.__main__", "bnp.engine", "bnp.scip")
SAMPLES = {
    "carp.dat": [],
    "cvrp.vrp": [],
    "vrptw.txt": [],
    "customers.csv": ["--capacity=40"],
    "streets.csv": ["--capacity=40"],
    "deliveries.xlsx": ["--capacity=16", "--speed=30"],
    "fleet.xlsx": ["--speed=30"],
    "town.geojson": ["--capacity=2500"],
}
FIRST = Path(__file__).resolve().with_name("0.1.0")


def record_surface():
    modules = ["bnp", *(found.name for found in pkgutil.walk_packages(bnp.__path__, "bnp."))]
    lines = []
    for path in sorted(path for path in modules if not path.startswith(PRIVATE)):
        module = import_module(path)
        for name in getattr(module, "__all__", SHOWN.get(path, [])):
            lines += [{"module": path, "name": each, "parameters": p} for each, p in members(module, name)]
    write_lines("names.jsonl", only_new("names.jsonl", lines))
    write_lines("commands.jsonl", [{"command": words, "parameter": each} for words, each in commands()])


def record_programs(checkout):
    shutil.copytree(checkout / "examples", "examples", ignore=shutil.ignore_patterns("__pycache__"))
    for script in Path("examples").iterdir():
        if (FIRST / script).exists() and (FIRST / script).read_bytes() == script.read_bytes():
            script.unlink()
    pages = [checkout / "README.md", *sorted((checkout / "docs").rglob("*.md"))]
    lines = [{"page": page.stem, "examples": list(examples(page))} for page in pages]
    write_lines("manual.jsonl", only_new("manual.jsonl", [line for line in lines if line["examples"]]))


def record_files():
    Path("files").mkdir()
    os.chdir("files")
    for name, options in SAMPLES.items():
        run("sample", name)
        stem = Path(name).stem
        Path(f"{stem}.json").write_text(run("solve", name, *options, "--json", "--output", f"{stem}.sol"))
    for preset in ("fast", "paper"):
        settings = bnp.Settings.make(preset).to_dict()
        lines = [f"{name} = {json.dumps(value)}\n" for name, value in settings.items() if value is not None]
        Path(f"{preset}.toml").write_text("".join(lines))
    Path("bench.toml").write_text('time_limit = 60\n\n[fast]\n\n[paper]\npreset = "paper"\nsmoothing = false\n')
    run("bench", "carp.dat", "vrptw.txt", "--config", "bench.toml", "--out", "bench")
    records = map(json.loads, Path("bench/results.jsonl").read_text().splitlines())
    write_lines("bench/results.jsonl", [record | {"host": "laptop"} for record in records])


def run(*words):
    return subprocess.check_output([sys.executable, "-m", "bnp", *words], text=True)


def only_new(name, lines):
    known = set((FIRST / name).read_text().splitlines())
    return [line for line in lines if json.dumps(line) not in known]


def write_lines(path, lines):
    Path(path).write_text("".join(f"{json.dumps(line)}\n" for line in lines))


if __name__ == "__main__":
    checkout, folder = (Path(word).resolve() for word in sys.argv[1:])
    folder.mkdir()
    os.chdir(folder)
    record_surface()
    record_programs(checkout)
    record_files()
