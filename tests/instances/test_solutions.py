import json
import os

import pytest
import vrplib

from bnp.instances import (
    CARP,
    InputError,
    Solution,
    check,
    check_writable,
    named_routes,
    random_cvrp,
    read,
    read_solution,
    sample,
    write_solution,
    write_whole,
)
from bnp.result import Result

CVRP = random_cvrp(3)
LABELS = [(0, 1), 'Café "A"; B', 7]
TOWN = CARP(3, [(0, 1), (1, 2)], [1, 2], [1, 1], 5, labels=LABELS, edge_names=["Mill Lane", ""])
ROUTES = [[[LABELS[0], LABELS[1], 1], [LABELS[1], 7, 2]]]
WALKS = [[*LABELS, LABELS[1], LABELS[0]]]


def test_our_files_open_in_vrplib(tmp_path):
    write_solution(tmp_path / "a.sol", CVRP, [[3, 1], [2]], 12.5)
    assert vrplib.read_solution(tmp_path / "a.sol") == {"routes": [[3, 1], [2]], "cost": 12.5}


def test_a_solution_without_routes_is_read_back(tmp_path):
    write_solution(tmp_path / "a.sol", random_cvrp(0), [], 0)
    assert read_solution(tmp_path / "a.sol", random_cvrp(0)) == Solution([], None, 0)


@pytest.mark.parametrize("walks", [None, WALKS])
def test_street_solutions_keep_any_labels(tmp_path, walks):
    write_solution(tmp_path / "a.sol", TOWN, ROUTES, 6, walks)
    result = Result("town", "carp", "optimal", 6, routes=ROUTES, walks=walks)
    write_whole(tmp_path / "a.json", json.dumps(result.to_dict()))
    for file in tmp_path.iterdir():
        assert read_solution(file, TOWN) == Solution(ROUTES, walks, 6)
    assert check(TOWN, json.loads(json.dumps(ROUTES)), walks).feasible


@pytest.mark.parametrize(
    "text",
    [
        "Route #1: 3 1 \nRoute #2: 2\nCost: 12.5\nTime: 3.2\n",
        "My plan\r\n\r\nROUTE 1:\t3, 01\r\nroute #2 : 2\r\ncost 12,5",
        "Routes: 2\nRoute #1: 3 1\nRoute #2: 2\nCost 12.5\n",
    ],
)
def test_files_of_other_programs(tmp_path, text):
    write_whole(tmp_path / "a.sol", text)
    assert read_solution(tmp_path / "a.sol", CVRP) == Solution([[3, 1], [2]], None, 12.5)


@pytest.mark.parametrize(
    ("text", "instance", "cause"),
    [
        ("Route #1: 1 x", CVRP, "line 1: cannot read 'x'"),
        ("Route #1: 1-2", CVRP, "line 1: cannot read"),
        ("Route #1: 1.5", CVRP, "numbers of its customers"),
        ("Route #1: 1\n2 3", CVRP, "line 2: expected"),
        ("Route #1: 1\nCost 1\nCost 2", CVRP, "line 3: a second cost"),
        ("Route #1: 1\nCost nan", CVRP, "line 2: the cost"),
        ("", CVRP, "no line such as"),
        ("Route #1: 1 2", TOWN, r"\[from, to, edge\]"),
        ("Format: bnp-carp 2", TOWN, "newer bnp"),
        ('{"routes":\n[[1,', CVRP, "line 2: the JSON"),
        ('{"routes": 3}', CVRP, "list of lists"),
    ],
)
def test_bad_files_are_refused(tmp_path, text, instance, cause):
    write_whole(tmp_path / "a.sol", text)
    with pytest.raises(InputError, match=cause):
        read_solution(tmp_path / "a.sol", instance)


def test_named_routes():
    assert named_routes(read(sample("customers"), capacity=40), [[3, 1]]) == [["Café Olé", "Anchor Inn"]]
    assert named_routes(TOWN, ROUTES) == [["Mill Lane", f"{LABELS[1]}-7"]]
    assert named_routes(CVRP, [[1]]) is None


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    write_whole(tmp_path / "a.sol", "old")
    check_writable(tmp_path / "a.sol")
    check_writable(tmp_path / "b.sol")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="No space"):
        write_whole(tmp_path / "a.sol", "new")
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"a.sol": "old"}


@pytest.mark.parametrize("name", [".", "missing/a.sol", "new/", "x" * 300])
def test_bad_output_paths_are_found_early(tmp_path, name):
    with pytest.raises(InputError, match="cannot be written"):
        check_writable(f"{tmp_path}/{name}")
