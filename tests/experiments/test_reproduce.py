import math
from dataclasses import replace

import pytest

import bnp
from bnp.cli import main
from bnp.experiments import EXPERIMENTS, bench, load, reproduce
from bnp.experiments.papers import (
    arc_bounds,
    elementary_labeling,
    irnich_effort,
    irnich_figure1,
    irnich_villeneuve_counts,
    kernel,
    petersen_tables,
)
from bnp.experiments.papers.rounds import replaying
from bnp.experiments.papers.setups import k_cycle
from bnp.experiments.runner.configuration import Configuration
from bnp.experiments.runner.plan import cases, plan
from bnp.experiments.runner.supervisor import record
from bnp.instances.catalogue import entries
from bnp.pricing import all_paths

RUNS = {
    "bode-irnich-egl": 24 * 3,
    "bode-irnich-bmcv-e": 25 * 3,
    "irnich-villeneuve-counts": 168 * 3,
    "irnich-villeneuve-table2": 21,
    "jepsen-figure2": 10 * 10 * 11,
    "jepsen-table1": 45 * 3,
    "irnich-figure1": 4 * 6,
    "jepsen-table2": 45 * 3,
    "irnich-effort": 33,
    "irnich-table2": 33,
}


@pytest.mark.parametrize(("name", "runs"), RUNS.items())
def test_the_full_experiment_has_the_papers_size(name, runs):
    trials = list(EXPERIMENTS[name].trials(False))
    assert len({trial[:2] for trial in trials}) == runs
    assert {trial[0] for trial in trials} <= {entry.name for entry in entries()}


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_a_quick_subset_is_short_and_survives_the_crash_of_every_run(benchmarks, name):
    results, seconds = {}, 0
    for instance, configuration, options in EXPERIMENTS[name].trials(True):
        (job,) = plan(cases([instance]), [Configuration.make(configuration, options)])
        results.setdefault(instance, {})[configuration] = record(job, {"status": "crash"})
        seconds += job.longest_seconds
    assert seconds <= 270
    tables = EXPERIMENTS[name].present(results).tables
    assert all(table.markdown() for table in tables)
    assert "reproduced" not in [row[1] for table in tables if table.name == "findings" for row in table.rows]


def test_every_experiment_is_listed(capsys):
    assert main(["reproduce", "--list"]) == 0
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()[::2]] == list(EXPERIMENTS)


def test_irnichs_table_gives_his_gap_and_resumes(benchmarks, tmp_path, capsys):
    assert main(["reproduce", "irnich-table2", "--quick", "--match", "R110.25", "--out", str(tmp_path)]) == 0
    assert "1 run of up to 40 s" in capsys.readouterr().err
    first = load(tmp_path / "irnich-table2-quick")
    made = reproduce("irnich-table2", tmp_path, quick=True, match="R110.25")
    assert made.records == first and (tmp_path / "irnich-table2-quick-arcs.tex").exists()
    row = dict(zip(made.tables[0].headings, made.tables[0].rows[0], strict=True))
    assert round(row["gap before cuts %"], 1) == row["paper gap before cuts %"] == 1.5
    assert row["eliminated %"] > 50
    (on,), off = first, first[0]["without"]
    assert off["objective"] == on["objective"] == 444.1 and off["stats"]["arcs_left"] == off["stats"]["arcs"]
    assert on["stats"]["replayed"] and "not_replayed" not in on["stats"] and 1 < on["nodes"] <= off["nodes"]
    stages = off["stage_seconds"]
    assert 0 < stages["first_lp"] <= stages["root"] < stages["root"] + stages["tree"] <= off["seconds"]
    assert all(cell is not None for table in made.tables[:3] for cell in table.rows[0])


