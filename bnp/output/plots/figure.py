"""Chooses the panels of a picture, arranges them and saves it."""

import io
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from bnp.instances import CARP, ESPPCC, VRP, InputError, check_writable, write_whole
from bnp.instances.errors import FilePath
from bnp.output.planning import check_result, plan_of
from bnp.output.summary import headline
from bnp.output.text import printable
from bnp.result_data import ResultData

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FORMATS = (".png", ".svg", ".pdf")
_KINDS = ("overview", "routes", "streets", "schedule", "bounds")


def plot(
    instance: VRP | CARP | ESPPCC, result: ResultData, path: FilePath | None = None, kind: str | None = None
) -> "Figure":
    """Draws a result, and saves it if there is a ``path`` ending in ``.png``, ``.svg`` or ``.pdf``.

    ``kind`` is ``routes`` or ``streets`` for the map, ``schedule`` for service against the time windows, or ``bounds``
    for both bounds over time. The default, ``overview``, shows each of them that has something to show.
    """
    from bnp.output.plots.bounds import draw_bounds
    from bnp.output.plots.routes import draw_routes
    from bnp.output.plots.schedule import draw_schedule
    from bnp.output.plots.streets import draw_streets
    from bnp.output.plots.style import Picture

    if path is not None:
        check_plot_path(path)
    check_result(instance, result)
    if isinstance(instance, ESPPCC):
        instance = VRP(instance.distance)  # a tour is drawn like any route
        result = replace(result, problem=instance.problem)
    plan = plan_of(instance, result)
    panels = _panels(instance, result, kind or "overview")
    figure = Picture(figsize=(13, 7) if len(panels) > 1 else (8, 7), layout="constrained")
    figure.suptitle(printable(headline(result)), parse_math=False)
    mosaic = [[panels[0], panel] for panel in panels[1:]] or [panels]
    axes = figure.subplot_mosaic(
        mosaic,  # type: ignore[arg-type]
        width_ratios=(4, 3 if "schedule" in panels else 2)[: len(mosaic[0])],
        height_ratios=(5, 2)[: len(mosaic)],
    )
    if "map" in axes:
        (draw_streets if isinstance(instance, CARP) else draw_routes)(axes["map"], plan)
    if "schedule" in axes and isinstance(instance, VRP):
        draw_schedule(axes["schedule"], instance, plan)
    if "bounds" in axes:
        draw_bounds(axes["bounds"], result)
        if len(panels) < 3:
            axes["bounds"].set_box_aspect(0.7)
    if path is not None:
        buffer = io.BytesIO()
        figure.savefig(buffer, format=Path(path).suffix[1:].lower(), dpi=130)
        write_whole(path, buffer.getvalue())
    return figure


def check_plot_path(path: FilePath) -> None:
    """Raises ``InputError`` if no picture can be saved there."""
    if Path(path).suffix.lower() not in _FORMATS:
        raise InputError("the name of a picture must end in .png, .svg or .pdf", path=path)
    check_writable(path)


def _panels(instance: VRP | CARP, result: ResultData, kind: str) -> list[str]:
    if kind not in _KINDS:
        raise InputError(f"the kind of plot must be one of {', '.join(_KINDS)}, not {kind!r}")
    if kind == "schedule" and instance.problem != "vrptw":
        raise InputError("a schedule needs an instance with time windows")
    if kind != "overview":
        return ["map" if kind in ("routes", "streets") else kind]
    useful = {
        "map": True,
        "schedule": instance.problem == "vrptw" and bool(result.routes),
        "bounds": len(result.history) > 1,
    }
    return [panel for panel, shown in useful.items() if shown]
