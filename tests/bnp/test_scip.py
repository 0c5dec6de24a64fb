"""SCIP drives the solve, its numbers mean what they say, and its users can reach it without breaking a proof."""

import json
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pyscipopt
import pytest
from proofs import PLAIN_TREE, assert_valid, optimum, proven
from pyscipopt import SCIP_EVENTTYPE, SCIP_HEURTIMING, SCIP_PARAMSETTING, SCIP_RESULT, Eventhdlr, Heur, Model
from random_instances import WITH_GAP, awkward, knotty

import bnp
from bnp.cli.app import main
from bnp.engine.lp.master_lp import MasterLP
from bnp.master import Row
from bnp.master.builtin import formulate
from bnp.master.choices import Choices
from bnp.scip import node_lp, scip_search

PRESETS = pytest.mark.parametrize("preset", ["fast", "paper"])
PROBLEMS = pytest.mark.parametrize("instance", WITH_GAP[1::3], ids=lambda instance: instance.problem)
TREE = WITH_GAP[1]


class Handler(Eventhdlr):
    def __init__(self, events, action):
        self.events, self.action, self.scip = events, action, None

    def include(self, scip):
        self.scip = scip
        scip.includeEventhdlr(self, "test", "")

    def eventinit(self):
        self.model.catchEvent(self.events, self)

    def eventexec(self, event):
        self.action(self.model)


def table_row(log, table, name):
    """The numbers of a plug-in's row in a table of SCIP's statistics, by their headings."""
    headings, *rows = re.search(rf"^{table} *:.*(\n  .*)+", log, re.MULTILINE)[0].splitlines()
    row = next(row for row in rows if row.split(":")[0].strip() == name)
    return dict(zip(headings.split(":")[1].split(), row.split(":")[1].split(), strict=False))


@PRESETS
@PROBLEMS
@pytest.mark.parametrize("options", [{}, PLAIN_TREE], ids=["as it is", "plain tree"])
def test_scips_statistics_agree_with_the_result(instance, preset, options, tmp_path):
    models = []
    result = proven(instance, preset=preset, on_model=models.append, scip_log=tmp_path / "log", **options)
    (scip,) = models
    pricer = table_row((tmp_path / "log").read_text(), "Pricers", "routes")
    assert int(pricer["Calls"]) >= result.nodes and int(pricer["Vars"]) >= len(result.routes)
    assert (scip.getStatus(), scip.getNNodes()) == ("optimal", result.nodes)
    assert [scip.getObjVal(), scip.getDualbound()] == pytest.approx([result.objective] * 2)
    assert result.nodes > 1 or not options
    assert "unconfirmed" not in result.stats


@PROBLEMS
def test_scips_lp_confirms_every_node_that_is_branched(instance):
    branched = []
    handler = Handler(SCIP_EVENTTYPE.NODEBRANCHED, lambda scip: branched.append(scip.getLPObjVal()))
    result = proven(instance, on_model=handler.include, enumeration=0, heuristics=False, cuts="capacity,odd")
    assert result.stats["confirmed"] >= len(branched) > 0


@PROBLEMS
def test_paper_prices_scips_own_duals_in_every_round(instance, monkeypatch):
    monkeypatch.setattr(MasterLP, "_load", lambda *arguments: pytest.fail("the side LP was solved"))
    models = []
    result = proven(instance, preset="paper", on_model=models.append, heuristics=False)
    assert models[0].getNVars() >= result.stats["columns"] > 0


@PROBLEMS
def test_pricing_goes_on_from_scips_duals_if_the_two_lps_differ(instance, monkeypatch):
    def without_one_column(lp, routes, side):
        basic = side.basic_columns()
        basic[side.values().argmax()] = False
        with monkeypatch.context() as patch:
            patch.setattr(MasterLP, "basic_columns", lambda lp: basic)
            take_basis(lp, routes, side)

    take_basis = node_lp.NodeLP.take_basis
    monkeypatch.setattr(node_lp.NodeLP, "take_basis", without_one_column)
    assert proven(instance, enumeration=0, heuristics=False, cuts="capacity").stats["unconfirmed"]


