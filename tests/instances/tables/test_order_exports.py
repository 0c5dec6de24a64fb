"""Made-up exports of order systems in several languages. Their many other columns are no rules."""

from pathlib import Path

import pytest

import bnp

FOLDER = Path(__file__).with_name("exports")
FLEET = FOLDER / "fleet.csv"


@pytest.mark.parametrize("path", sorted(set(FOLDER.glob("*.csv")) - {FLEET}), ids=lambda path: path.stem)
@pytest.mark.parametrize("vehicles", [{"capacity": 8}, {"fleet": FLEET}], ids=["capacity", "fleet"])
def test_an_export_is_planned(path, vehicles):
    speed = {"speed": 30} if "08:00-12:00" in (text := path.read_text(encoding="utf-8")) or ";von;" in text else {}
    instance = bnp.read(path, **vehicles, **speed)
    assert instance.demand.tolist() == [0, 3, 4, 5]
    assert set(instance.columns) <= set(instance.not_considered)
    # The first and the last order go to one address and fill a van.
    assert bnp.solve(instance).objective == pytest.approx(2 * instance.distance[0, 1:3].sum())
