"""Runs the search on a thread of its own, so that this one can report progress and enforce limits.

Python delivers Ctrl-C only to the main thread, and only between its bytecodes: never inside the kernel.
"""

import threading
from collections.abc import Callable

import psutil

from bnp.pricing.budget import Budget
from bnp.result import Status

_INTERVAL = 0.05
_GIGABYTE = 2**30


def watched(
    search: Callable[[], None], budget: Budget, memory_limit: float | None, report: Callable[[], None]
) -> Status | None:
    """Returns why it interrupted the search, if it did, and raises what the search raised."""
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
    threading.Thread(target=work, name="bnp-search", daemon=True).start()
    while not done.is_set():
        try:
            if not done.wait(_INTERVAL):
                report()
                if process.memory_info().rss > limit:
                    reason = reason or "memory_limit"
                    budget.interrupt()
        except KeyboardInterrupt:
            if reason == "interrupted":
                raise
            reason = "interrupted"
            budget.interrupt()
        except BaseException:
            budget.interrupt()
            raise
    if errors:
        raise errors[0]
    return reason
