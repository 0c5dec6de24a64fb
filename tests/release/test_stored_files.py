"""What a release stored still opens, with nothing lost."""

import json
import shutil
import tomllib
from pathlib import Path

import pytest

import bnp
from bnp import experiments
from bnp.cli import main

STORED = Path(__file__).with_name("0.1.0") / "files"
SAMPLES = {"carp.dat": None, "cvrp.vrp": None, "vrptw.txt": None, "customers.csv": 40, "streets.csv": 40}


@pytest.fixture(params=SAMPLES)
def sample(request):
    """An instance, its stored result, and its file."""
    path = STORED / request.param
    return bnp.read(path, capacity=SAMPLES[path.name]), json.loads(path.with_suffix(".json").read_text()), path


def test_a_result_opens_whole(sample):
    instance, stored, _ = sample
    result = bnp.Result.from_dict(stored)
    again = result.to_dict()
    assert {name: again[name] for name in stored} == stored
    assert bnp.check(instance, result.routes, result.walks).cost == pytest.approx(stored["objective"])


@pytest.mark.parametrize("suffix", [".sol", ".json"])
def test_a_solution_is_read_and_passes_the_check(sample, suffix):
    instance, stored, path = sample
    solution = bnp.read_solution(path.with_suffix(suffix), instance)
    assert (solution.routes, solution.walks, solution.cost) == (stored["routes"], stored["walks"], stored["objective"])
    assert bnp.check(instance, solution.routes, solution.walks).feasible


def test_a_stored_run_can_be_repeated_and_keeps_its_fields(sample):
    instance, stored, path = sample
    result = bnp.solve(instance, initial=path.with_suffix(".sol"), **stored["settings"]).to_dict()
    assert (result["status"], result["objective"]) == ("optimal", pytest.approx(stored["objective"]))
    assert (result["instance"], result["problem"]) == (stored["instance"], stored["problem"])
    assert result.keys() >= stored.keys() and result["stats"].keys() >= stored["stats"].keys()


@pytest.mark.parametrize("preset", ["fast", "paper"])
def test_a_file_with_every_setting_is_read(preset):
    path = STORED / f"{preset}.toml"
    stored, now = tomllib.loads(path.read_text()), bnp.Settings.make(config=path).to_dict()
    assert {name: now.get(name, value) for name, value in stored.items()} == stored
    result = bnp.solve(bnp.read(STORED / "carp.dat"), config=path)
    assert result.objective == json.loads((STORED / "carp.json").read_text())["objective"]


def test_a_benchmark_folder_is_loaded_reported_and_resumed(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(STORED, tmp_path / "files"))
    before = Path("bench/results.jsonl").read_text()
    assert experiments.load("bench") == [json.loads(line) for line in before.splitlines()]
    assert main(["report", "bench"]) == 0
    assert all(name in Path("bench/report/instances.csv").read_text() for name in ("fast", "paper", "carp", "vrptw"))
    assert main(["bench", "carp.dat", "vrptw.txt", "--config", "bench.toml", "--out", "bench"]) == 0
    assert Path("bench/results.jsonl").read_text() == before
