"""The sets of generated delivery days. They are written to the cache as VRPLIB files, which other solvers read too."""

import math
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from bnp.instances import VRP, InputError, random_day
from bnp.instances.catalogue.files import cache_folder

DAY_SETS = {f"days{stops}": stops for stops in (20, 40, 80)}

_SEEDS = range(1, 21)


def day_files(set_name: str) -> list[Path]:
    folder, files = cache_folder().resolve() / set_name, []
    for seed in _SEEDS:
        day = random_day(DAY_SETS[set_name], seed)
        path, text = folder / f"{day.name}.vrp", "\n".join(_lines(day))
        try:
            if not path.is_file() or path.read_bytes() != text.encode():
                folder.mkdir(parents=True, exist_ok=True)
                path.write_bytes(text.encode())
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}; set BNP_CACHE to a folder that can be written") from error
        files.append(path)
    return files


def _lines(day: VRP) -> Iterator[str]:
    """The format lists single vehicles. One of each type for each stop is as good as any number."""
    assert day.coordinates is not None
    vehicles = [kind for kind in day.kinds for _ in day.customers]
    yield from (f"NAME: {day.name}", f"DIMENSION: {len(day.demand)}", f"VEHICLES: {len(vehicles)}")
    yield "EDGE_WEIGHT_TYPE: EUC_2D"
    if (longest := vehicles[0].max_duration) < math.inf:
        yield f"VEHICLES_MAX_DURATION: {longest:.0f}"
    yield from _section("NODE_COORD", day.coordinates)
    yield from _section("DEMAND", day.loads)
    yield from _section("TIME_WINDOW", day.hours)
    yield from _section("SERVICE_TIME", day.service)
    yield from _section("CAPACITY", (each.capacity for each in vehicles))
    yield from _section("VEHICLES_FIXED_COST", (each.fixed_cost for each in vehicles))
    yield from _section("VEHICLES_UNIT_DISTANCE_COST", (each.distance_cost for each in vehicles))
    yield from ("DEPOT_SECTION", "1", "-1", "EOF", "")


def _section(name: str, rows: Iterable[ArrayLike]) -> Iterator[str]:
    yield f"{name}_SECTION"
    for number, row in enumerate(rows, 1):
        yield " ".join(str(int(value)) for value in (number, *np.atleast_1d(row)))
