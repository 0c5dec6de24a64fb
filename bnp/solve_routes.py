"""``bnp.solve``: from an instance and options to a result."""

import os
import time
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

from pyscipopt import Model

from bnp import plugins
from bnp.engine.observers import NodeRecord, Observers, Round
from bnp.instances import CARP, VRP, Fleet, InputError
from bnp.instances.model.fleet import FleetLike
from bnp.instances.output import check_not_input, write_whole
from bnp.instances.reader import KEYWORDS, read_if_source
from bnp.instances.wording import cost_unit, time_unit
from bnp.master.builtin import tasks_of
from bnp.output.files import Files
from bnp.replanning.restriction import Restriction
from bnp.replanning.start import Initial, OldRoute, Start
from bnp.result import Progress, Result
from bnp.run.checkpoint.keeper import Keeper
from bnp.run.final_result import name_of
from bnp.run.limits import sigterm_as_ctrl_c, watched
from bnp.run.node_log import NodeLog, read_replay
from bnp.run.solve_run import RunOptions, SolveRun
from bnp.run.solver_spec import SolverSpec
from bnp.run.workers.worker_options import WorkerOptions
from bnp.scip import parameters
from bnp.scip.scip_search import ScipOptions
from bnp.settings import Settings

FilePath = str | os.PathLike[str]
_PLUGINS = ("pricer", "separators", "branching", "formulation")


