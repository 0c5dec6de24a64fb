"""The sheets for a planner: the table, a row for each route, and how good the routes are."""

import io
from collections.abc import Sequence
from itertools import accumulate

from bnp.output.exports.workbook.drivers import write_drivers
from bnp.output.exports.workbook.sheet import HEADER, Sheet, Style, width
from bnp.output.plan import MOMENTS, Cell, Plan, Row
from bnp.output.summary import advice, facts, verdict
from bnp.output.text import listed

_SUMMARY_WIDTH = 80
_POSITION_WIDTH = 9
_MOST_UPRIGHT_WIDTH = 100  # characters; an upright page holds a longer route
_HEADER_HEIGHT = 44  # points: two lines, and the buttons of the filter below them


def workbook(plan: Plan) -> bytes:
    from xlsxwriter import Workbook

    content, driven = io.BytesIO(), [route for route in plan.routes if route.steps]
    with Workbook(content, {"in_memory": True}) as book:
        table = Sheet(book, "Plan", plan)
        _write_table(table, plan, plan.all_headings, plan.rows(), plan.headings)
        ends = list(accumulate((len(route.steps) for route in driven), initial=1))[1:]
        table.break_pages(ends if plan.left_out else ends[:-1])
        if totals := [plan.totals(route) for route in driven]:
            _write_table(Sheet(book, "Routes", plan), plan, list(totals[0]), totals, list(totals[0]))
        summary = Sheet(book, "Summary", plan)
        _write_summary(summary, plan)
        if driven:
            write_drivers(Sheet(book, "Drivers", plan), plan, driven)
        else:
            summary.worksheet.activate()
    return content.getvalue()


def _write_table(sheet: Sheet, plan: Plan, headings: Sequence[str], rows: Sequence[Row], ours: Sequence[str]) -> None:
    """The columns that are not ``ours`` hold the user's own text."""
    columns = [_column(sheet, plan, heading, [row[heading] for row in rows], ours) for heading in headings]
    styles, widths = zip(*columns, strict=True)
    sheet.set_widths(widths)
    sheet.write_row(
        0, headings, [HEADER | {"align": style["align"], "indent": style.get("indent", 0)} for style in styles]
    )
    sheet.worksheet.set_row(0, _HEADER_HEIGHT)
    for number, row in enumerate(rows, 1):
        sheet.write_row(number, list(row.values()), styles)
    sheet.worksheet.freeze_panes(1, 0)
    sheet.worksheet.autofilter(0, 0, len(rows), len(headings) - 1)
    sheet.worksheet.repeat_rows(0)
    if sum(widths) > _MOST_UPRIGHT_WIDTH:
        sheet.worksheet.set_landscape()


def _column(sheet: Sheet, plan: Plan, heading: str, cells: Sequence[Cell], ours: Sequence[str]) -> tuple[Style, int]:
    is_time = heading in MOMENTS and heading in ours
    if not is_time and not any(isinstance(cell, int | float) for cell in cells):
        return {"align": "left", "indent": 1, "text_wrap": True, "bold": heading == "name"}, width(cells, heading) + 1
    if heading in ("latitude", "longitude", "x", "y"):
        return {"align": "center"}, _POSITION_WIDTH
    if heading in ("route", "order", "from", "to"):
        return {"align": "center"}, width(cells, heading)
    unit = plan.unit(heading)
    unit = "" if heading.endswith(unit.removeprefix("of load")) else unit
    return sheet.figure_style(heading, cells, unit), max(width([], heading), width(cells) + len(unit))


def _write_summary(sheet: Sheet, plan: Plan) -> None:
    result = plan.result
    status, *figures = facts(result)
    lines = [("Instance", result.instance), ("Verdict", verdict(result)), status]
    lines += [("Not considered", listed(result.not_considered)), *figures]
    lines += [*(("Try", text) for text in advice(result)), *(("Note", note) for note in result.notes)]
    lines.append(("Map data", getattr(plan.instance, "credit", None) or ""))
    sheet.set_widths([width([name for name, _ in lines]), _SUMMARY_WIDTH])
    for row, line in enumerate(line for line in lines if line[1]):
        sheet.write_row(row, line, [{"bold": True}, {"text_wrap": True}])
