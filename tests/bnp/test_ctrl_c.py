"""Ctrl-C at moments that a user only hits by chance."""

import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import bnp
from bnp.instances import random_cvrp, random_esppcc

SOLVES = pytest.mark.parametrize(
    "solve", [lambda: bnp.solve(random_cvrp(8)), lambda: bnp.solve_path(random_esppcc(8))], ids=["routes", "path"]
)


@pytest.fixture
def ctrl_c_as_the_search_starts(monkeypatch):
    start = threading.Thread.start

    def press_and_start(thread):
        monkeypatch.undo()
        signal.raise_signal(signal.SIGINT)
        start(thread)

    monkeypatch.setattr(threading.Thread, "start", press_and_start)


@SOLVES
@pytest.mark.usefixtures("ctrl_c_as_the_search_starts")
def test_ctrl_c_as_the_search_starts_gives_a_result(solve):
    try:
        result = solve()
    except KeyboardInterrupt:
        pytest.fail("Ctrl-C escaped")
    assert result.status == "interrupted"
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@SOLVES
@pytest.mark.usefixtures("ctrl_c_as_the_search_starts")
def test_a_program_keeps_its_own_meaning_of_ctrl_c(solve):
    presses = []
    previous = signal.signal(signal.SIGINT, lambda number, frame: presses.append(number))
    try:
        assert solve().status == "optimal"
    finally:
        signal.signal(signal.SIGINT, previous)
    assert presses == [signal.SIGINT]


@SOLVES
def test_solving_from_a_thread_that_ctrl_c_never_reaches(solve):
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(solve).result().status == "optimal"
