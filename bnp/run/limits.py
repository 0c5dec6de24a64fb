"""Runs the search on a thread of its own, so that this one can report progress and enforce limits.

Python delivers Ctrl-C only to the main thread, and only between its bytecodes: never inside the kernel.
"""

import math
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType

import psutil

from bnp.pricing.budget import Budget
from bnp.result import Status

_INTERVAL = 0.05
_GRACE, _LONG_GRACE = 0.8, 5.0  # seconds
_SIGNALS: tuple[int, ...] = signal.SIGINT, signal.SIGTERM
_GIGABYTE = 2**30


@contextmanager
def ctrl_c_interrupts(budget: Budget) -> Iterator[threading.Event]:
    """The first Ctrl-C sets the event and interrupts the budget, in place of raising at whichever line it meets.

    The program's own handler still decides whether the signal means ``KeyboardInterrupt``. So it does for SIGTERM.
    """
    pressed, handlers = threading.Event(), {number: signal.getsignal(number) for number in _SIGNALS}
    is_main = threading.current_thread() is threading.main_thread()
    previous = {number: handler for number, handler in handlers.items() if is_main and callable(handler)}

    def handle(number: int, frame: FrameType | None) -> None:
        try:
            previous[number](number, frame)
        except KeyboardInterrupt:
            if pressed.is_set():
                raise
            pressed.set()
            budget.interrupt()

    for number in previous:
        signal.signal(number, handle)
    try:
        yield pressed
    finally:
        for number, handler in previous.items():
            if signal.getsignal(number) is handle:
                signal.signal(number, handler)


@contextmanager
def sigterm_as_ctrl_c() -> Iterator[None]:
    """Where SIGTERM would end the program at once, it first ends the search, and the program after this block."""
    if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGTERM) != signal.SIG_DFL:
        yield
        return
    came = threading.Event()

    def handle(number: int, frame: FrameType | None) -> None:
        came.set()
        raise KeyboardInterrupt

    signal.signal(signal.SIGTERM, handle)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        if came.is_set():
            sys.stdout.flush()
            signal.raise_signal(signal.SIGTERM)


def watched(
    search: Callable[[], None],
    budget: Budget,
    memory_limit: float | None,
    report: Callable[[], None],
    is_saving: Callable[[], bool] | None = None,
) -> Status | None:
    """Returns the limit that the search ran into, if any, and raises what the search raised.

    A search that is in a long step at a limit, such as building a network of millions of arcs, is not waited for. It
    ends by itself after that step. One that has work to put away gives ``is_saving``: it gets longer to notice the
    limit, and is then waited for.
    """
    process, errors, done = psutil.Process(), list[BaseException](), threading.Event()
    used = process.memory_info().rss
    limit = used + 0.8 * psutil.virtual_memory().available if memory_limit is None else memory_limit * _GIGABYTE
    budget.memory, budget.process_memory = max(limit - used, 0), limit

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
        while not done.is_set() and (time.monotonic() < give_up or (is_saving and is_saving())):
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
                give_up = time.monotonic() + (_LONG_GRACE if is_saving else _GRACE)
        if done.is_set():
            thread.join()
    if errors:
        raise errors[0]
    return "interrupted" if pressed.is_set() else reason
