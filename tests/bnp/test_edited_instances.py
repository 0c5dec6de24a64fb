"""A checkpoint proves nothing about an instance that was edited after it was saved."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest

import bnp

FORMAT_1 = Path(__file__).parents[1] / "release" / "checkpoints" / "three-kinds.bnp"


def far_village(hired=8, **fields):
    """A hired truck of 16 can bring all four orders at once."""
    kinds = [("van", 8, 10), ("hired", hired, 20), ("truck", 16, 500)]
    vehicles = [bnp.Vehicle(name, capacity=capacity, fixed_cost=cost) for name, capacity, cost in kinds]
    points = [(0, 0), *((100 + step, 0) for step in range(4))]
    return bnp.VRP.from_coordinates(points, [0, 4, 4, 4, 4], vehicles=vehicles, **fields)


@pytest.mark.parametrize(
    "edited",
    [
        far_village(16),
        far_village(9),  # no route changes, but it is another fleet
        far_village(fleet="1:"),
        far_village(service=1),
        far_village(allowed={1: ["van", "truck"]}),
    ],
    ids=["capacity", "idle capacity", "fleet", "service", "allowed"],
)
def test_an_edit_of_any_rule_is_refused(edited, tmp_path):
    assert bnp.solve(far_village(), checkpoint=tmp_path / "saved").objective == 428
    with pytest.raises(bnp.InputError, match="another instance"):
        bnp.solve(edited, checkpoint=tmp_path / "saved")


def test_new_names_are_no_edit(tmp_path):
    first = bnp.solve(far_village(), checkpoint=tmp_path / "saved")
    again = bnp.solve(replace(far_village(), name="Monday", labels="ODCBA"), checkpoint=tmp_path / "saved")
    assert (again.status, again.objective, again.nodes) == ("optimal", 428, first.nodes)


@pytest.mark.parametrize(("hired", "optimum"), [(8, 428), (16, 226)])
def test_format_1_cannot_tell_the_kinds_apart_so_only_its_routes_are_used(hired, optimum, tmp_path):
    path = shutil.copy(FORMAT_1, tmp_path)
    result = bnp.solve(far_village(hired), checkpoint=path)
    assert (result.status, result.objective, result.history[0][2]) == ("optimal", optimum, 428)
    assert any("not its bounds" in note for note in result.notes)
    assert bnp.checkpoint_progress(path).objective == optimum
