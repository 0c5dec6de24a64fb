"""What a solve has done so far: counts, effort and time."""

import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager


class Meter:
    """
    Attributes:
        effort: The work done in each phase. Decisions go by it and never by the clock, so that runs repeat.
    """

    def __init__(self) -> None:
        self.phase = "start"
        self.counts: Counter[str] = Counter()
        self.effort: Counter[str] = Counter()
        self.seconds: defaultdict[str, float] = defaultdict(float)

    @property
    def total(self) -> int:
        return self.effort.total()

    @contextmanager
    def timed(self, phase: str) -> Iterator[None]:
        """Times the phase, less the phases inside it."""
        outer, self.phase, begin = self.phase, phase, time.perf_counter()
        try:
            yield
        finally:
            spent, self.phase = time.perf_counter() - begin, outer
            self.seconds[phase] += spent
            self.seconds[outer] -= spent
