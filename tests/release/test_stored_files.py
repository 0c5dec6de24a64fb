"""What a release stored still opens, with nothing lost."""

import json
import shutil
import tomllib
from pathlib import Path

import pytest

import bnp
from bnp import experiments
from bnp.cli import main

HERE = Path(__file__).parent
RELEASES = "0.1.0", "af705e4"
SAMPLES = {
    "carp.dat": {},
    "cvrp.vrp": {},
    "vrptw.txt": {},
    "customers.csv": {"capacity": 40},
    "streets.csv": {"capacity": 40},
    "deliveries.xlsx": {"capacity": 16, "speed": 30},
    "fleet.xlsx": {"speed": 30},
    "town.geojson": {"capacity": 2500},
}
FILES = [path for path in sorted(HERE.glob("*/files/*")) if path.name in SAMPLES]


@pytest.fixture(params=RELEASES)
def folder(request):
    return HERE / request.param / "files"


@pytest.fixture(params=FILES, ids=lambda path: f"{path.parents[1].name}-{path.name}")
def sample(request):
    """An instance, its stored result, and its file."""
    path = request.param
    return bnp.read(path, **SAMPLES[path.name]), json.loads(path.with_suffix(".json").read_text()), path


def test_a_result_opens_whole(sample):
    instance, stored, _ = sample
    result = bnp.Result.from_dict(stored)
    again = result.to_dict()
    assert {name: again[name] for name in stored} == stored
    assert bnp.check(instance, result.routes, result.walks, result.route_vehicles).cost == pytest.approx(
        stored["objective"]
    )


@pytest.mark.parametrize("suffix", [".sol", ".json"])
def test_a_solution_is_read_and_passes_the_check(sample, suffix):
    instance, stored, path = sample
    solution = bnp.read_solution(path.with_suffix(suffix), instance)
    assert (solution.walks, solution.cost) == (stored["walks"], stored["objective"])
    if stored.get("route_vehicles") and suffix == ".sol":  # it has a line for each vehicle, in the fleet's order
        assert sorted(filter(None, solution.routes)) == sorted(stored["routes"])
    else:
        assert solution.routes == stored["routes"]
    assert bnp.check(instance, solution.routes, solution.walks, solution.route_vehicles).feasible


def test_a_stored_run_can_be_repeated_and_keeps_its_fields(sample):
    instance, stored, path = sample
    result = bnp.solve(instance, initial=path.with_suffix(".sol"), **stored["settings"]).to_dict()
    assert (result["status"], result["objective"]) == ("optimal", pytest.approx(stored["objective"]))
    assert (result["instance"], result["problem"]) == (stored["instance"], stored["problem"])
    assert result.keys() >= stored.keys() and result["stats"].keys() >= stored["stats"].keys()


@pytest.mark.parametrize("preset", ["fast", "paper"])
def test_a_file_with_every_setting_is_read(folder, preset):
    path = folder / f"{preset}.toml"
    stored, now = tomllib.loads(path.read_text()), bnp.Settings.make(config=path).to_dict()
    assert {name: now.get(name, value) for name, value in stored.items()} == stored
    result = bnp.solve(bnp.read(folder / "carp.dat"), config=path)
    assert result.objective == json.loads((folder / "carp.json").read_text())["objective"]


def test_a_benchmark_folder_is_loaded_reported_and_resumed(folder, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(folder, tmp_path / "files"))
    before = Path("bench/results.jsonl").read_text()
    assert experiments.load("bench") == [json.loads(line) for line in before.splitlines()]
    assert main(["report", "bench"]) == 0
    assert all(name in Path("bench/report/instances.csv").read_text() for name in ("fast", "paper", "carp", "vrptw"))
    assert main(["bench", "carp.dat", "vrptw.txt", "--config", "bench.toml", "--out", "bench"]) == 0
    assert Path("bench/results.jsonl").read_text() == before
