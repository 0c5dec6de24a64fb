"""The plan as a workbook: numbers with their units, times that are times, and a route to a printed page."""

from bnp.output.exports.workbook.book import workbook

__all__ = ["workbook"]
