"""Records a solve's tree, and replays it to estimate how long more workers would take. It is a simulation.

Every node keeps the seconds that it took, and may start when its parent has ended; the least bound goes first. The
replay knows nothing of messages, and takes it that each better solution is found as early in the tree as before.

    python replay_tree.py [FILE]
"""

import heapq
import sys
import time
from dataclasses import dataclass, field
from typing import Any

from pyscipopt import SCIP_EVENTTYPE, Eventhdlr

import bnp


@dataclass
class Visit:
    bound: float
    seconds: float = 0.0
    children: list["Visit"] = field(default_factory=list)


class Recorder(Eventhdlr):
    def __init__(self) -> None:
        self.visits: dict[int, Visit] = {}
        self._began = 0.0

    def eventinit(self) -> None:
        self.model.catchEvent(SCIP_EVENTTYPE.NODEFOCUSED | SCIP_EVENTTYPE.NODESOLVED, self)

    def eventexec(self, event: Any) -> None:
        node = event.getNode()
        if event.getType() == SCIP_EVENTTYPE.NODEFOCUSED:
            self.visits[node.getNumber()], self._began = Visit(node.getLowerbound()), time.thread_time()
            if parent := node.getParent():
                self.visits[parent.getNumber()].children.append(self.visits[node.getNumber()])
        else:
            self.visits[node.getNumber()].seconds = time.thread_time() - self._began


def replay(root: Visit, workers: int) -> float:
    """The seconds until the last node ends."""
    waiting, running, now = [(root.bound, id(root), root)], list[tuple[float, int, Visit]](), 0.0
    while waiting or running:
        while waiting and len(running) < workers:
            *_, visit = heapq.heappop(waiting)
            heapq.heappush(running, (now + visit.seconds, id(visit), visit))
        now, _, ended = heapq.heappop(running)
        for child in ended.children:
            heapq.heappush(waiting, (child.bound, id(child), child))
    return now


def main(file: str | None = None) -> None:
    recorder = Recorder()
    instance, preset = bnp.read(file or bnp.sample("carp")), "fast" if file else "paper"
    result = bnp.solve(instance, preset=preset, on_model=lambda scip: scip.includeEventhdlr(recorder, "tree", ""))
    root = recorder.visits[1]
    alone = replay(root, 1)
    print(f"{result.status}, cost {result.objective:g}: {result.nodes} nodes, {alone:.1f} s, {root.seconds:.1f} s root")
    for workers in 2, 8, 64, len(recorder.visits):
        print(f"{workers} workers: {alone / replay(root, workers):.1f} times as fast (simulated)")


if __name__ == "__main__":
    main(*sys.argv[1:])
