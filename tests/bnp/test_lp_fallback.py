"""Whenever the kernel's simplex cannot be trusted with the side LP, SoPlex takes over, and the proof stays true."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from proofs import PLAIN_TREE, proven
from random_instances import WITH_GAP

import bnp
from bnp.engine.lp import master_lp
from bnp.engine.lp.lp_solvers import FAILED, INFEASIBLE, UNFINISHED, Soplex
from bnp.master._kernel import Simplex

INSTANCES = WITH_GAP[1::3]
# Three routes cannot carry these, though their capacity suffices. Only a Farkas ray shows it.
NO_PACKING = bnp.VRP(np.ones((7, 7)), [0, 9, 4, 4, 4, 4, 4], 10, fleet=(None, 3))


@pytest.fixture
def solves(monkeypatch):
    """Counts the solves by each of the two."""
    counts = Counter()
    for solver in Simplex, Soplex:

        def counted(lp, iterations, solver=solver, solve=solver.solve):
            counts[solver] += 1
            return solve(lp, iterations)

        monkeypatch.setattr(solver, "solve", counted)
    return counts


@pytest.mark.parametrize(("dense", "solver"), [(True, Simplex), (False, Soplex)])
def test_the_setting_chooses_the_solver(dense, solver, solves):
    for instance in INSTANCES:
        proven(instance, dense_simplex=dense, enumeration=0)
    assert set(solves) == {solver}


@pytest.mark.parametrize("outcome", [FAILED, UNFINISHED], ids=["failure", "too many iterations"])
@pytest.mark.parametrize("options", [{"enumeration": 0}, PLAIN_TREE], ids=["cuts and dives", "tree"])
@pytest.mark.parametrize("every", [1, 7])
def test_a_simplex_that_gives_no_answer(outcome, options, every, solves, monkeypatch):
    def unreliable(lp, iterations, solve=Simplex.solve):
        answer = solve(lp, iterations)
        return answer if solves[Simplex] % every else (outcome, -1e9, answer[2])

    monkeypatch.setattr(Simplex, "solve", unreliable)
    for instance in INSTANCES:
        solves.clear()
        proven(instance, **options)
        assert solves[Simplex] and solves[Soplex]


@pytest.mark.parametrize("most", [5, 14], ids=["from the start", "after cuts"])
def test_too_many_rows(most, solves, monkeypatch):
    monkeypatch.setattr(master_lp, "_MOST_DENSE_ROWS", most)
    for instance in INSTANCES[:2]:
        solves.clear()
        proven(instance, enumeration=0)
        assert solves[Soplex] and bool(solves[Simplex]) == (most > instance.num_tasks)


def spoil_rays(solver, monkeypatch):
    """After an infeasible solve, its ray has only the last row."""
    outcomes, solve, duals = [], solver.solve, solver.duals

    def noting(lp, iterations):
        answer = solve(lp, iterations)
        outcomes.append(answer[0])
        return answer

    def spoilt(lp):
        true = duals(lp)
        return -np.eye(len(true))[-1] if outcomes[-1] == INFEASIBLE else true

    monkeypatch.setattr(solver, "solve", noting)
    monkeypatch.setattr(solver, "duals", spoilt)


def test_a_ray_that_proves_nothing_closes_no_node(solves, monkeypatch):
    spoil_rays(Simplex, monkeypatch)
    for instance in NO_PACKING, replace(NO_PACKING, fleet=4):
        solves.clear()
        proven(instance, **PLAIN_TREE)
        assert solves[Soplex]


def test_nothing_is_claimed_if_neither_solver_has_a_ray(monkeypatch):
    spoil_rays(Simplex, monkeypatch)
    spoil_rays(Soplex, monkeypatch)
    with pytest.raises(RuntimeError, match="Farkas ray"):
        bnp.solve(NO_PACKING, **PLAIN_TREE)


def test_nothing_is_claimed_if_both_solvers_fail(monkeypatch):
    for solver in Simplex, Soplex:
        monkeypatch.setattr(solver, "solve", lambda lp, iterations: (FAILED, 0.0, 0))
    with pytest.raises(RuntimeError, match="LP solver fails"):
        bnp.solve(INSTANCES[0], **PLAIN_TREE)
