"""Damaged files are read or refused in one line. ``BNP_FUZZ`` sets the number of tries for each file."""

import os
import random
import re

import pytest

from bnp.instances import InputError, check, explain_infeasibility, read, read_solution, sample

TRIES = int(os.environ.get("BNP_FUZZ", 120))
JUNK = [
    *(b"", b" ", b"\n", b",", b";", b":", b'"', b"(", b"[", b"]", b"{}", b"[[]]", b"#", b"\xff", b"\x00", b"null"),
    *(
        b"0",
        b"-1",
        b"0.5",
        b"1,234",
        b"nan",
        b"1e400",
        b"1e-400",
        b"9" * 12,
        b"9" * 5000,
        "²".encode(),
        b"EOF",
        b"8:30",
    ),
]
OTHERS = {
    "matrix": b"TYPE: SPPCC\nDIMENSION: 2\nEDGE_WEIGHT_FORMAT: LOWER_ROW\nEDGE_WEIGHT_SECTION\n1\n"
    b"NODE_WEIGHT_SECTION\n1 -2\nCAPACITY: 3\nDEMAND_SECTION\n1 0\n2 1\nEOF\n",
    "plain": b"3\n2\n0 1 4 0\n1 2 5 6\n1\n10\n18\n18\n",
    "golden": b"2\n0 0 0 0\n1 3 4 5\n2 1 1 8\n2\n6 10 1.0 0 3\n20 50 1.5 0 1\n",
    "cordeau": b"6 1 1 2\n50 10\n0 9\n1 3 4 2 5 1 2 1 2 20 30\n2 0 0 0 0 0 0 0 99\n3 1 1 0 0 0 0 0 99\n",
    "tour": b"TYPE: TSP\nDIMENSION: 2\nDISTANCE: 300\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 0 0\n2 1 1\nEOF\n",
    "dialect": b"DIMENSION: 3\nVEHICLES: 2\nEDGE_WEIGHT_FORMAT: LOWER_ROW\nEDGE_WEIGHT_SECTION\n1 2 inf\n"
    b"VEHICLES_MAX_DURATION: 9\nDEMAND_SECTION\n1 0 0\n2 0 0\n3 1 2\nCAPACITY_SECTION\n1 3 3\n2 1 1\n"
    b"VEHICLES_DEPOT_SECTION\n1 1\n2 2\nVEHICLES_ALLOWED_CLIENTS_SECTION\n1 3\n2\nDEPOT_SECTION\n1\n2\nEOF\n",
    "table": b"name;demand;due;D;A\nD;0;9;0;1,5\nA;1;9;2;0\n",
}


def damaged(data, rng):
    for _ in range(rng.randint(1, 3)):
        pieces = re.split(rng.choice([rb"(\n)", rb"(\W)"]), data)
        here, there = rng.randrange(len(pieces)), rng.randrange(len(pieces))
        match rng.randrange(6):
            case 0:
                del pieces[here:]
            case 1:
                pieces[here], pieces[there] = pieces[there], pieces[here]
            case 2:
                pieces.insert(here, pieces[there])
            case _:
                pieces[here] = rng.choice(JUNK)
        data = b"".join(pieces)
    return data


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["vrptw", "cvrp", "carp", "customers", "streets", *OTHERS])
def test_damaged_instances(read_text, name):
    rng = random.Random(name)
    clean = OTHERS.get(name) or sample(name).read_bytes()
    options = {"capacity": 40} if name in ("customers", "streets", "table") else {}
    read_text(clean, **options)
    for _ in range(TRIES):
        try:
            explain_infeasibility(read_text(damaged(clean, rng), **options))
        except InputError as error:
            assert "input.txt" in str(error) and "\n" not in str(error) and len(error.cause) < 400


@pytest.mark.parametrize(
    ("name", "clean"),
    [
        ("vrptw", b"Route #1: 1 2 3\nRoute #2: 4 5\nCost 12.5\n"),
        ("carp", b"Format: bnp-carp 1\nRoute #1: [1,2,1] [2,3,2]\nWalk #1: 1 2 3 2 1\nCost 12\n"),
        ("carp", b'{"format": 1, "objective": 3, "routes": [[[1, 2, 1]]], "walks": [[1, 2, 1]]}'),
    ],
    ids=["sol", "carp", "json"],
)
def test_damaged_solutions(tmp_path, name, clean):
    rng = random.Random(name)
    instance = read(sample(name))
    for _ in range(TRIES):
        (tmp_path / "a.sol").write_bytes(damaged(clean, rng))
        try:
            solution = read_solution(tmp_path / "a.sol", instance)
        except InputError as error:
            assert "a.sol" in str(error) and "\n" not in str(error)
        else:
            assert not check(instance, solution.routes, solution.walks).feasible


@pytest.mark.parametrize("name", ["cvrp", "carp"])
def test_a_cut_file_is_refused_or_whole(read_text, data_of, name):
    clean = sample(name).read_bytes()
    whole = data_of(read_text(clean))
    for length in [*range(0, len(clean), 9), *range(len(clean) - 40, len(clean))]:
        try:
            instance = read_text(clean[:length])
        except InputError:
            continue
        assert data_of(instance) == whole