def test_the_backward_search_sees_the_same_paths(benchmarks):
    rounds = []
    instance = bnp.read(benchmarks / "solomon" / "RC105.txt", customers=12)
    bnp.solve(
        instance, preset="paper", relaxation="cycle:3", root_only=True, heuristic_pricing=False, on_round=rounds.append
    )
    forward = replace(rounds[-2].problem, threshold=math.inf, windows=None)
    paths = [set(all_paths(each)) for each in (forward, irnich_effort.reversed_problem(forward))]
    assert len(paths[0]) > 100 and paths[0] == {path[::-1] for path in paths[1]}


def test_each_method_of_elimination_works_more_than_the_forward_search(benchmarks, tmp_path):
    (run,) = reproduce("irnich-effort", tmp_path, quick=True, match="R110.25").records
    assert 0 < run["effort"]["forward"] < run["effort"]["walker"] < run["effort"]["both"]


def test_the_labeling_of_2007_finds_the_published_optimum(benchmarks, tmp_path):
    (run,) = bench("P-n50-k10-24", tmp_path, task=elementary_labeling.TASK)
    assert (run["status"], run["objective"], run["contradictions"]) == ("optimal", -2965, [])


def test_walkers_bounds_lie_between_the_root_and_the_bidirectional_ones(benchmarks, tmp_path):
    (run,) = bench("R110.25", tmp_path, **k_cycle(2, 1, 60), root_only=True, task=arc_bounds.TASK)
    walker, both = (run["arc_bounds"][method] for method in arc_bounds.METHODS)
    assert len(walker) == run["stats"]["arcs"] and min(filter(None, both)) == pytest.approx(run["root_bound"])
    assert all(b is None or run["root_bound"] - 1e-4 <= w <= b + 1e-4 for w, b in zip(walker, both, strict=True))
    made = irnich_figure1.present({"R112.50": {"k=2 1-path": run}})
    assert len(made.tables[0].rows) == 4 and made.figures["points"].axes


def test_recorded_rounds_are_priced_alike_by_all_pricers(benchmarks, tmp_path):
    pricers = kernel.PRICERS["python"] | {"forward": {"bidirectional": False}, "bidirectional": {}}
    (run,) = bench("R101.25", tmp_path, **replaying(pricers, [0]), relaxation="cycle:2", cuts="none")
    assert not run["contradictions"] and all(run["rounds"][0][name]["labels"] > 0 for name in pricers)
    assert kernel.present({"R101.25": {"light": run}}).tables[0].rows[0][:3] == ["R101.25", "cycle:2", 1]
    rows = petersen_tables.present(1, {"A-n44-k6": {"A-n44-k6": run}}).tables[0].rows
    assert [row[2] for row in rows] == [run["rounds"][0]["forward"]["labels"], None]


def test_counts_by_hand():
    def runs(*seconds):
        common = {"definition": {"time_limit": 10}, "contradictions": [], "nodes": 1}
        return {
            f"k={k}": common | {"status": "optimal" if time else "time_limit", "seconds": time or 10}
            for k, time in enumerate(seconds, start=2)
        }

    made = irnich_villeneuve_counts.present({"a": runs(1, 2, 3), "b": runs(None, 2, 1), "c": runs(5, None, None)})
    assert [row[1] for row in made.tables[1].rows] == [2, 2, 2, 3, 1, 0, 1, 1, 1, 1, 1, 1]


@pytest.mark.parametrize(("gap", "differs"), [(1.1, False), (1.3, False), (6.5, True)])
def test_a_root_gap_that_differs_from_the_papers_is_marked_in_every_form(gap, differs):
    run = {"status": "node_limit", "seconds": 1, "nodes": 1, "definition": {"time_limit": 10}, "contradictions": []}
    run |= {"known": {"upper": 100}, "root_bound": 100 - gap}
    table = EXPERIMENTS["irnich-table2"].present({"RC102.50": {"k=4": run}}).tables[0]
    assert ("! 6.50" in table.markdown()) == ("! 6.50" in table.latex()) == differs
    assert ("RC102.50 (gap after cuts %)" in table.notes[-1]) == differs
    assert table.csv().splitlines()[1].endswith(",gap after cuts %") == differs
