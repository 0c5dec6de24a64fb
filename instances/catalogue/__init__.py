"""The published benchmark sets: their conventions, their files and what is known about their optima."""

from bnp.instances.catalogue.days import DAY_SETS, day_files
from bnp.instances.catalogue.files import checksum, data_folder, fetch, is_present
from bnp.instances.catalogue.sets import SETS, BenchmarkSet, Entry, entries, paper_table

__all__ = [
    "DAY_SETS",
    "SETS",
    "BenchmarkSet",
    "Entry",
    "checksum",
    "data_folder",
    "day_files",
    "entries",
    "fetch",
    "is_present",
    "paper_table",
]
