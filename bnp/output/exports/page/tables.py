"""The page's tables. They are narrow enough for a phone: what has no column stands under the name."""

from collections.abc import Iterator

from bnp.instances import CARP
from bnp.output.drawing import Drawing, colour
from bnp.output.plan import Plan, Route, Step, tidy
from bnp.output.text import brief, brief_column, counted, escaped
from bnp.output.wording import (
    amount,
    instruction,
    route_title,
    route_totals,
    short_heading,
    street_name,
    titled,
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
    figures = _figures(plan)
    head = _cells("th", ["#", "Street" if isinstance(plan.instance, CARP) else "Stop", *figures.values()])
    columns = [brief_column([step.row[each] for step in route.steps]) for each in figures]
    rows = "\n".join(_row(plan, step, cells) for step, *cells in zip(route.steps, *columns, strict=True))
    table = f'<div class="wide"><table><thead><tr>{head}</tr></thead><tbody>\n{rows}\n</tbody></table></div>'
    return f'<section class="route" id="route-{route.number}" {_marks(route)}>{heading}{table}</section>'


def left_out_section(plan: Plan) -> str:
    if not plan.left_out:
        return ""
    cells = (_name(step.name, _others(step)) + _cells("td", [brief(step.row.get("prize"))]) for step in plan.left_out)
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


def _figures(plan: Plan) -> dict[str, str]:
    """The columns after the name, with their titles."""
    titles = {"length": "Length", "arrival": "Arrive", "departure": "Leave"}
    titles = {heading: titled(plan, heading, title) for heading, title in titles.items()}
    carried = "Collected" if isinstance(plan.instance, CARP) else "On board"
    titles |= {load: carried if load == "load" else f"{short_heading(load)} on board" for load in plan.loads}
    titles["distance"] = titled(plan, "distance", "Distance")
    return {heading: title for heading, title in titles.items() if heading in plan.headings}


def _row(plan: Plan, step: Step, figures: list[str]) -> str:
    if isinstance(plan.instance, CARP):
        arrow = _ARROWS.get(str(step.row.get("turn")), "")
        name, details = street_name(plan, step), [" · ".join(_street_details(plan, step)), *_others(step)]
    else:
        arrow, name, details = "", step.name, [" · ".join(_stop_details(plan, step)), *_others(step)]
    cells = f"<td>{step.row['order']}</td>" + _name(
        name, details, arrow, "" if isinstance(plan.instance, CARP) else unloading(plan, step)
    )
    cells += _cells("td", figures)
    idle = "" if step.serves else ' class="idle"'
    return f'<tr{idle} data-instruction="{escaped(instruction(plan, step))}">{cells}</tr>'


def _street_details(plan: Plan, step: Step) -> Iterator[str]:
    if step.row.get("turn"):
        yield str(step.row["turn"])
    yield "serve the junction" if step.edge is None else "serve" if step.serves else "drive only"
    if step.edge is not None and not (isinstance(plan.instance, CARP) and plan.instance.shapes):
        yield f"{step.row['from']} to {step.row['to']}"


def _stop_details(plan: Plan, step: Step) -> Iterator[str]:
    ready, due, arrival, start = (amount(plan, step.row, heading) for heading in ("ready", "due", "arrival", "start"))
    if step.serves and due:
        yield f"open {ready} to {due}"
    if arrival and start and arrival != start:
        yield f"wait until {start}"
    if step.row.get("fixed"):
        yield "fixed"


def _others(step: Step) -> list[str]:
    return [f"{heading}: {text}" for heading, text in step.others.items() if text]


def _name(name: str, details: list[str], arrow: str = "", goods: str = "") -> str:
    below = f'<small class="unload">Unload {escaped(goods)}</small>' if goods else ""
    below += "".join(f"<small>{escaped(detail)}</small>" for detail in details if detail)
    before = f'<i aria-hidden="true">{arrow}</i>' if arrow else ""
    return f'<td class="name">{before}<b>{escaped(name)}</b>{below}</td>'


def _cells(tag: str, texts: list[str]) -> str:
    return "".join(f"<{tag}>{escaped(text)}</{tag}>" for text in texts)
