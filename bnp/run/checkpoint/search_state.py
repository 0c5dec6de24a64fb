"""What a search needs to go on somewhere else: open nodes, the best routes, and what its methods have learned."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from bnp.engine.evidence import Stored
from bnp.engine.methods import Learned, Methods
from bnp.engine.node import Node
from bnp.engine.scaled_master import ScaledMaster
from bnp.pricing.protocol import Path
from bnp.pricing.ragged import Ragged
from bnp.run.checkpoint.packing import pack, unpack


@dataclass(frozen=True)
class SearchState:
    """The nodes are valid only together with the routes, against whose cost their arcs were eliminated."""

    nodes: Sequence[Node]
    best_paths: Sequence[Path] | None
    learned: Learned

    @staticmethod
    def of(methods: Methods, nodes: Sequence[Node]) -> "SearchState":
        bounds = methods.context.bounds
        return SearchState(nodes, bounds.best_paths if bounds.best else None, methods.learned())

    def to_bytes(self, model: ScaledMaster) -> bytes:
        best = None if self.best_paths is None else Ragged.of(self.best_paths)
        scores = {key: gains for key, gains in self.learned.scores.items() if _is_plain(key)}
        learned = vars(self.learned) | {"scores": scores}
        return pack({"nodes": [_stored(model, node) for node in self.nodes], "best": best, "learned": learned})

    @staticmethod
    def from_bytes(model: ScaledMaster, data: bytes) -> "SearchState":
        stored = unpack(data)
        best = None if stored["best"] is None else list(stored["best"])
        return SearchState([_restored(model, node) for node in stored["nodes"]], best, Learned(**stored["learned"]))

    def hand_to(self, methods: Methods) -> None:
        """All but the nodes."""
        methods.recall(self.learned)
        if self.best_paths is not None:
            methods.context.bounds.offer(self.best_paths)


def keeps_restrictions(model: ScaledMaster) -> bool:
    """If not, nodes are stored without them. That repeats work, and stays exact: the nodes only grow."""
    return not model.master.restricts or model.master.restore is not None


def _stored(model: ScaledMaster, node: Node) -> Node:
    """Rows' keys differ from one process to the next, so duals go by their rows' indices."""
    rows, basis = [*model.rows, *node.cuts], node.basis
    duals: Any = np.array([node.duals.get(row.key, 0.0) for row in rows])
    restriction: Any = node.restriction
    return replace(
        node,
        evidence=Stored(node.bound),
        listing=None,
        duals=duals,
        restriction=restriction.to_data() if model.master.restore and hasattr(restriction, "to_data") else None,
        basis=basis if basis and (len(basis[0]), len(basis[1])) == (len(node.columns), len(rows)) else None,
    )


def _restored(model: ScaledMaster, node: Any) -> Node:
    duals = zip([*model.rows, *node.cuts], node.duals.tolist(), strict=True)
    restore = model.master.restore
    restriction = None if restore is None or node.restriction is None else restore(node.restriction)
    restored: Node = replace(node, duals={row.key: dual for row, dual in duals if dual}, restriction=restriction)
    return restored


def _is_plain(key: object) -> bool:
    return all(map(_is_plain, key)) if isinstance(key, tuple) else isinstance(key, str | int | float | np.number)
