"""Small files of our own making, one for each kind of input."""

from pathlib import Path

from bnp.instances.errors import InputError, quoted

# What each holds, and the options that it is meant to be solved with.
SAMPLES = {
    "deliveries.xlsx": ("a planner's workbook of stops", "--capacity 16 --speed 30"),
    "fleet.xlsx": ("orders for vans and trucks from two depots", "--speed 30"),
    "town.geojson": ("a map with one-way streets", "--capacity 2500"),
    "customers.csv": ("a table of customers", "--capacity 40"),
    "streets.csv": ("a table of streets", "--capacity 40"),
    "vrptw.txt": ("customers with time windows, in Solomon's format", ""),
    "cvrp.vrp": ("customers with demands, in the TSPLIB format", ""),
    "carp.dat": ("streets, in the CARPLIB format", ""),
}


def sample(name: str) -> Path:
    """The path of a file that ``bnp sample`` lists, such as ``deliveries.xlsx``. The suffix may be left out."""
    for file in SAMPLES:
        if name in (file, Path(file).stem):
            return Path(__file__).with_name(file)
    raise InputError(f"there is no sample {quoted(name)}, only {', '.join(SAMPLES)}")
