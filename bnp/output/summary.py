"""A result in a line, in plain words, and as a table for notebooks."""

from decimal import ROUND_FLOOR, Context
from math import ceil

from bnp.instances.wording import with_unit
from bnp.output.text import brief, counted, escaped, listed
from bnp.result_data import ResultData

_MAX_ROUTES = 30
_DIGITS = 7

MEANINGS = {
    "optimal": "proven: no solution costs less",
    "infeasible": "proven: there is no solution",
    "cutoff": "proven: no solution costs as little as the upper bound",
    "gap_limit": "stopped at the gap asked for",
    "time_limit": "stopped at the time limit",
    "node_limit": "stopped at the node limit",
    "memory_limit": "stopped at the memory limit",
    "interrupted": "stopped by Ctrl-C",
}


def headline(result: ResultData) -> str:
    parts = [result.status.replace("_", " ")]
    if result.objective is not None:
        parts.append(f"cost {_number(result.objective, result)}")
    if result.gap:
        parts.append(f"gap {result.gap:.2%}")
    if result.routes:
        parts.append(counted(len(result.routes), "route"))
    if result.unserved:
        parts.append(f"{len(result.unserved)} left out")
    return f"{result.instance}: {', '.join(parts)}"


def verdict(result: ResultData) -> str:
    """What the status, the bound and the gap mean for someone who has to use the routes."""
    plan, cost = "plan" if result.fixed is None else "plan with the fixed stops", _amount(result.objective, result)
    if result.status == "optimal":
        return f"This plan is proven to be the best: no {plan} costs less than its {cost}."
    if result.status == "infeasible":
        return f"It is proven that no {plan} meets all the rules" + (f": {result.reason}." if result.reason else ".")
    if result.status == "cutoff":
        return f"It is proven that no {plan} costs as little as the upper bound that was given."
    stopped = f"The search was {MEANINGS[result.status]}"
    if result.objective is None:
        bound = "" if result.lower_bound is None else f" No {plan} costs less than {_bound(result)}."
        return f"{stopped} before it found a plan.{bound}"
    found = f"This plan meets all the rules and costs {cost}, but is not proven to be the best."
    if result.lower_bound is None or result.gap is None:
        return f"{found} {stopped} before it could tell how much a better plan might save."
    bound = f"No {plan} costs less than {_bound(result)}"
    return f"{found} {stopped}. {bound}, so a better one could save at most {_share(result.gap)}."


def advice(result: ResultData) -> list[str]:
    """What to try. Any one of the verified changes is enough."""
    return [entry["text"] for entry in result.advice]


def facts(result: ResultData) -> list[tuple[str, str]]:
    """The figures behind the verdict, each with its name."""
    known = [
        ("Status", result.status.replace("_", " ")),
        ("Cost", _amount(result.objective, result)),
        ("Lower bound", _bound(result)),
        ("Gap", "" if result.gap is None else _share(result.gap)),
        ("Routes", str(len(result.routes) or "")),
        ("Left out", str(len(result.unserved) or "")),
    ]
    return [(name, text) for name, text in known if text]


def summary_html(result: ResultData) -> str:
    """One table with the bounds, the notes and the first routes. All text is escaped."""
    rows = [
        ("Not considered", listed(result.not_considered)),
        ("Reason", result.reason),
        *(("Try", text) for text in advice(result)),
        ("Lower bound", _number(result.lower_bound, result)),
        ("Root bound", _number(result.root_bound, result)),
        ("Nodes", f"{result.nodes:,}"),
        ("Seconds", f"{result.seconds:.2f}"),
        ("Rounding", result.rounding),
        *(("Note", note) for note in result.notes),
    ]
    routes = result.named_routes or result.routes
    for number, route in enumerate(routes[:_MAX_ROUTES], 1):
        stops = (f"{stop[0]}→{stop[1]}" if isinstance(stop, list) else str(stop) for stop in route)
        kind = f" ({result.route_vehicles[number - 1]})" if result.route_vehicles else ""
        rows.append((f"Route {number}{kind}", ", ".join(stops)))
    if len(routes) > _MAX_ROUTES:
        rows.append(("…", f"{len(routes) - _MAX_ROUTES} more routes"))
    left = 'style="text-align: left"'
    cells = (f"<th {left}>{escaped(name)}</th><td {left}>{escaped(text)}</td>" for name, text in rows if text)
    body = "".join(f"<tr>{row}</tr>" for row in cells)
    return f'<table><tr><th colspan="2" {left}>{escaped(headline(result))}</th></tr>{body}</table>'


def _number(value: float | None, result: ResultData) -> str | None:
    return None if value is None else with_unit(f"{value:.10g}", result.cost_unit)


def _amount(value: float | None, result: ResultData) -> str:
    return with_unit(brief(value, digits=_DIGITS), result.cost_unit)


def _bound(result: ResultData) -> str:
    """Rounded down, so that "no plan costs less" stays true. One that meets the cost is shown like the cost."""
    bound = result.lower_bound
    if bound is None or bound == result.objective:
        return _amount(bound, result)
    digits = max(_DIGITS, len(str(int(abs(bound)))))
    return _amount(float(Context(digits, ROUND_FLOOR).create_decimal(repr(float(bound)))), result)


def _share(gap: float) -> str:
    """Rounded up, so that "at most" stays true and a gap that is open never reads as none."""
    return f"{brief(ceil(round(gap * 10_000, 6)) / 100)}%"
