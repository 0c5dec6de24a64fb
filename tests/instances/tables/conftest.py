import pytest


@pytest.fixture
def read_fleet(read_text, tmp_path):
    """Reads stops and a fleet from two texts."""

    def run(stops, fleet, **options):
        (tmp_path / "fleet.csv").write_text(fleet, encoding="utf-8")
        return read_text(stops, fleet=tmp_path / "fleet.csv", **options)

    return run
