"""Each node is recorded, and a later solve branches as the record says."""

import csv
import random

import pytest
from proofs import PLAIN_TREE, proven
from random_instances import WITH_GAP

import bnp
from bnp import InputError

SOME = [WITH_GAP[1], WITH_GAP[5], WITH_GAP[8]]


def rows_of(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def tree_of(path):
    """Each node as the decisions that lead to it."""
    histories = {"": ()}
    for row in rows_of(path):
        histories[row["number"]] = (*histories[row["parent"]], row["decision"])
    return set(histories.values())


@pytest.mark.parametrize("preset", ["fast", "paper"])
@pytest.mark.parametrize("instance", SOME, ids=lambda each: each.problem)
def test_each_node_has_a_record(instance, preset, tmp_path):
    nodes, log = [], tmp_path / "nodes.csv"
    result = proven(instance, preset=preset, on_node=nodes.append, node_log=log, **PLAIN_TREE)
    assert [each.number for each in nodes] == list(range(1, result.nodes + 1)) and result.nodes > 1
    assert (nodes[0].parent, nodes[0].depth, nodes[0].decision) == (None, 0, "")
    for node in nodes[1:]:
        parent = nodes[node.parent - 1]
        assert node.decision and node.depth == parent.depth + 1 and parent.bound <= node.bound
    assert nodes[0].bound <= result.objective
    assert sum(each.rounds for each in nodes) == result.stats["rounds"]
    assert [(int(row["number"]), row["decision"]) for row in rows_of(log)] == [(n.number, n.decision) for n in nodes]


@pytest.mark.parametrize("instance", SOME[:2], ids=lambda each: each.problem)
def test_a_replay_makes_the_logged_branchings_and_not_its_own(instance, tmp_path):
    logged, again, own = (tmp_path / f"{name}.csv" for name in ("logged", "again", "own"))
    best = proven(instance, node_log=logged, **PLAIN_TREE | {"strong_branching": 8})
    result = proven(instance, node_log=again, replay=logged, **PLAIN_TREE)
    assert result.stats["replayed"] and best.objective == result.objective
    root_branching = {each for each in tree_of(logged) if len(each) == 2}
    assert {each[1].rsplit(" ", 2)[0] for each in tree_of(again) if len(each) == 2} == {
        each[1].rsplit(" ", 2)[0] for each in root_branching
    }
    proven(instance, node_log=own, replay=again, **PLAIN_TREE)
    assert tree_of(own) == tree_of(again)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("instance", SOME, ids=lambda each: each.problem)
def test_a_wrong_log_loses_no_solution(instance, seed, tmp_path):
    rng, log = random.Random(seed), tmp_path / "nodes.csv"
    words = [
        f"{name} {side} {rng.randrange(3)}" for name in ("vehicles", "arc 9", "arc 40", "x") for side in ("<=", ">=")
    ]
    rows = [f"{number},{number // 2},{rng.choice(words)}" for number in range(2, 12)]
    log.write_text("\n".join(["number,parent,decision", "1,,", *rows]))
    result = proven(instance, replay=log, **PLAIN_TREE)
    assert result.stats.get("replayed", 0) + result.stats.get("not_replayed", 0)
    assert any("could not be replayed" in note for note in result.notes) == ("not_replayed" in result.stats)


@pytest.mark.parametrize("text", ["a,b\n1,2\n", "number,parent,decision\none,,\n"])
def test_what_is_no_node_log_is_refused(text, tmp_path):
    (log := tmp_path / "nodes.csv").write_text(text)
    with pytest.raises(InputError, match="is not a node log"):
        bnp.solve(SOME[0], replay=log)


def test_the_log_that_is_replayed_is_not_overwritten(tmp_path):
    (log := tmp_path / "nodes.csv").write_text(text := "number,parent,decision\n1,,\n")
    with pytest.raises(InputError):
        bnp.solve(SOME[0], replay=log, node_log=log)
    assert log.read_text() == text


def test_workers_are_refused(tmp_path):
    with pytest.raises(InputError, match="node_log"):
        bnp.solve(SOME[0], node_log=tmp_path / "nodes.csv", workers=2)
    assert not list(tmp_path.iterdir())