@PROBLEMS
@pytest.mark.parametrize("options", [{}, {"heuristics": False, "mip_routes": 0}, {"cuts": "rank-1", "enumeration": 0}])
def test_every_technique_of_fast_also_works_on_scips_duals(instance, options):
    proven(instance, side_lp=False, **options)


@PRESETS
def test_follower_and_non_follower_branches_are_nodes_of_scip(preset):
    class FollowersFirst:
        def __init__(self, instance):
            built_in = formulate(instance, Choices(carp_network="sparse"))
            self.rules, self.routing = built_in.master.branching[::-1], built_in.routing
            self.master = replace(built_in.master, branching=[self])

        def candidates(self, point, most):
            assert models[-1].getCurrentNode().getDepth() == point.depth
            seen.update(side for side in ("chains", "apart") if getattr(point.restriction, side, None))
            return next(filter(None, (rule.candidates(point, most) for rule in self.rules)), [])

    seen, models = set(), []
    for seed in range(20):
        options = {"formulation": FollowersFirst, "relaxation": "loop:2", "on_model": models.append}
        proven(knotty("carp", 7, seed), preset=preset, **options, **PLAIN_TREE)
        if len(seen) == 2:
            break
    assert seen == {"chains", "apart"}


@PRESETS
def test_a_2_path_cut_is_a_row_of_scips_lp(preset):
    rows = set()
    for seed in range(1, 12, 2):  # with these seeds the capacity is slack, and only time asks for a second vehicle
        handler = Handler(SCIP_EVENTTYPE.LPSOLVED, lambda scip: rows.update(row.name for row in scip.getLPRowsData()))
        options = PLAIN_TREE | {"cuts": "2-path", "relaxation": "cycle:2", "on_model": handler.include}
        proven(knotty("vrptw", 10, seed), preset=preset, **options)
    assert "cut_1" in rows


def test_root_elimination_fixes_columns_in_scip():
    fixed = []
    handler = Handler(
        SCIP_EVENTTYPE.NODESOLVED, lambda scip: fixed.append(sum(not x.getUbGlobal() for x in scip.getVars(True)))
    )
    options = {"preset": "paper", "cuts": "none", "heuristics": False, "upper_bound": optimum(TREE)}
    result = proven(TREE, on_model=handler.include, **options)
    assert result.stats["arcs_left"] < result.stats["arcs"] and fixed[0] > 0


@PRESETS
def test_a_cut_with_two_sides_can_be_dropped_again(preset):
    class Ranged:
        """Capacity cuts, with a second side that never binds."""

        def separate(self, point):
            cuts = [cut for each in built_in for cut in each.separate(point)]
            return [
                Row(cut.terms, cut.coefficients, lower=max(cut.lower, -99), upper=min(cut.upper, 99)) for cut in cuts
            ]

    for instance in WITH_GAP[:3]:
        built_in = formulate(instance, Choices(cuts=("capacity",))).master.separators
        options = PLAIN_TREE | {"cut_cleanup": True, "tree_cuts": True, "relaxation": "cycle:2"}
        result = proven(instance, preset=preset, separators=Ranged(), **options)
        assert result.stats["cuts"] and "unconfirmed" not in result.stats


@PRESETS
@pytest.mark.parametrize("event", ["NODEFOCUSED", "FIRSTLPSOLVED", "VARADDED", "LPSOLVED", "NODESOLVED"])
def test_scip_can_be_interrupted_anywhere_and_its_bound_holds(preset, event):
    for patience in 0, 1, 3:
        calls = iter(range(10**9))
        handler = Handler(
            getattr(SCIP_EVENTTYPE, event),
            lambda scip, calls=calls, n=patience: next(calls) < n or scip.interruptSolve(),
        )
        result = bnp.solve(TREE, preset=preset, on_model=handler.include, relaxation="cycle:2", **PLAIN_TREE)
        assert result.status == "interrupted"
        assert_valid(TREE, result, optimum(TREE))
        assert handler.scip.getDualbound() <= optimum(TREE)


