"""The frame of the page: the verdict, the map and the tables."""

from pathlib import Path
from string import Template

from bnp.output.drawing import Drawing
from bnp.output.exports.page.map import legend, map_svg
from bnp.output.exports.page.tables import dropped_section, left_out_section, route_buttons, route_section
from bnp.output.plan import Plan
from bnp.output.summary import facts, verdict
from bnp.output.text import escaped


def page(plan: Plan) -> str:
    result, drawing = plan.result, Drawing.of(plan.instance)
    remarks = [drawing.credit, drawing.estimated and "Places are estimated: the input has no coordinates."]
    sections = [route_section(plan, route) for route in plan.routes]
    return Template(_asset("page.html")).substitute(
        style=_asset("page.css"),
        script=_asset("page.js"),
        title=escaped(result.instance),
        status=escaped(result.status),
        verdict=escaped(verdict(result)),
        facts="".join(f"<div><dt>{name}</dt><dd>{escaped(text)}</dd></div>" for name, text in facts(result)),
        map=map_svg(plan, drawing),
        credit=escaped(" ".join(remark for remark in remarks if remark)),
        legend=legend(plan, drawing),
        buttons=route_buttons(plan),
        sections="\n".join([*sections, left_out_section(plan), dropped_section(drawing), _notes(result.notes)]),
    )


def _notes(notes: list[str]) -> str:
    items = "".join(f"<li>{escaped(note)}</li>" for note in notes)
    return f'<section class="aside"><h2>Notes</h2><ul>{items}</ul></section>' if notes else ""


def _asset(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")
