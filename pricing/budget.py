"""Limits on time and memory, and the flag that interrupts a search."""

import math
import time

import numpy as np


class Spent(Exception):
    """Unwinds a run that has reached a limit."""


class Budget:
    """Shared by all the searches of one run, which poll it.

    Attributes:
        deadline: On the clock of ``time.monotonic``.
        memory: The bytes that one search may hold.
        flag: Set to 1 by ``interrupt``; the kernel reads it without the GIL.
    """

    def __init__(self, seconds: float | None = None, memory: float | None = None) -> None:
        self.deadline = math.inf if seconds is None else time.monotonic() + seconds
        self.memory = math.inf if memory is None else memory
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

    def interrupt(self) -> None:
        """Ends every search soon. Safe to call from any thread or a signal handler."""
        self.flag[0] = 1
