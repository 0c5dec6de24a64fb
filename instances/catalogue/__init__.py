"""The published benchmark sets: their conventions, their files and what is known about their optima."""

from bnp.instances.catalogue.files import checksum, data_folder, fetch, is_present
from bnp.instances.catalogue.sets import SETS, BenchmarkSet, Entry, entries, paper_table

__all__ = ["SETS", "BenchmarkSet", "Entry", "checksum", "data_folder", "entries", "fetch", "is_present", "paper_table"]