@PRESETS
@pytest.mark.parametrize(
    ("limit", "status"), [({"node_limit": 2}, "nodelimit"), ({"root_only": True}, "userinterrupt")]
)
def test_at_a_limit_scips_bound_is_ours(preset, limit, status):
    models = []
    result = bnp.solve(TREE, preset=preset, on_model=models.append, relaxation="cycle:2", **PLAIN_TREE, **limit)
    assert (result.status, models[0].getStatus(), models[0].getNNodes()) == ("node_limit", status, result.nodes)
    assert models[0].getDualbound() == pytest.approx(result.lower_bound, abs=1e-3)


def test_nodes_that_another_plug_in_cuts_off_are_no_proof():
    def cut_off(scip):
        for child in scip.getChildren():
            scip.cutoffNode(child)

    result = bnp.solve(TREE, on_model=Handler(SCIP_EVENTTYPE.NODEBRANCHED, cut_off).include, **PLAIN_TREE)
    assert result.status == "interrupted"
    assert_valid(TREE, result, optimum(TREE))


def test_an_objective_limit_of_the_users_is_no_proof():
    result = bnp.solve(TREE, on_model=lambda scip: scip.setObjlimit(optimum(TREE) - 1), **PLAIN_TREE)
    assert result.status not in ("infeasible", "cutoff")
    assert_valid(TREE, result, optimum(TREE))


def test_only_routings_are_accepted_from_other_heuristics():
    class Copier(Heur):
        def heurexec(self, heurtiming, nodeinfeasible):
            stored.append(self.model.trySol(self.model.createSol(self, initlp=True), printreason=False))
            return {"result": SCIP_RESULT.DIDNOTFIND}

    def include(scip):
        scip.setHeuristics(SCIP_PARAMSETTING.DEFAULT)
        scip.includeHeur(Copier(), "copier", "", "c", timingmask=SCIP_HEURTIMING.DURINGLPLOOP)

    stored = []
    proven(TREE, preset="paper", on_model=include, **PLAIN_TREE)
    assert stored and not stored[0]


@PRESETS
def test_the_final_master_is_an_lp_file_with_the_best_routes_in_it(preset, tmp_path):
    models = []
    result = proven(TREE, preset=preset, on_model=models.append)
    models[0].writeProblem(tmp_path / "master.lp", trans=True, verbose=False)
    again = Model()
    again.hideOutput()
    again.readProblem(str(tmp_path / "master.lp"))
    for variable in again.getVars():
        again.chgVarType(variable, "I")
    again.optimize()
    assert again.getObjVal() == pytest.approx(result.objective)


@pytest.mark.parametrize("factor", [1e-9, 1e9])
@PRESETS
def test_extreme_costs_are_scaled_for_scip_with_a_note(factor, preset):
    models, instance = [], bnp.VRP(TREE.distance * factor * 2**0.5, TREE.demand, TREE.capacity)
    result = bnp.solve(instance, preset=preset, on_model=models.append, **PLAIN_TREE)
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum(TREE) * factor * 2**0.5))
    (times,) = (float(found[1]) for note in result.notes if (found := re.search(r"the cost times (\S+),", note)))
    assert models[0].getObjVal() == pytest.approx(result.objective * times)


@PROBLEMS
@pytest.mark.parametrize("side_lp", [True, False])
def test_moving_to_a_new_model_keeps_the_optimum(instance, side_lp, monkeypatch):
    monkeypatch.setattr(scip_search, "_MOST_RETIRED", 0)
    monkeypatch.setattr(scip_search, "_MOST_LIVE", 0)
    assert proven(instance, relaxation="loop:2", side_lp=side_lp, **PLAIN_TREE).nodes > 2


