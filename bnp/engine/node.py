"""A node of the tree as a value: it can wait, be written to a file, and be sent to a worker."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from bnp.engine.evidence import Compact, Evidence
from bnp.engine.lp.lp_solvers import BASIC
from bnp.engine.lp.master_lp import Basis
from bnp.engine.path_decisions import PrefixRow, TaskPair, Threshold
from bnp.engine.scaled_master import ScaledMaster
from bnp.master import Child, Row
from bnp.master.protocols import Restriction
from bnp.master.rows import Cut
from bnp.pricing.ragged import Bools, Floats, Ints, Ragged


@dataclass(frozen=True, eq=False)
class Domain:
    """The arcs that are left, each with a bound on the solutions that use it, and maybe a window."""

    arcs: Ints
    bounds: Floats
    windows: Ints | None = None

    def kept(self, left: Bools) -> "Domain":
        return Domain(self.arcs[left], self.bounds[left], None if self.windows is None else self.windows[left])


@dataclass(frozen=True, eq=False)
class Node:
    """An open node.

    Attributes:
        cuts: The LP's rows beyond the model's, ``decisions`` among them.
        restriction, pairs, thresholds: The decisions that are no rows: the formulation's, and the engine's.
        pool, listing: If routes were enumerated: all that are left, and the evidence that no other matters.
        duals: The last optimal ones by their rows' keys, which smoothing starts from.
        tighten_below: After cuts had to be taken back: the effort of pricing below which to try again.
        eliminated_at, enumerated_at: The gaps when each was last tried.
        parent, history: The parent's number, and each decision on the way here in words.
        is_blank: Whether it is a root that still lacks its first routes and cuts.
    """

    evidence: Evidence
    domain: Domain
    columns: Ragged
    cuts: Sequence[Cut] = ()
    decisions: tuple[Row, ...] = ()
    restriction: Restriction | None = None
    pairs: tuple[TaskPair, ...] = ()
    thresholds: tuple[Threshold, ...] = ()
    pool: Ragged | None = None
    listing: Evidence | None = None
    basis: Basis | None = None
    duals: Mapping[int, float] = field(default_factory=dict)
    depth: int = 0
    parent: int | None = None
    history: tuple[str, ...] = ()
    tighten_below: float = math.inf
    eliminated_at: float = math.inf
    enumerated_at: float = math.inf
    is_blank: bool = False

    @staticmethod
    def root(model: ScaledMaster) -> "Node":
        arcs = np.flatnonzero(np.repeat(model.most_of_kind, np.diff(model.master.first_arcs)))
        return Node(Compact(-math.inf), Domain(arcs, np.full(len(arcs), -np.inf)), model.cycles, is_blank=True)

    @property
    def bound(self) -> float:
        return self.evidence.bound

    @property
    def is_restricted(self) -> bool:
        """Whether its decisions change the networks that are priced."""
        prefixes = any(isinstance(row, PrefixRow) for row in self.decisions)
        return self.restriction is not None or bool(self.pairs or self.thresholds) or prefixes

    def child(self, model: ScaledMaster, side: Child) -> "Node":
        domain, rows = self.domain, list(side.rows)
        if forbidding := [row for row in rows if row.forbids]:
            named = np.zeros(model.num_terms)
            named[np.concatenate([row.terms for row in forbidding])] = 1
            domain = domain.kept(model.on_arcs(named)[domain.arcs] == 0)
        for row in rows:
            if len(row.terms) == 1 and row.terms[0] < model.network.num_arcs and row.lower > 0:
                domain = domain.kept(~_rivals(model, int(row.terms[0]))[domain.arcs])
        return replace(
            self,
            domain=domain,
            cuts=[*self.cuts, *rows],
            decisions=(*self.decisions, *rows),
            restriction=side.restriction or self.restriction,
            basis=self.basis and (self.basis[0], np.append(self.basis[1], np.full(len(rows), BASIC))),
            depth=self.depth + 1,
        )


def _rivals(model: ScaledMaster, arc: int) -> Bools:
    """The arcs that no solution uses together with this one, since it does each task only once."""
    network = model.network
    rivals = network.tasks.sums(np.isin(np.arange(network.num_tasks), network.tasks[arc])) > 0
    if model.tasks_at_vertices and network.tail[arc] != network.source:
        rivals |= network.tail == network.tail[arc]
    rivals[arc] = False
    return rivals
