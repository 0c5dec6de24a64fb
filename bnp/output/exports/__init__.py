"""Files for planners and drivers: tables, maps and a page."""

from bnp.output.exports.formats import check_export, export

__all__ = ["check_export", "export"]