@PRESETS
def test_an_infeasible_instance_is_infeasible_for_scip(preset):
    for instance in (awkward("cvrp", 7, seed) for seed in range(200)):
        models = []
        if optimum(instance) is None and proven(instance, preset=preset, on_model=models.append) and models:
            assert models[0].getStatus() == "infeasible"
            return
    pytest.fail("no instance needed a search")


def test_parameters_and_the_log_from_the_command_line(tmp_path, capfd):
    words = ["solve", str(bnp.sample("carp")), "--preset", "paper", "--json", "-q", "--scip-log", str(tmp_path / "log")]
    assert main([*words, "--scip", "limits/nodes=1", "--scip", "display/freq = 1"]) == 0
    result = json.loads(capfd.readouterr().out)
    assert (result["status"], result["nodes"]) == ("node_limit", 1)
    assert "node limit reached" in (tmp_path / "log").read_text()


@pytest.mark.parametrize(
    "parameters",
    [
        {"nodeselection/dfs/stdpriority": 10**7},
        "lp/initalgorithm=p",
        ["lp/pricing=s", "lp/presolving=false"],
        "heuristics/trivial/freq=1",
        "lp/minsolvedepth=0",
        f"limits/nodes={2**63 - 1}",
    ],
)
@PRESETS
def test_harmless_parameters_keep_the_optimum(parameters, preset):
    proven(TREE, preset=preset, scip=parameters, **PLAIN_TREE)


@pytest.mark.parametrize(
    ("parameter", "cause"),
    [
        ("presolving/maxrounds=5", "not be exact"),
        ("separating/gomory/freq=1", "not be exact"),
        ("propagating/redcost/freq=1", "not be exact"),
        ("misc/allowstrongdualreds=true", "not be exact"),
        ("numerics/feastol=0.1", "not be exact"),
        ("lp/solvefreq=-1", "not be exact"),
        ("lp/minsolvedepth=1", "not be exact"),
        ("solvingphases/enabled=true", "not be exact"),
        ("separating/cuts/freq=-1", "not be exact"),
        ("limits/node=3", "did you mean 'limits/nodes'"),
        ("limits/nodes=many", "whole number"),
        ("limits/gap=-1", "between 0 and"),
        ("limits/nodes", "NAME=VALUE"),
    ],
)
def test_bad_parameters_are_refused(parameter, cause, capfd):
    with pytest.raises(bnp.InputError, match=cause):
        bnp.solve(TREE, scip=parameter)
    assert not capfd.readouterr().err


@pytest.mark.parametrize(
    "change",
    [
        lambda scip: scip.setPresolve(SCIP_PARAMSETTING.DEFAULT),
        lambda scip: scip.addVar(obj=-1),
        lambda scip: scip.setParam("lp/minsolvedepth", 1),
    ],
    ids=["presolving", "variable", "no LP"],
)
def test_changes_to_the_model_that_pricing_would_not_know_are_refused(change):
    with pytest.raises(bnp.InputError, match=r"not be exact|on_model may not"):
        bnp.solve(TREE, on_model=change)


def test_an_error_in_on_model_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        bnp.solve(TREE, on_model=lambda scip: 1 / 0)


@pytest.mark.parametrize("per_node", [2, 5, 11, 23])
def test_a_move_to_a_new_model_is_no_interruption_though_the_open_nodes_have_grown(per_node, monkeypatch):
    monkeypatch.setattr(scip_search, "_MOST_RETIRED", 0)
    monkeypatch.setattr(scip_search, "_RETIRED_PER_OPEN_NODE", per_node)
    for instance in WITH_GAP:
        proven(instance, **PLAIN_TREE)


