"""The task behind Irnich's Table 2: a solve without arc elimination, then one with it that branches alike."""

import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path

import bnp
from bnp.experiments.papers.setups import irnich_labeling
from bnp.experiments.runner.audit import contradictions
from bnp.experiments.runner.job import Job, Record
from bnp.experiments.runner.tasks import solve
from bnp.pricing import Budget

OPTIONS = {"known_upper_bound": True, "task": f"{__name__}:solve_twice", "parameters": {"solves": 2}}


def solve_twice(job: Job, path: Path) -> Record:
    """The result with elimination. The other is under ``without``, and both have ``stage_seconds``."""
    # Otherwise the first solve alone would pay for all that is loaded on first use.
    small = job.settings | {"root_only": True, "upper_bound": None}
    solve(replace(job, reading=job.reading | {"customers": 10}, settings=small), path)
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        log = Path(folder, "nodes.csv")
        without, clock = _timed(job, path, "none", node_log=log)
        result, _ = _timed(job, path, "bidirectional", replay=log)
    wrong = [*without["contradictions"], *contradictions(without, job.known, job.settings["upper_bound"])]
    result["contradictions"] += [f"without elimination, {text}" for text in wrong]
    return result | {"without": without, "first_elimination_seconds": _elimination_seconds(clock.first_lp, job)}


@dataclass
class _Clock:
    """When the root began, when its first LP was priced out and by which round, and when it and the tree ended."""

    start: float | None = None
    first_lp: bnp.Round | None = None
    first_lp_end: float | None = None
    root_end: float | None = None
    end: float | None = None

    def on_round(self, ended: bnp.Round) -> None:
        if self.first_lp is None and self.root_end is None and not ended.priced.paths:
            self.first_lp, self.first_lp_end = ended, time.perf_counter()

    def on_node(self, node: bnp.NodeRecord) -> None:
        self.end = time.perf_counter()
        if self.root_end is None:
            self.start, self.root_end = self.end - node.seconds, self.end

    def stage_seconds(self) -> dict[str, float | None]:
        spans = {
            "first_lp": (self.start, self.first_lp_end),
            "root": (self.start, self.root_end),
            "tree": (self.root_end, self.end),
        }
        return {name: None if start is None or end is None else end - start for name, (start, end) in spans.items()}


def _timed(job: Job, path: Path, elimination: str, **keywords: Path) -> tuple[Record, _Clock]:
    clock, own = _Clock(), replace(job, settings=job.settings | {"elimination": elimination})
    result = solve(own, path, on_round=clock.on_round, on_node=clock.on_node, **keywords)
    return result | {"stage_seconds": clock.stage_seconds()}, clock


def _elimination_seconds(first_lp: bnp.Round | None, job: Job) -> float | None:
    """Of one call under the first LP's duals, which is all that the two solves differ in up to there."""
    if first_lp is None:
        return None
    gap = job.settings["upper_bound"] * first_lp.scale - first_lp.value
    problem = replace(first_lp.problem, threshold=gap, budget=Budget(job.settings["time_limit"] / 10))
    start = time.perf_counter()
    return None if irnich_labeling().arc_bounds(problem).stop else time.perf_counter() - start
