"""A result in a few words, and as a table for notebooks."""

from html import escape

from bnp.result import Result

_MAX_ROUTES = 30


def headline(result: Result) -> str:
    parts = [result.status.replace("_", " ")]
    if result.objective is not None:
        parts.append(f"cost {_number(result.objective)}")
    if result.gap:
        parts.append(f"gap {result.gap:.2%}")
    if result.routes:
        parts.append(f"{len(result.routes)} route{'s' * (len(result.routes) > 1)}")
    return f"{result.instance}: {', '.join(parts)}"


def summary_html(result: Result) -> str:
    """One table with the bounds, the notes and the first routes. All text is escaped."""
    rows = [
        ("Reason", result.reason),
        ("Lower bound", _number(result.lower_bound)),
        ("Root bound", _number(result.root_bound)),
        ("Nodes", f"{result.nodes:,}"),
        ("Seconds", f"{result.seconds:.2f}"),
        ("Rounding", result.rounding),
        *(("Note", note) for note in result.notes),
    ]
    routes = result.named_routes or result.routes
    for number, route in enumerate(routes[:_MAX_ROUTES], 1):
        stops = (f"{stop[0]}→{stop[1]}" if isinstance(stop, list) else str(stop) for stop in route)
        rows.append((f"Route {number}", ", ".join(stops)))
    if len(routes) > _MAX_ROUTES:
        rows.append(("…", f"{len(routes) - _MAX_ROUTES} more routes"))
    left = 'style="text-align: left"'
    body = "".join(f"<tr><th {left}>{name}</th><td {left}>{escape(text)}</td></tr>" for name, text in rows if text)
    return f'<table><tr><th colspan="2" {left}>{escape(headline(result))}</th></tr>{body}</table>'


def _number(value: float | None) -> str | None:
    return None if value is None else f"{value:.10g}"
