"""One script for each table or figure of the papers; docs/reproducing.md says what must match."""

from bnp.experiments.papers.pages import write_pages
from bnp.experiments.papers.registry import EXPERIMENTS, reproduce

__all__ = ["EXPERIMENTS", "reproduce", "write_pages"]
