import numpy as np
import pytest

from bnp.instances import read


@pytest.fixture
def read_text(tmp_path):
    """Reads an instance from text or bytes."""

    def run(content, **options):
        path = tmp_path / "input.txt"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read(path, **options)

    return run


@pytest.fixture(scope="session")
def data_of():
    """An instance's fields as plain values, apart from its names and notes."""

    def run(instance):
        fields = {name: value for name, value in vars(instance).items() if name not in ("name", "load_names", "notes")}
        return {name: value.tolist() if isinstance(value, np.ndarray) else value for name, value in fields.items()}

    return run