def test_a_solution_found_while_branching_may_prune_other_nodes():
    """In a process of its own, since SCIP's tree-size estimator ends in a segmentation fault if they go too late."""
    script = Path(__file__).parents[1] / "pruning_while_branching.py"
    run = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=100)
    assert run.returncode == 0, run.stderr
    events = " ".join(run.stdout.split())
    assert re.search("solution (deleted )+branched", events)
    assert "solution_after_children" not in events


def test_a_sample_of_all_parameters_neither_crashes_nor_misleads():
    script = Path(__file__).parents[1] / "scip_parameters.py"
    run = subprocess.run([sys.executable, script, "16"], capture_output=True, text=True, timeout=200)
    assert run.stdout == "tried 16\n", run.stderr


@pytest.mark.parametrize("name", ["visual/vbcfilename", "visual/bakfilename", "estimation/regforestfilename"])
def test_a_file_that_scip_cannot_open_is_named(name, tmp_path):
    path = str(tmp_path / "missing" / "tree")
    with pytest.raises(bnp.InputError, match="missing"):
        bnp.solve(TREE, scip={name: path})
    with pytest.raises(bnp.InputError, match="SCIP fails with on_model"):
        bnp.solve(TREE, on_model=lambda scip: scip.setParam(name, path))


def test_scips_picture_of_the_tree_has_every_node_and_replaces_no_other_file(tmp_path, monkeypatch):
    monkeypatch.setattr(scip_search, "_MOST_LIVE", 0)
    path = tmp_path / "tree.vbc"
    result = proven(WITH_GAP[7], preset="paper", scip={"visual/vbcfilename": path}, **PLAIN_TREE)
    assert len(re.findall(r" N \d+ \d+", path.read_text())) >= result.nodes > 3
    with pytest.raises(bnp.InputError, match=r"would be lost|two different files"):
        bnp.solve(TREE, scip={"visual/vbcfilename": path}, output=path.with_suffix(".sol"), checkpoint=path)


def test_a_limit_without_a_status_of_ours_is_named():
    result = bnp.solve(TREE, scip="limits/solutions=1", **PLAIN_TREE | {"heuristics": True})
    assert result.status == "interrupted" and "'sollimit'" in result.notes[-1]


@pytest.mark.parametrize("name", ["limits/nodes", "limits/totalnodes"])
def test_scips_node_limits_count_over_all_models(name, monkeypatch):
    monkeypatch.setattr(scip_search, "_MOST_LIVE", 0)
    result = bnp.solve(WITH_GAP[3], preset="paper", scip={name: 5}, **PLAIN_TREE)
    assert (result.status, result.nodes) == ("node_limit", 5)


@pytest.mark.parametrize(
    ("kind", "include"),
    [
        ("branching rule", lambda scip: scip.includeBranchrule(pyscipopt.Branchrule(), "mine", "", -9, -1, 1.0)),
        ("separator", lambda scip: scip.includeSepa(pyscipopt.Sepa(), "mine", "", freq=-1)),
        ("constraint handler", lambda scip: scip.includeConshdlr(pyscipopt.Conshdlr(), "mine", "")),
    ],
)
def test_a_plugin_of_scip_that_cannot_act_is_warned_of(kind, include):
    with pytest.warns(RuntimeWarning, match=f"SCIP's {kind} 'mine' cannot change the solve"):
        assert bnp.solve(WITH_GAP[1], on_model=include).status == "optimal"


@pytest.mark.parametrize("preset", ["fast", "paper"])
def test_a_variable_leads_to_its_route(preset):
    models = []
    result = bnp.solve(WITH_GAP[1], preset=preset, on_model=models.append)
    scip, best = models[0], models[0].getBestSol()
    used = [each.data for each in scip.getVars(transformed=True) if each.data and scip.getSolVal(best, each) > 0.5]
    assert sorted([task + 1 for task in each.tour] for each in used) == sorted(result.routes)
    assert all(len(each.path) == len(each.tour) + 1 for each in used)
