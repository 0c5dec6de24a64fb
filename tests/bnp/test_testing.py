from dataclasses import replace

import pytest

from bnp.pricing import BranchAndCut, Labeling, PlainLabeling, Priced
from bnp.testing import PricerFailure, check_pricer


class Altered:
    """The kernel, with a change to the question or to the answer."""

    supports = ("penalties", "second_tasks")

    def __init__(self, question=lambda problem: problem, answer=lambda priced: priced, exact=True):
        self.question, self.answer, self.exact = question, answer, exact

    def price(self, problem):
        return self.answer(Labeling().price(self.question(problem)))


class ForgetfulDominance:
    """Compares labels by cost and resources alone, whatever they have visited, and still claims a bound."""

    exact, supports = True, ()

    def price(self, problem):
        priced = Labeling(bucket_size=1, bidirectional=False).price(problem)
        return replace(priced, bound=min(priced.costs, default=problem.threshold))


@pytest.mark.parametrize(
    "pricer", [Labeling(), Labeling(bucket_size=1), PlainLabeling()], ids=["exact", "quick", "plain"]
)
def test_our_labeling_passes(pricer):
    assert check_pricer(pricer, cases=45) == 45


def test_branch_and_cut_passes_on_what_it_accepts():
    assert check_pricer(BranchAndCut(), cases=45) >= 15


def test_an_exact_pricer_may_keep_to_elementary_paths():
    stricter = Altered(
        question=lambda problem: replace(problem, relaxation=replace(problem.relaxation, elementary=True))
    )
    assert check_pricer(stricter, cases=30) == 30


def test_a_dominance_bug_is_found_on_a_small_case():
    with pytest.raises(PricerFailure, match="ForgetfulDominance is wrong: it claims the bound") as caught:
        check_pricer(ForgetfulDominance())
    assert caught.value.problem.network.num_tasks <= 4
    assert "arc 0:" in str(caught.value)


@pytest.mark.parametrize(
    ("pricer", "cause"),
    [
        (Altered(question=lambda problem: replace(problem, penalties=())), "costs"),
        (Altered(question=lambda problem: replace(problem, threshold=99)), "not below the threshold"),
        (Altered(answer=lambda priced: replace(priced, paths=[path[1:] for path in priced.paths])), "not allowed"),
        (Altered(answer=lambda priced: replace(priced, bound=None)), "no bound"),
        (Altered(answer=lambda priced: Priced(bound=priced.bound)), "its bound is"),
        (Altered(exact=False), "heuristic"),
    ],
)
def test_each_fault_is_named(pricer, cause):
    with pytest.raises(PricerFailure) as caught:
        check_pricer(pricer, cases=60)
    assert cause in caught.value.cause


def test_an_exception_passes_with_a_note_of_the_case():
    with pytest.raises(ZeroDivisionError) as caught:
        check_pricer(Altered(answer=lambda _: 1 / 0), cases=3)
    assert "The case" in caught.value.__notes__[0]


def test_refusing_everything_is_no_pass():
    pricer = Altered()
    pricer.refuses = lambda _network: "no"
    with pytest.raises(ValueError, match="nothing was checked"):
        check_pricer(pricer, cases=3)
