"""The page's tables. They are narrow enough for a phone: what has no column stands under the name."""

from bnp.instances import CARP
from bnp.output.drawing import Drawing, colour
from bnp.output.plan import Plan, Route, Step, tidy
from bnp.output.text import brief, brief_column, counted, escaped
from bnp.output.wording import (
    amount,
    details,
    figure_titles,
    instruction,
    other_details,
    route_title,
    route_totals,
    street_name,
    unloading,
)

_ARROWS = {
    "straight on": "↑",
    "slightly left": "↖",
    "left": "←",
    "sharply left": "↙",
    "back": "↓",
    "sharply right": "↘",
    "right": "→",
    "slightly right": "↗",
}


def route_buttons(plan: Plan) -> str:
    return "".join(
        f'<a href="#route-{route.number}" {_marks(route)} aria-label="Route {route.number}">{route.number}</a>'
        for route in plan.routes
    )


def route_section(plan: Plan, route: Route) -> str:
    title = f'<a href="#route-{route.number}" data-route="{route.number}">{escaped(route_title(plan, route))}</a>'
    heading = f"<h2>{title}</h2><p>{escaped(route_totals(plan, route))}</p>"
    figures = figure_titles(plan)
    head = _cells("th", ["#", "Street" if isinstance(plan.instance, CARP) else "Stop", *figures.values()])
    columns = [brief_column([step.row[each] for step in route.steps]) for each in figures]
    rows = "\n".join(_row(plan, step, cells) for step, *cells in zip(route.steps, *columns, strict=True))
    table = f'<div class="wide"><table><thead><tr>{head}</tr></thead><tbody>\n{rows}\n</tbody></table></div>'
    return f'<section class="route" id="route-{route.number}" {_marks(route)}>{heading}{table}</section>'


def left_out_section(plan: Plan) -> str:
    if not plan.left_out:
        return ""
    cells = (
        _name(step.name, other_details(step)) + _cells("td", [brief(step.row.get("prize"))]) for step in plan.left_out
    )
    rows = "".join(f"<tr>{row}</tr>" for row in cells)
    table = f'<table><thead><tr><th class="name">Customer</th><th>Price</th></tr></thead><tbody>{rows}</tbody></table>'
    about = "No route serves these customers. The price of leaving each one out is part of the cost."
    return f'<section class="aside" id="left-out"><h2>Left out</h2><p>{about}</p>{table}</section>'


def dropped_section(plan: Plan, drawing: Drawing) -> str:
    if not drawing.dropped:
        return ""
    length = amount(plan, {"length": tidy(sum(street.length for street in drawing.dropped))}, "length")
    about = (
        f"A vehicle cannot reach or cannot leave {counted(len(drawing.dropped), 'street')}, of length {length} in all."
    )
    names = ", ".join(sorted({street.name for street in drawing.dropped} - {""}))
    about += " No route serves them." + (f" Among them: {escaped(names)}." if names else "")
    return f'<section class="aside" id="dropped"><h2>Dropped streets</h2><p>{about}</p></section>'


def _marks(route: Route) -> str:
    return f'data-route="{route.number}" style="--colour:{colour(route.number)}"'


def _row(plan: Plan, step: Step, figures: list[str]) -> str:
    arrow = _ARROWS.get(str(step.row.get("turn")), "")
    cells = f"<td>{step.row['order']}</td>" + _name(
        street_name(plan, step), details(plan, step), arrow, unloading(plan, step)
    )
    cells += _cells("td", figures)
    idle = "" if step.serves else ' class="idle"'
    return f'<tr{idle} data-instruction="{escaped(instruction(plan, step))}">{cells}</tr>'


def _name(name: str, remarks: list[str], arrow: str = "", goods: str = "") -> str:
    below = f'<small class="unload">Unload {escaped(goods)}</small>' if goods else ""
    below += "".join(f"<small>{escaped(remark)}</small>" for remark in remarks)
    before = f'<i aria-hidden="true">{arrow}</i>' if arrow else ""
    return f'<td class="name">{before}<b>{escaped(name)}</b>{below}</td>'


def _cells(tag: str, texts: list[str]) -> str:
    return "".join(f"<{tag}>{escaped(text)}</{tag}>" for text in texts)
