"""The worked examples and bounds of Irnich and Villeneuve (2006) and of Bode and Irnich (2014)."""

from functools import reduce
from itertools import combinations, permutations, product
from math import comb, factorial

import numpy as np
import pytest

from bnp.pricing.network import BLANK
from bnp.pricing.plain.holes import LoopRule, is_inside, without


def tasks(letters):
    return [ord(letter) for letter in letters]


def forms(text):
    """Set forms as the papers write them; a capital is a second task."""
    return frozenset(tuple(None if letter == "." else ord(letter) for letter in word) for word in text.split())


def test_self_hole_set_of_four_cycle_elimination():
    expected = forms("v... .v.. ..v. ...v c... .c.. ..c. b... .b.. a...")
    assert LoopRule(5).self_holes(tasks("abcv")) == expected


def test_inclusion_and_intersection_of_set_forms():
    def form(text):
        return next(iter(forms(text)))

    assert is_inside(form(".b.acd"), form(".b...d"))
    assert not is_inside(form(".b.acd"), form(".b..ad"))
    assert not is_inside(form(".b.acd"), form(".b.ecd"))
    assert LoopRule(4, 2).meet(form("ab.A"), form("acbA")) is None
    assert LoopRule(4, 2).meet(form("ab.A"), form(".ba.")) is None
    assert LoopRule(4, 3).meet(form("ab.A."), form(".bd..")) == form("abdA.")


@pytest.mark.parametrize(
    ("predecessors", "expected"),
    [
        ("ab", "a. b. .b"),
        ("ba", "a. b."),
        ("ac", "a. bc cb"),
        ("bc", "ac b. cb"),
        ("cb", "b. .b"),
        ("ca", "a. ba cb"),
        ("cd", "ad bd cb db"),
    ],
)
def test_table_1_of_irnich_and_villeneuve(predecessors, expected):
    rule = LoopRule(3)
    assert rule.intersect(rule.self_holes(tasks("ab")), rule.self_holes(tasks(predecessors))) == forms(expected)


def test_examples_1_and_2_of_bode_and_irnich():
    """The paper's list for Example 2 leaves (a,.,.)(.) split up: both paths forbid it, so it is one set form."""
    rule = LoopRule(4, 2)
    holes, others = rule.self_holes(tasks("abc"), tasks("A")), rule.self_holes(tasks("ad"), tasks("B"))
    assert holes == forms("...A a... b... .b.. c... .c.. ..c.")
    assert not without(forms("decB"), holes)
    assert without(forms("dabB"), holes)
    assert others == forms("...B a... .a.. d... .d.. ..d.")

    printed = forms(
        "a..A .a.A d..A .d.A ..dA a..B b..B .b.B c..B .c.B ..cB ad.. a.d. ba.. bd.. b.d. ab.. db.. .bd. "
        "ca.. cd.. c.d. ac.. dc.. .cd. a.c. .ac. d.c. .dc."
    )
    assert rule.intersect(holes, others) == without(printed, forms("a...")) | forms("a...")


def test_example_3_of_bode_and_irnich():
    rule = LoopRule(3, 2)
    holes = [rule.self_holes(tasks(path[:2]), tasks(path[2])) for path in ("abA", "cdB", "efC")]
    assert reduce(rule.intersect, holes) == forms("adC bdC cbC dbC cfA dfA edA fdA afB bfB ebB fbB")


def most_set_forms(loop, second_loop):
    return (factorial(loop - 1) * factorial(second_loop - 1)) ** 2 * comb(loop + second_loop - 2, loop - 1)


@pytest.mark.parametrize(("loop", "second_loop"), [(2, 1), (3, 1), (4, 1), (2, 2), (3, 2), (4, 2), (3, 3)])
def test_disjoint_paths_reach_the_bound_on_set_forms(loop, second_loop):
    rule = LoopRule(loop, second_loop)
    paths = [range(10 * index, 10 * index + 5) for index in range(loop + second_loop - 2)]
    holes = reduce(rule.intersect, [rule.self_holes(path, path) for path in paths])
    assert len(holes) == most_set_forms(loop, second_loop)


@pytest.mark.parametrize(("loop", "second_loop"), [(2, 1), (3, 1), (4, 1), (3, 2), (4, 2)])
def test_random_chains_keep_both_bounds(loop, second_loop):
    rule, rng = LoopRule(loop, second_loop), np.random.default_rng(loop)
    for _ in range(10):
        running, length = rule.everything, 0
        for _ in range(40):
            smaller = rule.intersect(running, rule.self_holes(*(rng.permutation(6).tolist() for _ in range(2))))
            assert len(smaller) <= most_set_forms(loop, second_loop)
            running, length = smaller, length + (smaller != running)
        assert 0 < length <= (loop + second_loop - 1) * most_set_forms(loop, second_loop)


@pytest.mark.parametrize(("cycle", "labels"), [(2, 2), (3, 6)])
def test_longest_chain_of_intersections(cycle, labels):
    """Figure 4 and Remark 1 of Irnich and Villeneuve: at most k! labels of one state are useful, and that many can be.

    We do not have the figure's picture, so its graph of intersections is built anew, up to the names of the nodes.
    """
    rule = LoopRule(cycle)
    self_holes = [rule.self_holes(path) for path in permutations(range(6), cycle - 1)]
    level, length = {self_holes[0]}, 1
    while level := {after for holes in level for own in self_holes if (after := rule.intersect(holes, own)) != holes}:
        length += 1
    assert length == labels


def test_intersection_matches_the_continuations_that_both_forbid():
    rule, rng = LoopRule(3, 3, clashes=[(0, 1), (1, 2)]), np.random.default_rng(0)
    seconds = [pair for pair in product(range(BLANK, 4), repeat=2) if pair[0] not in rule.rivals(pair[1])]
    continuations = frozenset(first + second for first in permutations(range(4), 2) for second in seconds)
    paths = [(rng.permutation(4).tolist(), seconds[rng.integers(len(seconds))]) for _ in range(7)]
    for holes, others in combinations([rule.self_holes(*path) for path in paths], 2):
        open_to_either = without(continuations, holes) | without(continuations, others)
        assert without(continuations, rule.intersect(holes, others)) == open_to_either


def test_a_blank_takes_a_place_and_forbids_nothing():
    assert LoopRule(1, 2).self_holes([], [3, BLANK]) == frozenset()
    assert LoopRule(1, 3, clashes=[(3, 4)]).self_holes([], [3, BLANK]) == {(3, None), (4, None)}
