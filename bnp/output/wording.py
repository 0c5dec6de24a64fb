"""Routes and their steps in a driver's words."""

from collections.abc import Iterator

from bnp.instances import CARP
from bnp.instances.wording import with_unit
from bnp.output.plan import Plan, Route, Row, Step
from bnp.output.text import brief, counted


def route_title(plan: Plan, route: Route) -> str:
    return f"Route {route.number}" + (f" ({route.kind.name})" if "vehicle" in plan.headings else "")


def short_heading(heading: str) -> str:
    """Of several loads, each is known by the user's own name for it."""
    name = heading.removeprefix("load ")
    return heading if name.isdigit() else name


def titled(plan: Plan, heading: str, title: str) -> str:
    """A column's title with its unit, as in ``distance (km)``."""
    unit = plan.unit(heading)
    return f"{title} ({unit})" if unit else title


def amount(plan: Plan, row: Row, heading: str) -> str:
    """A cell with its unit."""
    return with_unit(brief(row.get(heading)), plan.unit(heading))


def unloading(plan: Plan, step: Step) -> str:
    """As in ``3 Pallets, 960 kg``; empty where nothing is unloaded."""
    if isinstance(plan.instance, CARP):
        return ""
    return ", ".join(amount(plan, step.row, heading) for heading in plan.demands if step.row[heading])


def figure_titles(plan: Plan) -> dict[str, str]:
    """The columns of figures that a driver gets, by their headings."""
    titles = {"length": "Length", "arrival": "Arrive", "departure": "Leave"}
    titles = {heading: titled(plan, heading, title) for heading, title in titles.items()}
    carried = "Collected" if isinstance(plan.instance, CARP) else "On board"
    titles |= {
        load: carried if load == "load" else f"{plan.unit(load).removeprefix('of ')} left" for load in plan.loads
    }
    titles["distance"] = titled(plan, "distance", "Distance")
    return {heading: title for heading, title in titles.items() if heading in plan.headings}


def details(plan: Plan, step: Step) -> list[str]:
    """What else a driver should know at this step, line by line."""
    ours = _street_details(plan, step) if isinstance(plan.instance, CARP) else _stop_details(plan, step)
    first = " · ".join([*ours, *(["fixed"] if step.row.get("fixed") else [])])
    return [first, *other_details(step)] if first else other_details(step)


def other_details(step: Step) -> list[str]:
    return [f"{heading}: {text}" for heading, text in step.others.items() if text]


def route_totals(plan: Plan, route: Route) -> str:
    """As in ``4 stops, 07:35 to 11:20, load 9 of 10, distance 31.2 km``."""
    totals = plan.totals(route)
    if isinstance(plan.instance, CARP):
        streets = sum(step.serves and step.edge is not None for step in route.steps)
        junctions = sum(step.serves for step in route.steps) - streets
        served = [counted(count, noun) for count, noun in ((streets, "street"), (junctions, "junction")) if count]
        parts = [f"serves {' and '.join(served) or 'nothing'}"]
    else:
        parts = [counted(sum(step.serves for step in route.steps), "stop")]
    if "end" in totals:
        parts.append(f"{brief(totals['departure'])} to {amount(plan, totals, 'end')}")
    for load, capacity in zip(plan.loads, route.kind.capacity, strict=False):
        carried = brief(totals[load]) + (f" of {brief(capacity)}" if capacity < float("inf") else "")
        parts.append(f"{short_heading(load)} {with_unit(carried, plan.unit(load)) if load == 'load' else carried}")
    parts.append(f"distance {amount(plan, totals, 'distance')}")
    if totals["cost"] != totals["distance"]:
        parts.append(f"cost {brief(totals['cost'])}")
    return ", ".join(parts)


def instruction(plan: Plan, step: Step) -> str:
    """What to do at this step, in a sentence or two."""
    return _street_instruction(plan, step) if isinstance(plan.instance, CARP) else _stop_instruction(plan, step)


def street_name(plan: Plan, step: Step) -> str:
    """On a map, the junctions' numbers that stand in for a name would tell a driver nothing."""
    instance = plan.instance
    if isinstance(instance, CARP) and instance.geographic and instance.shapes and step.edge is not None:
        return (instance.edge_names and instance.edge_names[step.edge]) or "unnamed street"
    return step.name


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


def _street_instruction(plan: Plan, step: Step) -> str:
    name, turn = street_name(plan, step), step.row.get("turn")
    if step.edge is None:
        return f"Serve the junction {name}."
    first = "" if turn is None else "Go straight on. " if turn == "straight on" else f"Turn {turn}. "
    return first + (f"Serve {name}." if step.serves else f"Drive along {name} without serving.")


def _stop_instruction(plan: Plan, step: Step) -> str:
    row = step.row
    if row["stop"] == "left out":
        return f"Left out, at a cost of {brief(row.get('prize'))}."
    arrival, start, departure = (amount(plan, row, heading) for heading in ("arrival", "start", "departure"))
    if row["order"] == 0:
        return f"Leave {step.name}" + (f" at {departure}." if departure else ".")
    unload = f" Unload {goods}." if (goods := unloading(plan, step)) else ""
    if not arrival:
        return f"{'Serve' if step.serves else 'End at'} {step.name}.{unload}"
    waits = f", wait until {start}" if start and start != arrival else ""
    return f"Reach {step.name} at {arrival}{waits}" + (f", leave at {departure}." if departure else ".") + unload
