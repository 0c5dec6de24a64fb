"""What the plug-ins share: our data for SCIP's nodes, and the guard around every callback.

SCIP decides which node comes next and when the search is over. But a solve counts as proven only if this ledger has
seen every node branched or closed by ``Proof.close``, so no parameter or foreign plug-in can forge a proof.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

from pyscipopt import Heur
from pyscipopt.scip import Node as ScipNode

from bnp.engine.evidence import Compact
from bnp.engine.fleet_split import split_by_fleet
from bnp.engine.methods import Methods
from bnp.engine.node import Node
from bnp.engine.node_watch import NodeWatch
from bnp.engine.price_and_cut import PriceAndCut
from bnp.engine.root import RootStart
from bnp.master.rows import Cut
from bnp.scip.held_rows import HeldRow
from bnp.scip.node_lp import NodeLP
from bnp.scip.scip_master import ScipMaster

T = TypeVar("T")

_ROOT = 1  # SCIP's number for it
_TIE_BREAK = 0.5  # in the engine's units


@dataclass(frozen=True)
class OpenNode:
    """An open node, with the rows that it inherits in SCIP."""

    node: Node
    held: Mapping[Cut, HeldRow] = field(default_factory=dict)


@dataclass
class FocusNode:
    """The node that SCIP is solving.

    Attributes:
        on_side: Whether the pricer's rounds run on the side LP.
        is_confirmed: Whether SCIP's LP has been compared with the side LP, or need not be.
    """

    solve: PriceAndCut
    lp: NodeLP
    on_side: bool
    is_confirmed: bool = False


class Tree:
    """The record of SCIP's open nodes.

    Several first nodes, as after a checkpoint, become the children of a root that is only a dummy.

    Args:
        meanwhile: Called between rounds and between nodes, when ``open_nodes`` may be asked.
        pauses: Asked after each node; true stops SCIP.

    Attributes:
        finder: The heuristic that SCIP credits with our solutions.
        error: SCIP turns any exception in a callback into a bare error, so it waits here to be raised again.
    """

    def __init__(
        self,
        master: ScipMaster,
        methods: Methods,
        first: Sequence[Node],
        meanwhile: Callable[[], None],
        pauses: Callable[[], bool],
    ) -> None:
        self.master, self.context = master, methods.context
        self._scip, self._methods, self._meanwhile, self._pauses = master.scip, methods, meanwhile, pauses
        self._waiting = {_ROOT: OpenNode(first[0])} if len(first) == 1 else {}
        self.first_nodes = [] if self._waiting else list(first)
        self._dropped: list[Node] = []  # by SCIP, though they are open
        self._start: RootStart | None = None
        self._cuts: dict[int, list[HeldRow]] = {}
        self._number, self._watch = 0, NodeWatch(self.context)
        self._last_lp: NodeLP | None = None
        self.focus: FocusNode | None = None
        self.finder: Heur | None = None
        self.error: BaseException | None = None

    def open_nodes(self) -> list[Node]:
        """All work that is left."""
        return [node for node in self._held_nodes() if not self.context.bounds.excludes(node.bound)]

    def finish(self) -> list[Node]:
        """When SCIP has stopped: the nodes that cannot be closed."""
        if self.focus or self._start:
            self._watch.end(self._held_nodes()[0].bound)
        return self._methods.proof.still_open(self._held_nodes())

    @property
    def bound(self) -> float:
        """Of the current node, in SCIP's units. Infinite if the node is closed."""
        nodes = [self._start.node] if self._start else self.first_nodes
        unopened = [self._waiting[self._number].node] if self._number in self._waiting else []
        bound = min((node.bound for node in [*nodes, *unopened]), default=math.inf)
        bound = self.focus.solve.bound.value if self.focus else bound
        return math.inf if self.context.bounds.excludes(bound) else self._in_scip_units(bound)

    def guarded(self, step: Callable[[], T], otherwise: T) -> T:
        """Runs a step of a plug-in, and then tells SCIP the bounds. After an error, SCIP is only led to its end."""

        def published() -> T:
            try:
                return step()
            finally:
                self._publish()

        return self.unpublished(published, otherwise)

    def unpublished(self, step: Callable[[], T], otherwise: T) -> T:
        """The same for a callback in which SCIP takes no news."""
        if self.error is None:
            try:
                return step()
            except BaseException as error:
                self.error = error
                self._scip.interruptSolve()
        return otherwise

    def enter(self) -> None:
        """Takes up the node that SCIP has selected, unless that is done already."""
        number = self._current.getNumber()
        if number == self._number:
            return
        self._leave()
        self._number, bounds = number, self.context.bounds
        if self.first_nodes:
            return
        if number not in self._waiting:
            raise RuntimeError("SCIP has a node that bnp did not make; branch with a rule of bnp's `branching`")
        waiting = self._waiting[number]
        self._watch.begin(waiting.node)
        others = [node.bound for node in self._others() if node is not waiting.node and not bounds.excludes(node.bound)]
        bounds.set_aside(min(others, default=math.inf))
        self.context.meter.open_nodes = 1 + len(others)
        if waiting.node.is_blank:
            self._start = RootStart(self._methods, waiting.node, self._meanwhile)
        else:
            self._open(waiting.node, waiting.held)
        del self._waiting[number]
        bounds.raise_lower(waiting.node.bound)

    def prepare_root(self) -> None:
        if self._start:
            root = self._start.prepared()
            if (children := split_by_fleet(self._methods, root)) is None:
                self._open(root, {})
            elif not children:
                self._open(replace(root, evidence=Compact(math.inf)), {})
            else:
                self.first_nodes, self._start = children, None
                self._watch.end(bound := min(child.bound for child in children))
                self.context.bounds.raise_lower(bound)
                self.context.bounds.note_root(None, self.context.bounds.standing[0])
            self._start = None

    def keep_cuts(self, rows: Sequence[HeldRow]) -> None:
        """They live as long as the current node."""
        self._cuts.setdefault(self._number, []).extend(rows)

    def branch(self, children: Sequence[Node]) -> bool:
        """Ends the current node. Whether it has children: those that the best solution excludes are never made.

        SCIP assumes that it deletes no node between making children and announcing them (NODEBRANCHED). A better
        solution in between prunes leaves, and at that the tree-size estimator rebuilds its table of open nodes, without
        the parent, which it then looks up and dereferences (``subtreeSumGapInsertChildren``). So a solution that
        branching has found goes to SCIP first, and one that arrives later waits for the next node.
        """
        self.master.publish(self.finder)
        scip, held = self._scip, self.focus.lp.held if self.focus else {}
        made = {}
        if self.focus:
            self.focus.solve.note_root_bound()
            self._watch.end(self.focus.solve.bound.value)
            self._dropped += self._methods.proof.still_open([] if children else [self.focus.solve.as_node()])
        for child in self._methods.proof.still_open(children):
            bound = self._in_scip_units(child.bound)
            # Of nodes with equal bounds SCIP takes the least estimate: the deepest, which is nearest to a solution.
            node = scip.createChild(0, bound + _TIE_BREAK / (1 + child.depth) / self.master.objective.scale)
            scip.updateNodeLowerbound(node, bound)
            decisions: dict[Cut, HeldRow] = {
                row: HeldRow.decision(scip, row, f"decision_{node.getNumber()}_{index + 1}", node)
                for index, row in enumerate(child.decisions)
                if row not in held
            }
            made[node.getNumber()] = OpenNode(child, {**held, **decisions})
        self._waiting.update(made)
        self.focus, self.first_nodes = None, []
        self._meanwhile()
        return bool(made)

    def forget(self, number: int) -> None:
        """SCIP deletes this node: its rows go with it."""
        if waiting := self._waiting.pop(number, None):
            self._dropped += self._methods.proof.still_open([waiting.node])
        for row in self._cuts.pop(number, ()):
            self._scip.releaseRow(row.handle)

    def release_cuts(self) -> None:
        while self._cuts:
            for row in self._cuts.popitem()[1]:
                self._scip.releaseRow(row.handle)

    @property
    def _current(self) -> ScipNode:
        node = self._scip.getCurrentNode()
        assert node is not None
        return node

    def _open(self, node: Node, held: Mapping[Cut, HeldRow]) -> None:
        if self._methods.proof.close(node, node.evidence):
            self._watch.end(node.bound)
        else:
            self._last_lp = lp = NodeLP(self.master, held)
            self.focus = FocusNode(PriceAndCut(self._methods, node, self._meanwhile), lp, self.context.settings.side_lp)
            if self.focus.on_side and self.master.columns.retired:
                lp.await_basis()

    def _leave(self) -> None:
        if self.focus:
            self._watch.end(self.focus.solve.bound.value)
            self._dropped += self._methods.proof.still_open([self.focus.solve.as_node()])
        if self._last_lp:
            self._last_lp.close_slacks()
        self.focus = self._last_lp = None
        if self.context.settings.side_lp:
            self.master.columns.retire()

    def _held_nodes(self) -> list[Node]:
        current = [self._start.node] if self._start else [self.focus.solve.as_node()] if self.focus else []
        return [*current, *self._others()]

    def _others(self) -> list[Node]:
        return [*self.first_nodes, *(waiting.node for waiting in self._waiting.values()), *self._dropped]

    def _in_scip_units(self, bound: float) -> float:
        return max(self.context.model.round_up(bound) / self.master.objective.scale, -float(self._scip.infinity()))

    def _publish(self) -> None:
        if not self._scip.getNChildren():  # see `branch`
            self.master.publish(self.finder)
        if self.focus:
            self.focus.solve.note_root_bound()
        if (bound := self.bound) < math.inf:
            self._scip.updateNodeLowerbound(self._current, bound)
        elif all(self.context.bounds.excludes(node.bound) for node in self._others()):
            self.master.keep_best_routes()
        elif self._pauses():
            self._scip.interruptSolve()
