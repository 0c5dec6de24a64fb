"""A result as text for a terminal."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from bnp.instances import CARP, VRP
from bnp.instances.wording import with_unit
from bnp.output.plan import Plan, Route
from bnp.output.planning import plan_of
from bnp.output.summary import MEANINGS, advice
from bnp.output.text import brief_column, listed, one_line
from bnp.output.wording import route_title, route_totals, short_heading, street_name, titled
from bnp.result_data import ResultData


def result_text(result: ResultData, instance: Any = None) -> str:
    """The routes, and then the summary. With the instance, named stops get their times and loads."""
    lines = [*_routes(result, instance), *_summary(result, instance)]
    return "\n".join(map(one_line, lines))


def _routes(result: ResultData, instance: Any) -> Iterator[str]:
    if result.named_routes and isinstance(instance, VRP):
        plan = plan_of(instance, result)
        for route in plan.routes:
            yield from (*_timetable(plan, route), "")
    elif result.named_routes and isinstance(instance, CARP) and instance.shapes:
        plan = plan_of(instance, result)
        for route in plan.routes:
            # A map cuts a street at each junction, and has only numbers for those.
            names = (name for name, _ in groupby(street_name(plan, step) for step in route.steps if step.serves))
            yield f"{route_title(plan, route)}: {', '.join(map(_stop, names))}"
            yield from (f"   {route_totals(plan, route)}", "")
    elif result.routes:
        yield from (*_lists(result), "")


def _lists(result: ResultData) -> Iterator[str]:
    for place, route in enumerate(result.named_routes or result.routes):
        kind = f" ({result.route_vehicles[place]})" if result.route_vehicles else ""
        yield f"Route {place + 1}{kind}: " + (", " if result.named_routes else " ").join(map(_stop, route))
        if result.walks:
            yield "   walk: " + " > ".join(map(str, result.walks[place]))


def _timetable(plan: Plan, route: Route) -> Iterator[str]:
    """Names come last, so that a long one, or one in wide letters, moves no figure."""
    yield f"{route_title(plan, route)}: {', '.join(_stop(step.name) for step in route.steps if step.serves)}"
    waits = any(step.row.get("waiting") for step in route.steps)
    times = [each for each in ("arrival", *["start"] * waits, "departure") if each in plan.headings]
    titles = {each: titled(plan, each, each) for each in times}
    for demand, load in zip(plan.demands, plan.loads, strict=True):
        name = short_heading(load)
        titles |= {demand: titled(plan, demand, "unload") if name == "load" else f"unload {name}", load: "on board"}
    titles["distance"] = titled(plan, "distance", "distance")
    columns = [[title, *brief_column([step.row[each] for step in route.steps])] for each, title in titles.items()]
    widths = [max(map(len, column)) for column in columns]
    for *cells, name in zip(*columns, ["stop", *(step.name for step in route.steps)], strict=True):
        yield "   " + "  ".join([*map(str.rjust, cells, widths), name])


def _stop(stop: Any) -> str:
    """A customer, a street's name, or a street by its two ends."""
    if isinstance(stop, list | tuple) and len(stop) == 3:
        stop = f"{stop[0]}-{stop[1]}"
    return listed([stop])


def _summary(result: ResultData, instance: Any) -> Iterator[str]:
    def cost(value: float | None) -> str:
        return with_unit(number(value), None if value is None else result.cost_unit)

    labels = instance.labels if isinstance(instance, VRP) and result.named_routes is not None else None
    left_out = ", ".join(_stop(labels[each] if labels else each) for each in result.unserved)
    facts = [
        ("instance", f"{result.instance} ({result.problem.upper()})"),
        ("status", f"{result.status} ({MEANINGS[result.status]})"),
        ("", result.fixed is not None and "among the plans that keep the fixed stops"),
        ("", result.not_considered and f"not considered: {listed(result.not_considered)}"),
        ("reason", result.reason),
        *(("or" if index else "try", text) for index, text in enumerate(advice(result))),
        ("left out", left_out),
        ("objective", cost(result.objective)),
        ("lower bound", cost(result.lower_bound)),
        ("gap", percent(result.gap)),
        ("nodes", str(result.nodes)),
        ("seconds", f"{result.seconds:.2f}"),
        ("rounding", result.rounding),
        *(("note", note) for note in result.notes),
    ]
    return (f"{name:<12}{text}" for name, text in facts if text)


def number(value: float | None) -> str:
    return "-" if value is None else f"{value:.12g}"


def percent(fraction: float | None) -> str:
    return "-" if fraction is None else f"{100 * fraction:.2f}%"
