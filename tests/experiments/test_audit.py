import pytest

from bnp.experiments.runner.audit import contradictions, improvements
from bnp.experiments.runner.job import Known


@pytest.mark.parametrize(
    ("status", "objective", "lower", "upper_bound", "wrong", "better"),
    [
        ("time_limit", 120, 80, None, False, 0),
        ("time_limit", None, None, None, False, 0),
        ("time_limit", 100, 90, None, False, 0),
        ("optimal", 95, 95, None, False, 2),
        ("optimal", 100.0000001, 100.0000001, None, False, 1),
        ("time_limit", 89, 80, None, True, 1),
        ("time_limit", 120, 101, None, True, 1),
        ("optimal", 101, None, None, True, 1),
        ("time_limit", 92, 94, None, True, 2),
        ("infeasible", None, None, None, True, 0),
        ("cutoff", None, None, 100, True, 0),
        ("cutoff", None, None, 99, False, 0),
    ],
)
def test_results_against_bounds_of_90_and_100(status, objective, lower, upper_bound, wrong, better):
    result, known = {"status": status, "objective": objective, "lower_bound": lower}, Known(90, 100)
    assert bool(contradictions(result, known, upper_bound)) == wrong
    assert len(improvements(result, known)) == better


def test_a_contradiction_quotes_the_doubt_about_the_known_value():
    (text,) = contradictions({"status": "optimal", "objective": 530}, Known(528, 528, "disputed"), None)
    assert "530" in text and "528" in text and "disputed" in text


@pytest.mark.parametrize(("optimum", "wrong"), [(576.8657, False), (576.874, False), (576.85, True), (576.89, True)])
def test_a_value_published_with_two_decimals_holds_to_its_last_digit(optimum, wrong):
    result, known = {"status": "optimal", "objective": optimum}, Known(576.87, 576.87, tolerance=0.01)
    assert bool(contradictions(result, known, None)) == bool(improvements(result, known)) == wrong
