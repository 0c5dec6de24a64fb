"""Under `paper`, columns leave SCIP's LP and come back, and a solve starts from a real solution."""

import pytest
from proofs import PLAIN_TREE, proven
from pyscipopt import SCIP_EVENTTYPE, Eventhdlr
from random_instances import WITH_GAP

import bnp
from bnp.scip import artificial, node_lp, removable

PROBLEMS = pytest.mark.parametrize("instance", WITH_GAP[1::3], ids=lambda instance: instance.problem)


class Traffic(Eventhdlr):
    """Notes the variables that are missing from a node's final LP, though the root's has had them."""

    def __init__(self):
        self.at_root, self.left, self.returned = set(), set(), set()

    def include(self, scip):
        scip.includeEventhdlr(self, "traffic", "")

    def eventinit(self):
        self.model.catchEvent(SCIP_EVENTTYPE.LPSOLVED, self)

    def eventexec(self, event):
        inside = {column.getVar().name for column in self.model.getLPColsData()}
        self.at_root |= set() if self.model.getDepth() else inside
        self.returned |= self.left & inside
        self.left |= self.at_root - inside


def traffic(instance, **options):
    result = proven(instance, preset="paper", on_model=(seen := Traffic()).include, **PLAIN_TREE | options)
    return result, seen


def test_columns_leave_and_return_and_the_bounds_stay():
    returned = set()
    for instance in WITH_GAP[1::3]:
        (on, pooled), (off, kept) = (traffic(instance, column_cleanup=value) for value in (True, False))
        assert pooled.left and not kept.left
        assert on.root_bound == pytest.approx(off.root_bound)
        returned |= pooled.returned
    assert returned


@PROBLEMS
def test_without_scips_library_the_columns_stay(instance, monkeypatch):
    monkeypatch.setattr(removable.scip, "__file__", "no-such-library")
    monkeypatch.setattr(removable, "_setters", removable._setters.__wrapped__)
    assert not traffic(instance)[1].left


@PROBLEMS
@pytest.mark.parametrize("kept", [0, 20])
def test_a_full_pool_is_cut_back(instance, kept, monkeypatch):
    monkeypatch.setattr(node_lp, "_FULL_POOL", kept)
    monkeypatch.setattr(node_lp, "_KEPT_OF_POOL", kept)
    assert proven(instance, preset="paper", **PLAIN_TREE).stats["cleanups"]


@PROBLEMS
def test_an_artificial_variable_that_is_too_cheap_is_dropped(instance, monkeypatch):
    def noted(lp):
        dropped.append(drop(lp))
        return dropped[-1]

    drop, dropped = node_lp.NodeLP.drop_artificial, []
    monkeypatch.setattr(node_lp.NodeLP, "drop_artificial", noted)
    monkeypatch.setattr(artificial, "_COST", 0.01)
    proven(instance, preset="paper", **PLAIN_TREE)
    assert any(dropped)


def test_a_first_solution_lets_root_elimination_remove_arcs_of_streets():
    instance = bnp.read(bnp.sample("carp"))
    on, off = (bnp.solve(instance, preset="paper", restricted_mip=False, local_search_tasks=least) for least in (0, 99))
    assert (on.status, off.status, on.objective) == ("optimal", "optimal", off.objective)
    assert on.stats["local_searches"] and on.stats["arcs_left"] < off.stats["arcs_left"]
