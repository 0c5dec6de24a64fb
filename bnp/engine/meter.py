"""What a solve has done so far: counts, effort and time."""

import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager


class Meter:
    """The counts, the effort and the seconds of one solve.

    Attributes:
        effort: The work done in each phase. Decisions go by it and never by the clock, so that runs repeat.
        nodes_by_worker: Without the nodes that this process has solved.
        busy_workers: ``None`` if there are no workers.
    """

    def __init__(self) -> None:
        self.phase, self._since = "start", time.perf_counter()
        self.counts: Counter[str] = Counter()
        self.effort: Counter[str] = Counter()
        self.seconds: defaultdict[str, float] = defaultdict(float)
        self.open_nodes = 1
        self.nodes_by_worker: list[int] = []
        self.busy_workers: int | None = None

    @property
    def total(self) -> int:
        return self.effort.total()

    @contextmanager
    def timed(self, phase: str) -> Iterator[None]:
        """Times the phase, less the phases inside it."""
        outer = self._switch(phase)
        try:
            yield
        finally:
            self._switch(outer)

    def add_call(self, pricer: str, paths: int, seconds: float) -> None:
        """These go with the other counts into checkpoints and from workers, as ``measure of pricer``."""
        self.counts.update({f"calls of {pricer}": 1, f"paths of {pricer}": paths})
        self.seconds[f"seconds of {pricer}"] += seconds

    def add_worker(self, index: int, counts: Mapping[str, int], seconds: Mapping[str, float]) -> None:
        self.nodes_by_worker += [0] * (index + 1 - len(self.nodes_by_worker))
        self.nodes_by_worker[index] += counts.get("nodes", 0)
        self.counts.update(counts)
        for phase, spent in seconds.items():
            self.seconds[phase] += spent

    def _switch(self, phase: str) -> str:
        ended, now = self.phase, time.perf_counter()
        self.seconds[ended] += now - self._since
        self.phase, self._since = phase, now
        return ended
