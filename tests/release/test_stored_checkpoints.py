"""Checkpoints of format 1 still resume. Each was stopped by a limit of one node, on a sample of the first release."""

import shutil
from pathlib import Path

import pytest

import bnp

HERE = Path(__file__).parent
OPTIONS = {"heuristics": False, "cuts": "none", "enumeration": 0}


@pytest.mark.parametrize(("sample", "preset"), [("carp.dat", "fast"), ("carp.dat", "paper"), ("cvrp.vrp", "paper")])
def test_a_stored_search_goes_on_to_the_optimum(sample, preset, tmp_path):
    instance = bnp.read(HERE / "0.1.0" / "files" / sample)
    path = shutil.copy(HERE / "checkpoints" / f"{sample}.{preset}.bnp", tmp_path)
    stored = bnp.checkpoint_progress(path)
    assert (stored.nodes, stored.open_nodes) == (1, 2)
    result = bnp.solve(instance, preset=preset, checkpoint=path, **OPTIONS)
    assert (result.status, result.objective) == ("optimal", bnp.solve(instance).objective)
    assert result.nodes > 1 and stored.lower_bound <= result.objective
