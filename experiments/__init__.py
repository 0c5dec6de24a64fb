"""Benchmark runs, reports on them, and the experiments of the papers."""

from bnp.experiments.papers import EXPERIMENTS, reproduce, write_pages
from bnp.experiments.reports.comparison import report, summarise
from bnp.experiments.reports.document import Report
from bnp.experiments.reports.table import Table
from bnp.experiments.runner.audit import FAILURES
from bnp.experiments.runner.job import Record
from bnp.experiments.runner.run import bench
from bnp.experiments.runner.store import load

__all__ = [
    "EXPERIMENTS",
    "FAILURES",
    "Record",
    "Report",
    "Table",
    "bench",
    "load",
    "report",
    "reproduce",
    "summarise",
    "write_pages",
]
