"""Builds the SCIP model with our plug-ins, and lets SCIP solve it."""

import math
import os
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from pyscipopt import SCIP_HEURTIMING, SCIP_PROPTIMING, Model

from bnp.engine.methods import Methods
from bnp.engine.node import Node
from bnp.engine.status import Limit, Status
from bnp.instances import InputError
from bnp.pricing.mip.model import quiet_model
from bnp.scip import parameters
from bnp.scip.heuristic import RouteHeuristic
from bnp.scip.node_events import NodeEvents
from bnp.scip.pricer import RoutePricer
from bnp.scip.propagator import ArcPropagator
from bnp.scip.routing_handler import RoutingHandler
from bnp.scip.scip_master import ScipMaster
from bnp.scip.separator import CutSeparator
from bnp.scip.tree import Tree
from bnp.scip.user_plugins import warning_of_idle_plugins

# SCIP cannot delete the columns and cuts of a node that has children, and they slow down each LP below it.
_MOST_RETIRED, _RETIRED_PER_OPEN_NODE = 2_000, 25  # columns; the second pays for moving the node
_POOL_PATIENCE = 25  # times as many, where they have left the LP
_MOST_LIVE = 10_000  # without a side LP or a pool, each column that any node has made stays in SCIP's LP
_MOST_NODES = 2**63 - 1
_LIMITS: dict[str, Status] = {
    "timelimit": "time_limit",
    "memlimit": "memory_limit",
    "gaplimit": "gap_limit",
    "nodelimit": "node_limit",
    "totalnodelimit": "node_limit",
    "stallnodelimit": "node_limit",
    "userinterrupt": "interrupted",
}


@dataclass(frozen=True)
class ScipOptions:
    """What the user asks of SCIP itself."""

    on_model: Callable[[Model], None] | None = None
    parameters: Mapping[str, Any] = field(default_factory=dict)
    log: str | os.PathLike[str] | None = None