def solve(
    instance: Any,
    settings: Settings | None = None,
    *,
    vehicles: FleetLike = None,
    initial: Initial | None = None,
    advice: bool = False,
    output: FilePath | None = None,
    plot: FilePath | None = None,
    export: FilePath | Sequence[FilePath] | None = None,
    progress: Callable[[Progress], None] | None = None,
    on_round: Callable[[Round], None] | None = None,
    heuristic_rounds: bool = False,
    on_node: Callable[[NodeRecord], None] | None = None,
    node_log: FilePath | None = None,
    replay: FilePath | None = None,
    on_model: Callable[[Model], None] | None = None,
    scip: parameters.Parameters | None = None,
    scip_log: FilePath | None = None,
    checkpoint: FilePath | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    **options: Any,
) -> Result:
    """Solves a ``VRP`` or a ``CARP``, or with ``formulation=`` an instance of any kind.

    Ctrl-C ends the search, and the result then has the status ``interrupted``.

    Args:
        instance: May also be a file or a data frame. The keywords of ``read`` are then among the ``options``.
        vehicles: Replaces the instance's fleet.
        initial: A plan to start from: routes as in a result, or a file. It may be out of date, and is then repaired.
            An exported plan may mark the first stops of a route as ``fixed``.
        advice: Whether a result without a plan says what to try. For an infeasible instance that takes more solves.
        output, plot: Where to write the solution and a picture of it.
        export: Files for the drivers, by extension: ``.csv``, ``.xlsx``, ``.geojson``, ``.gpx``, ``.html``.
        progress: Called about twenty times a second.
        on_round: Called after each round of exact pricing, and with ``heuristic_rounds`` after the others too.
        on_node, node_log: Called with the record of each node that was begun, when it ends; a CSV file for these.
        replay: The node log of an earlier solve. The search branches as that one did, as far as it can.
        on_model: Gets the SCIP model with our plug-ins, before it is solved. The model can be read afterwards.
        scip: SCIP's parameters, by name or as texts ``NAME=VALUE``. Those that would break exactness are refused.
        scip_log: Where to write SCIP's own log and statistics.
        checkpoint: Saves the search there, and goes on from it if the file exists.
        workers: How many processes share the tree.
        scheduler: The address of a running Dask cluster, whose workers then share the tree.
        options: ``preset``, ``config``, and any field of ``Settings``. For ``pricer``, ``separators``, ``branching``
            and ``formulation``, objects and classes serve as well as names.
    """
    start = time.monotonic()
    reading = {name: options.pop(name) for name in KEYWORDS.intersection(options)}
    given = {name: plugins.listed(options[name]) for name in _PLUGINS if name in options}
    options |= {name: ",".join(map(plugins.name_of, listed)) for name, listed in given.items()}
    base = settings.to_dict() if settings else {}
    settings = Settings.make(**base | options)
    chosen = {name: plugins.listed(getattr(settings, name)) for name in _PLUGINS} | given

    if reading or not chosen["formulation"]:
        instance = read_if_source(instance, vehicles, reading)
    built_in = isinstance(instance, VRP | CARP)
    if not built_in and not chosen["formulation"]:
        raise InputError(
            f"solve takes a VRP or a CARP, not {type(instance).__name__}; a path problem is for `bnp path`"
        )
    if chosen["formulation"] and (initial is not None or (not built_in and (vehicles is not None or output or plot))):
        raise InputError("initial needs a built-in formulation, and vehicles, output and plot a VRP or a CARP")
    if vehicles is not None:
        instance = replace(instance, fleet=Fleet.of(vehicles))
    exports = [export] if isinstance(export, str | os.PathLike) else list(export or ())
    inputs = [path for path in (initial, replay, options.get("config")) if isinstance(path, str | os.PathLike)]
    files = Files(instance, output, plot, exports, inputs)
    scip_options = ScipOptions(on_model, parameters.parsed(scip), scip_log)
    own = [checkpoint, scip_log, node_log, *parameters.written_files(scip_options.parameters)]
    _check_apart(own, [output, plot, *exports, *inputs, *getattr(instance, "sources", ())])

    old = Start() if initial is None else Start.of(instance, initial)
    restriction = Restriction(instance, old.routes)
    keeper = None if checkpoint is None else Keeper(checkpoint, restriction.instance, name_of(instance), settings)
    spec = SolverSpec(restriction.instance, keeper.settings if keeper else settings, **chosen)
    local = {"on_round": on_round, "on_node": on_node, "node_log": node_log, "replay": replay}
    worker_options = WorkerOptions.of(spec, workers, scheduler, on_model=on_model, scip_log=scip_log, **local)
    decisions = None if replay is None else read_replay(replay)
    if node_log is not None:
        on_node = NodeLog(node_log, bool(keeper and keeper.earlier_seconds), on_node)
    run_options = RunOptions(
        scip_options,
        None if initial is None else _tours(restriction.instance, restriction.inward(old.routes)),
        Observers(on_round, heuristic_rounds, on_node),
        keeper,
        worker_options,
        restriction.reason,
        decisions,
    )
    run = SolveRun(spec, run_options, start)
    if scip_log is not None:
        write_whole(scip_log, "")  # SCIP appends

    def report() -> None:
        if progress:
            progress(run.progress())

    is_long = bool(keeper or worker_options)
    with sigterm_as_ctrl_c() if is_long else nullcontext():
        patience = (lambda: run.is_ending) if is_long else None
        result = run.result(watched(run.run, run.budget, settings.memory_limit, report, patience))
        if built_in:
            result = _described(restriction.restored(result), instance, old, settings)
        if advice and result.objective is None:
            from bnp.replanning.advice import advised  # seldom needed

            if progress:
                progress(replace(run.progress(), phase="advice"))
            result = advised(result, instance, restriction.fixed, settings, solve, time.monotonic() - start)
        files.write(result)
    return result


def _check_apart(own: Sequence[FilePath | None], others: Sequence[FilePath | None]) -> None:
    taken = [path for path in others if path is not None]
    for path in (path for path in own if path is not None):
        check_not_input(path, taken)
        if os.path.realpath(path) in map(os.path.realpath, taken):
            raise InputError("is named for two different files", path=path)
        taken.append(path)


def _tours(instance: VRP | CARP, routes: Sequence[OldRoute]) -> Sequence[Sequence[int]]:
    return tasks_of(instance, [route.stops for route in routes], [route.vehicle for route in routes])


def _described(result: Result, instance: VRP | CARP, old: Start, settings: Settings) -> Result:
    """With what the search does not know: the input's units, what played no part, and the state of the initial plan."""
    notes = [*result.notes, *old.notes]
    if old.repairs:
        is_repaired = "local_searches" in result.stats and result.objective is not None
        fate = "was repaired" if is_repaired else "could not be used as it is"
        notes.append(f"the initial plan {fate}: {'; '.join(old.repairs)}")
    cost = None if settings.formulation else cost_unit(instance)
    return replace(
        result,
        notes=notes,
        not_considered=list(instance.not_considered),
        distance_unit=instance.distance_unit,
        time_unit=time_unit(instance),
        cost_unit=cost,
    )
