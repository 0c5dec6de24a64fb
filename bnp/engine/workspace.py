"""A node while it is being solved: its LP, and the routes that may still enter it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bnp.engine.lp import BASIC, MasterLP
from bnp.engine.node import Domain, Node
from bnp.engine.pool import Pool
from bnp.engine.rows import Rows
from bnp.engine.run import Run
from bnp.master import Child, Point, Row
from bnp.master.rows import Cut
from bnp.pricing.labeling import Labeling
from bnp.pricing.protocol import PricingProblem
from bnp.pricing.ragged import Bools, Floats, Ints, Ragged
from bnp.pricing.relaxation import Relaxation

_IN_USE = 1e-7
_LEAST_COLUMNS = 1_500  # fewer, and a degenerate LP has to find the same routes again in each child


class Workspace:
    """
    Attributes:
        usable: For each arc, whether a solution of interest may use it.
        pricing_effort: Of the last exact round.
        efforts: Of the last round of each pricer, by its place.
    """

    def __init__(self, run: Run, node: Node, relaxation: Relaxation) -> None:
        self.run, self.node, self.relaxation = run, node, relaxation
        self.pricing_effort = 0
        self.efforts: dict[int, int] = {}
        self.pool = None if node.pool is None else Pool(node.pool, run.model.network.num_arcs)
        if self.pool is not None and node.restriction is not None:
            self.pool = self.pool.kept(node.restriction.admits(self.pool.paths.expand(run.model.network.tasks)))
        self._expand(node.domain)
        kept, basis = self._admitted(node.columns), node.basis
        if basis is not None:  # basic columns stay for now: a row keeps them at zero, and the basis survives
            kept |= basis[0] == BASIC if node.restriction is None else False
            basis = basis[0][kept], basis[1]
        rows = Rows(run.model, [*run.model.rows, *node.cuts])
        self.lp = MasterLP(rows, node.columns.take(np.flatnonzero(kept)), run.budget, run.settings.dense_simplex, basis)

    @property
    def cuts(self) -> list[Cut]:
        return self.lp.rows.rows[len(self.run.model.rows) :]

    @property
    def may_harden(self) -> bool:
        """Whether pricing is quick enough for more rank-1 cuts and larger memories."""
        return self.pricing_effort < min(self.run.affordable_round, self.node.harden_below)

    def solve_lp(self) -> bool:
        with self.run.timed("lp"):
            feasible = self.lp.solve()
        self.run.effort["lp"] += self.lp.effort
        self.lp.effort = 0
        return feasible

    def point(self) -> Point:
        values, model, node = self.lp.values(), self.run.model, self.node
        used = np.flatnonzero(values > _IN_USE)
        paths, values = self.lp.paths.take(used), values[used]
        flow = model.terms(paths).T @ values
        return Point(
            model.network, paths, values, flow, self.usable, node.depth, self.cuts, node.restriction, self.run.budget
        )

    def problem(self, arc_costs: Floats) -> PricingProblem:
        costs = np.where(self.usable, arc_costs, np.inf)
        return PricingProblem(
            self.run.model.network, costs, self.relaxation, windows=self.windows, budget=self.run.budget
        )

    def narrow(self, domain: Domain) -> None:
        self._expand(domain)
        self.drop_excluded_columns()

    def drop_excluded_columns(self) -> None:
        if not (admitted := self._admitted(self.lp.paths)).all():
            self.lp = self.lp.kept(admitted)

    def promising_columns(self, per_row: float) -> Bools:
        """After a feasible solve: the basis, the master's cycles, and the columns of least reduced cost."""
        lp = self.lp
        kept: Bools = (lp.basis()[0] == BASIC) | self._is_cycle(lp.paths)
        most = max(_LEAST_COLUMNS, int(per_row * len(lp.rows))) if self.run.settings.column_cleanup else len(kept)
        kept[np.argsort(lp.reduced_costs(), kind="stable")[:most]] = True
        return kept

    def binding_rows(self) -> Bools:
        """After a feasible solve: all rows but the cuts whose slack is basic."""
        lp, decisions = self.lp, set(self.node.decisions)
        kept: Bools = (lp.basis()[1] != BASIC) | (not self.run.settings.cut_cleanup)
        kept[: len(self.run.model.rows)] = True
        kept[[row in decisions for row in lp.rows.rows]] = True
        return kept

    def snapshot(self) -> Node:
        """After a feasible solve: a node that is this one as it stands."""
        columns, rows = self.promising_columns(5), self.binding_rows()
        column_status, row_status = self.lp.basis()
        return replace(
            self.node,
            columns=self.lp.paths.take(np.flatnonzero(columns)),
            cuts=[self.lp.rows.rows[i] for i in np.flatnonzero(rows)[len(self.run.model.rows) :]],
            basis=(column_status[columns], row_status[rows]),
            pool=None if self.pool is None else self.pool.paths,
        )

    def _expand(self, domain: Domain) -> None:
        run, arcs = self.run, self.run.model.network.num_arcs
        left = domain.bounds - run.model.margin(run.cutoff) <= run.cutoff
        self.node.domain = domain
        self.usable: Bools = np.zeros(arcs, dtype=bool)
        self.usable[domain.arcs[left]] = True
        if not self.node.depth:
            run.counts["arcs_left"] = int(left.sum())
        self.windows: Ints | None = None
        if domain.windows is not None:
            self.windows = np.zeros((arcs, 2), dtype=np.int64)
            self.windows[domain.arcs] = domain.windows
        if self.pool is not None:
            self.pool = self.pool.within(self.usable)

    def _is_cycle(self, paths: Ragged) -> Bools:
        network = self.run.model.network
        cyclic: Bools = network.tail[paths.items[paths.start[:-1]]] != network.source
        return cyclic

    def _admitted(self, paths: Ragged) -> Bools:
        admitted = Labeling().admits(self.problem(self.run.model.costs), paths)
        if self.node.restriction is not None:
            admitted &= self.node.restriction.admits(paths.expand(self.run.model.network.tasks))
        return admitted | self._is_cycle(paths)


def child_of(run: Run, parent: Node, child: Child) -> Node:
    """``parent`` is a snapshot."""
    domain, rows = parent.domain, list(child.rows)
    if forbidding := [row for row in rows if row.forbids]:
        left = _unnamed(run, forbidding)[domain.arcs]
        domain = Domain(
            domain.arcs[left], domain.bounds[left], None if domain.windows is None else domain.windows[left]
        )
    basis = parent.basis and (parent.basis[0], np.append(parent.basis[1], np.full(len(rows), BASIC)))
    return replace(
        parent,
        domain=domain,
        cuts=[*parent.cuts, *rows],
        decisions=(*parent.decisions, *rows),
        restriction=child.restriction or parent.restriction,
        basis=basis,
        depth=parent.depth + 1,
    )


def _unnamed(run: Run, rows: Sequence[Row]) -> Bools:
    named = np.zeros(run.model.num_terms)
    for row in rows:
        named[row.terms] = 1
    unnamed: Bools = run.model.on_arcs(named) == 0
    return unnamed