class ScipSearch:
    """Solves the subtrees below some nodes.

    Args:
        meanwhile: Called between rounds and between nodes, when ``open_nodes`` may be asked.
    """

    def __init__(
        self,
        methods: Methods,
        nodes: Sequence[Node],
        scip_options: ScipOptions,
        meanwhile: Callable[[], None] = lambda: None,
    ) -> None:
        self._methods, self._context, self._scip_options, self._meanwhile = (
            methods,
            methods.context,
            scip_options,
            meanwhile,
        )
        self._nodes = list(nodes)
        self._tree: Tree | None = None
        self._started = time.monotonic()

    def open_nodes(self) -> list[Node]:
        return self._tree.open_nodes() if self._tree else self._nodes

    def run(self, last_node: float = math.inf, pauses: Callable[[], bool] = lambda: False) -> None:
        """Returns when no node is open, or when ``pauses`` says so after a node. Raises ``Spent`` at a limit.

        A long search moves its open nodes to a new model now and then, to be rid of the columns that none needs.

        Args:
            last_node: The count of nodes at which to stop.
        """
        while self._nodes:
            self._solve(last_node, pauses)
            if pauses():
                return

    def _solve(self, last_node: float, pauses: Callable[[], bool]) -> None:
        context, scip_options, solved = self._context, self._scip_options, self._context.meter.counts["nodes"]
        master = ScipMaster(scip := quiet_model("master"), context.model, context.bounds, context.settings)
        is_full, may_move = False, not (scip_options.on_model or parameters.needs_one_model(scip_options.parameters))

        def stops() -> bool:
            nonlocal is_full  # once true it stays so, or the stop would later look like the user's
            columns = master.columns
            most_retired = _MOST_RETIRED * (_POOL_PATIENCE if columns.is_pool else 1)
            most_retired += _RETIRED_PER_OPEN_NODE * context.meter.open_nodes
            is_full |= columns.retired > most_retired or len(columns.variables) > _MOST_LIVE
            return pauses() or (is_full and may_move and context.meter.counts["nodes"] > solved)

        tree = Tree(master, self._methods, self._nodes, self._meanwhile, stops)
        _include_plugins(scip, tree)
        parameters.prepare(scip, master.objective.scale, master.columns.is_pool)
        self._set_limits(scip, last_node)
        try:
            self._open_to_user(scip)
            self._tree = tree
            with context.meter.timed("scip"):
                self._optimize(scip)
            if scip_options.log is not None:
                scip.printStatistics()
            status = scip.getStatus()
        finally:
            self._nodes, self._tree = tree.finish(), None
            context.meter.open_nodes = len(self._nodes)
            scip.setLogfile(None)
            if not scip_options.on_model:
                scip.free()
        if tree.error:
            raise tree.error
        if self._nodes and not (status == "userinterrupt" and stops()):
            context.bounds.set_aside(math.inf)
            context.bounds.raise_lower(min(node.bound for node in self._nodes))
            note = None if status in _LIMITS else f"SCIP ended with the status {status!r}, though nodes were still open"
            raise Limit(_LIMITS.get(status, "interrupted"), note)

    def _optimize(self, scip: Model) -> None:
        try:
            scip.optimizeNogil()
        except Exception as error:  # PySCIPOpt raises no narrower class
            options = self._scip_options
            given = [*options.parameters, *(["on_model"] if options.on_model else [])]
            if isinstance(error, MemoryError) or not given:
                raise
            raise InputError(f"SCIP fails with {', '.join(given)}: {error}") from error

    def _set_limits(self, scip: Model, last_node: float) -> None:
        scip.setParams(dict(self._scip_options.parameters))
        if last_node < math.inf:
            has_dummy = len(self._nodes) > 1
            left = min(int(last_node) - self._context.meter.counts["nodes"] + has_dummy, _MOST_NODES)
            scip.setParams({"limits/nodes": left, "limits/totalnodes": -1})

    def _open_to_user(self, scip: Model) -> None:
        scip_options, budget = self._scip_options, self._context.budget
        if scip_options.log is not None:
            scip.setLogfile(os.fspath(scip_options.log))
        elif not scip_options.on_model:
            scip.setParam("display/verblevel", 0)  # saves its final check of the solution, which it would only print
        if scip_options.on_model:
            before, size = parameters.guarded_values(scip), (scip.getNVars(), scip.getNConss())
            with warning_of_idle_plugins(scip):
                scip_options.on_model(scip)
            parameters.check_unchanged(scip, before)
            if scip.getStageName() != "PROBLEM" or (scip.getNVars(), scip.getNConss()) != size:
                raise InputError(
                    "on_model may not solve the model or change its variables and constraints, which pricing would "
                    "not know of; further rows belong in a formulation or a separator"
                )
        # SCIP looks at its clock only between callbacks, and one of ours can be long.
        budget.deadline = min(budget.deadline, self._started + float(scip.getParam("limits/time")))


def _include_plugins(scip: Model, tree: Tree) -> None:
    scip.includePricer(RoutePricer(tree), "routes", "labeling on the duals", delay=True)
    scip.includeSepa(CutSeparator(tree), "cuts", "path, capacity, odd and rank-1 cuts", freq=1)
    scip.includeConshdlr(
        RoutingHandler(tree),
        "routing",
        "accepts routings, and branches",
        enfopriority=1,
        chckpriority=1,
        needscons=False,
    )
    timing = SCIP_PROPTIMING.BEFORELP | SCIP_PROPTIMING.DURINGLPLOOP
    scip.includeProp(ArcPropagator(tree), "arcs", "arc elimination", 0, 0, timing, delay=False)
    scip.includeHeur(
        RouteHeuristic(tree), "routes", "local search and dives", "r", timingmask=SCIP_HEURTIMING.DURINGLPLOOP
    )
    scip.includeEventhdlr(NodeEvents(tree), "nodes", "frees the data of deleted nodes")
