"""Limits on time and memory, and the flag that interrupts a search."""

import math
import time

import numpy as np
import psutil

_LARGE = 2**24  # bytes; less is not worth a system call


class Spent(Exception):
    """Unwinds a run that has reached a limit."""


class Budget:
    """Shared by all the searches of one run, which poll it.

    Attributes:
        deadline: On the clock of ``time.monotonic``.
        memory: The bytes that one search may hold.
        process_memory: The bytes that the whole process may hold.
        flag: Set to 1 by ``interrupt``; the kernel reads it without the GIL.
    """

    def __init__(self, seconds: float | None = None, memory: float | None = None) -> None:
        self.deadline = math.inf if seconds is None else time.monotonic() + seconds
        self.memory = math.inf if memory is None else memory
        self.process_memory = math.inf
        self.flag = np.zeros(1, dtype=np.int32)

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    @property
    def interrupted(self) -> bool:
        return bool(self.flag[0])

    @property
    def spent(self) -> bool:
        return self.interrupted or self.seconds_left <= 0

    def check(self) -> None:
        if self.spent:
            raise Spent

    def reserve(self, size: float) -> None:
        """Before a step that takes at least so many bytes and cannot poll: raises ``MemoryError`` without them."""
        if size > _LARGE and (needed := psutil.Process().memory_info().rss + size) > self.process_memory:
            raise MemoryError(f"the next step needs at least {math.ceil(10 * needed / 2**30) / 10} GB of memory in all")

    def interrupt(self) -> None:
        """Ends every search soon. Safe to call from any thread or a signal handler."""
        self.flag[0] = 1
