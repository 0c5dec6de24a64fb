"""Small files of our own making, one for each kind of input."""

from pathlib import Path

from bnp.instances.errors import InputError, quoted

_FILES = ("vrptw.txt", "cvrp.vrp", "carp.dat", "customers.csv", "streets.csv", "town.geojson")


def sample(name: str) -> Path:
    """The path of ``vrptw.txt``, ``cvrp.vrp``, ``carp.dat``, ``customers.csv``, ``streets.csv`` or ``town.geojson``.

    The suffix may be left out. The two tables are meant to be read with ``capacity=40``, and the town with 2500.
    """
    for file in _FILES:
        if name in (file, Path(file).stem):
            return Path(__file__).with_name(file)
    raise InputError(f"there is no sample {quoted(name)}, only {', '.join(_FILES)}")
