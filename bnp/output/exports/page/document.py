"""The frame of the page: the verdict, the map and the tables."""

from pathlib import Path
from string import Template

from bnp.output.drawing import Drawing
from bnp.output.exports.page.map import legend, map_svg
from bnp.output.exports.page.tables import dropped_section, left_out_section, route_buttons, route_section
from bnp.output.plan import Plan
from bnp.output.summary import advice, facts, verdict
from bnp.output.text import escaped, listed
from bnp.result_data import ResultData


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
        caveats=_caveats(result),
        facts="".join(f"<div><dt>{name}</dt><dd>{escaped(text)}</dd></div>" for name, text in facts(result)),
        map=map_svg(plan, drawing),
        credit=escaped(" ".join(remark for remark in remarks if remark)),
        legend=legend(plan, drawing),
        buttons=route_buttons(plan),
        sections="\n".join([*sections, left_out_section(plan), dropped_section(plan, drawing), _notes(result.notes)]),
    )


def _caveats(result: ResultData) -> str:
    """What belongs with the verdict: what played no part in it, and what to try if there is no plan."""
    ignored = f'<p id="not-considered"><b>Not considered:</b> {escaped(listed(result.not_considered))}</p>'
    items = "".join(f"<li>{escaped(text)}</li>" for text in advice(result))
    to_try = f'<div id="advice"><h2>Try one of these</h2><ul>{items}</ul></div>'
    return (ignored if result.not_considered else "") + (to_try if items else "")


def _notes(notes: list[str]) -> str:
    items = "".join(f"<li>{escaped(note)}</li>" for note in notes)
    return f'<section class="aside"><h2>Notes</h2><ul>{items}</ul></section>' if notes else ""


def _asset(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")
