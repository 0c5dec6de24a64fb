"""The sheet to hand out: each route on a page of its own, with only what its driver needs."""

from collections.abc import Sequence

from bnp.instances import CARP
from bnp.output.exports.workbook.sheet import HEADER, Sheet, Style, width
from bnp.output.plan import Cell, Plan, Route
from bnp.output.wording import details, figure_titles, route_title, route_totals, street_name, unloading

_LINE: Style = {"bottom": 1, "bottom_color": "#C5CCD6"}
_TEXT: Style = {"align": "left", "text_wrap": True}
_WIDEST = 26


def write_drivers(sheet: Sheet, plan: Plan, routes: Sequence[Route]) -> None:
    """The sheet is locked, without a password, since an edit here would not be read back as one of the plan."""
    steps = [step for route in routes for step in route.steps]
    columns: list[tuple[str, list[Cell], Style]] = [
        ("#", [step.row["order"] for step in steps], {"align": "center"}),
        ("Street" if isinstance(plan.instance, CARP) else "Stop", [street_name(plan, step) for step in steps], _TEXT),
        ("Unload", [unloading(plan, step) for step in steps], _TEXT | {"bold": True}),
    ]
    for heading, title in figure_titles(plan).items():
        cells = [step.row[heading] for step in steps]
        columns.append((title, cells, sheet.figure_style(heading, cells)))
    columns.append(("Details", ["\n".join(details(plan, step)) for step in steps], _TEXT | {"indent": 1}))
    titles, values, styles = zip(*(each for each in columns if set(each[1]) - {"", None}), strict=True)
    sheet.set_widths([width(cells, title, _WIDEST) for title, cells in zip(titles, values, strict=True)])

    lines, row, starts = zip(*values, strict=True), 0, []
    for route in routes:
        starts.append(row)
        sheet.write_across(row, route_title(plan, route), {"bold": True, "font_size": 16})
        sheet.write_across(row + 1, route_totals(plan, route), {})
        sheet.write_row(row + 2, titles, [style | HEADER | {"is_time": False} for style in styles])
        for number, step in enumerate(route.steps, row + 3):
            shade = {} if step.serves else {"font_color": "#5A6472"}
            sheet.write_row(number, next(lines), [style | _LINE | shade for style in styles])
        row += len(route.steps) + 4
    sheet.break_pages(starts[1:])
    sheet.worksheet.hide_gridlines(2)
    sheet.worksheet.protect("", {"format_columns": True, "format_rows": True})
