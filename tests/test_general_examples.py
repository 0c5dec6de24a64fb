"""The examples that are not routing read their files, and find the optimum of brute force."""

import json
import math
import random
import runpy
from itertools import combinations, pairwise, permutations, product
from pathlib import Path

import numpy as np
import pytest

from bnp.pricing import Budget

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
pytestmark = pytest.mark.parametrize("seed", range(3))


@pytest.fixture
def objective(tmp_path, monkeypatch, capsys):
    def run(example, text, *options):
        (file := tmp_path / "instance.txt").write_text(text)
        monkeypatch.setattr("sys.argv", [example, str(file), "--time-limit", "100", *options])
        runpy.run_path(str(EXAMPLES / f"{example}.py"), run_name="__main__")
        result = json.loads(capsys.readouterr().out)
        assert result["status"] == "optimal"
        return result["objective"]

    return run


def fewest_sets(items, fits, sets=()):
    if not items:
        return len(sets)
    ways = [(*sets[:at], (*own, items[0]), *sets[at + 1 :]) for at, own in enumerate([*sets, ()])]
    return min(fewest_sets(items[1:], fits, way) for way in ways if all(map(fits, way)))


def words(*numbers):
    return " ".join(map(str, numbers)) + "\n"


def test_bin_packing(objective, seed):
    tenths = random.Random(seed).choices(range(150, 700), k=9)
    text = "2\nfirst 10 1 1 5\nsecond\n100.0 9 0\n" + words(*(size / 10 for size in tenths))
    assert objective("bin_packing", text, "--instance", "second") == fewest_sets(tenths, lambda own: sum(own) <= 1000)


def test_cutting_stock(objective, seed):
    orders = list(zip(random.Random(seed).sample(range(15, 60), 4), [3, 1, 4, 2], strict=True))
    text = "'BPP  1'\n1 10 5 1\n'BPP  2'\n4\n100\n" + "".join(words(*order) for order in orders)
    pieces = [length for length, demand in orders for _ in range(demand)]
    assert objective("cutting_stock", text, "--instance", "BPP2") == fewest_sets(pieces, lambda own: sum(own) <= 100)


def test_assignment(objective, seed):
    rng = random.Random(seed)
    costs, loads = ([rng.choices(range(5, 25), k=7) for _ in range(3)] for _ in range(2))
    best = min(
        sum(costs[agent][job] for job, agent in enumerate(agents))
        for agents in product(range(3), repeat=7)
        if all(sum(loads[own][job] for job, agent in enumerate(agents) if agent == own) <= 38 for own in range(3))
    )
    text = words(3, 7) + "".join(words(*row) for row in costs + loads) + words(38, 38, 38)
    assert objective("assignment", text) == best


def test_colouring(objective, seed):
    """A cycle of five, each of its vertices doubled, needs more colours than its largest clique has vertices."""
    edges = {(a, b) for a, b in combinations(range(10), 2) if (a // 2 - b // 2) % 5 in (0, 1, 4)}
    edges -= set(random.Random(seed).sample(sorted(edges), seed))
    text = f"c made up\np edge 10 {len(edges)}\n" + "".join(words("e", a + 1, b + 1) for a, b in edges)
    best = fewest_sets(list(range(10)), lambda own: edges.isdisjoint(combinations(own, 2)))
    assert objective("colouring", text) == best


def test_the_search_for_heavy_sets_misses_none(seed):
    heavy_sets, rng = runpy.run_path(str(EXAMPLES / "colouring.py"))["heavy_sets"], np.random.default_rng(seed)
    for _ in range(30):
        weights, clashes = rng.uniform(-0.3, 1, 9), np.triu(rng.random((9, 9)) < 0.4, 1)
        clashes |= clashes.T
        sets = [list(each) for size in range(1, 10) for each in combinations(range(9), size)]
        best = max(weights[each].sum() for each in sets if not clashes[each][:, each].any())
        found = heavy_sets(weights, clashes, best - 1e-9, Budget())
        assert found and all(weights[each].sum() == pytest.approx(best) for each in found)
        assert not heavy_sets(weights, clashes, best + 1e-9, Budget())


def test_orienteering(objective, seed):
    rng = random.Random(seed)
    rows = [(0, 0, 0), *((rng.uniform(-4, 6), rng.uniform(-5, 5), rng.randint(1, 9)) for _ in range(7)), (2, 0, 0)]
    served = {
        frozenset(route)
        for size in range(8)
        for route in permutations(range(1, 8), size)
        if sum(math.dist(rows[a][:2], rows[b][:2]) for a, b in pairwise([0, *route, 8])) <= 15
    }
    best = max(sum(rows[place][2] for place in one | other) for one, other in product(served, repeat=2))
    assert objective("orienteering", "7\n2\n15.0\n" + "".join(words(*row) for row in rows)) == -best
