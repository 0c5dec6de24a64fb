"""Runs the search on a thread of its own, so that this one can report progress and enforce limits.

Python delivers Ctrl-C only to the main thread, and only between its bytecodes: never inside the kernel.
"""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType

import psutil

from bnp.pricing.budget import Budget
from bnp.result import Status

_INTERVAL = 0.05
_GRACE = 0.8  # seconds
_GIGABYTE = 2**30


@contextmanager
def ctrl_c_interrupts(budget: Budget) -> Iterator[threading.Event]:
    """The first Ctrl-C sets the event and interrupts the budget, in place of raising at whichever line it meets.

    The program's own handler still decides whether the signal means ``KeyboardInterrupt``.
    """
    pressed, previous = threading.Event(), signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(previous):
        yield pressed
        return

    def handle(number: int, frame: FrameType | None) -> None:
        try:
            previous(number, frame)
        except KeyboardInterrupt:
            if pressed.is_set():
                raise
            pressed.set()
            budget.interrupt()

    signal.signal(signal.SIGINT, handle)
    try:
        yield pressed
    finally:
        if signal.getsignal(signal.SIGINT) is handle:
            signal.signal(signal.SIGINT, previous)


def watched(
    search: Callable[[], None], budget: Budget, memory_limit: float | None, report: Callable[[], None]
) -> Status | None:
    """Returns the limit that the search ran into, if any, and raises what the search raised.

    A search that is in a long step at a limit, such as building a network of millions of arcs, is not waited for. It
    ends by itself after that step.
    """
    process, errors, done = psutil.Process(), list[BaseException](), threading.Event()
    used = process.memory_info().rss
    limit = used + 0.8 * psutil.virtual_memory().available if memory_limit is None else memory_limit * _GIGABYTE
    budget.memory = max(limit - used, 0)

    def work() -> None:
        try:
            search()
        except BaseException as error:
            errors.append(error)
        finally:
            done.set()

    reason: Status | None = None
    give_up = math.inf
    thread = threading.Thread(target=work, name="bnp-search")
    with ctrl_c_interrupts(budget) as pressed:
        thread.start()
        while not done.is_set() and time.monotonic() < give_up:
            try:
                if not done.wait(_INTERVAL):
                    report()
                    if process.memory_info().rss > limit:
                        reason = reason or "memory_limit"
                    elif budget.spent:
                        reason = reason or "time_limit"
            except KeyboardInterrupt:
                reason = "interrupted"
            except BaseException:
                budget.interrupt()
                raise
            if reason and give_up == math.inf:
                budget.interrupt()
                give_up = time.monotonic() + _GRACE
        if done.is_set():
            thread.join()
    if errors:
        raise errors[0]
    return "interrupted" if pressed.is_set() else reason
