"""Checkpoints of format 1 still resume."""

import json
import shutil
from pathlib import Path

import pytest
from release.stored_instances import from_data

import bnp

HERE = Path(__file__).parent
OPTIONS = {"heuristics": False, "cuts": "none", "enumeration": 0}
RELEASE = HERE / "af705e4"
CASES = [json.loads(line) for line in (RELEASE / "checkpoints.jsonl").read_text().splitlines()]


@pytest.mark.parametrize(("sample", "preset"), [("carp.dat", "fast"), ("carp.dat", "paper"), ("cvrp.vrp", "paper")])
def test_a_stored_search_goes_on_to_the_optimum(sample, preset, tmp_path):
    """Each was stopped by a limit of one node, on a sample of the first release."""
    instance = bnp.read(HERE / "0.1.0" / "files" / sample)
    path = shutil.copy(HERE / "checkpoints" / f"{sample}.{preset}.bnp", tmp_path)
    stored = bnp.checkpoint_progress(path)
    assert (stored.nodes, stored.open_nodes) == (1, 2)
    result = bnp.solve(instance, preset=preset, checkpoint=path, **OPTIONS)
    assert (result.status, result.objective) == ("optimal", bnp.solve(instance).objective)
    assert result.nodes > 1 and stored.lower_bound <= result.objective


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_open_nodes_of_every_sort_go_on_to_the_optimum(case, tmp_path):
    """record_checkpoints.py says what each holds."""
    instance, keywords = from_data(case["instance"], RELEASE)
    path = shutil.copy(RELEASE / "checkpoints" / f"{case['name']}.bnp", tmp_path)
    stored = bnp.checkpoint_progress(path)
    assert (stored.nodes, stored.open_nodes) == (case["nodes"], case["open_nodes"])
    result = bnp.solve(instance, checkpoint=path, node_limit=2000, **case["options"], **keywords)
    assert (result.status, result.objective) == ("optimal", pytest.approx(case["optimum"]))
    assert all(lower <= result.objective + 1e-6 for _, lower, _ in result.history if lower is not None)
    assert bnp.checkpoint_progress(path).open_nodes == 0
