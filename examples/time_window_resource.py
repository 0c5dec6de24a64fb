"""What a resource of your own costs: time windows as Numba functions, against the built-in ones.

    python time_window_resource.py SOLOMON_FILE...

It prices the last exact rounds of each root again, and prints the CPU time of three networks: the built-in one; the
same with the resource on top; and one in which only the resource knows of time, so that labels are ordered by load.
"""

import argparse
import math
import time
from dataclasses import replace

import numpy as np

import bnp
from bnp.pricing import Budget, Labeling, Network, Resource

ROUNDS, REPEATS = 5, 5


def extend(arc, now, data):
    """``data`` has the horizon, and then for each arc its time and the windows at its two ends."""
    now[0] = max(data[5 * arc + 2], now[0] + data[5 * arc + 1])
    return 0 if now[0] <= data[5 * arc + 3] else math.inf


def extend_back(arc, needed, data):
    """Backwards, the state is how long before the horizon the path must be here, so that less is better."""
    needed[0] = max(data[0] - data[5 * arc + 5], needed[0] + data[5 * arc + 1])
    return 0 if needed[0] <= data[0] - data[5 * arc + 4] else math.inf


def join(now, needed, data):
    return 0 if now[0] + needed[0] <= data[0] else math.inf


def with_resource(built_in, kept):
    """``kept`` are the built-in resources that stay."""
    tail, head, source, sink = built_in.tail, built_in.head, built_in.source, built_in.sink
    use, opens, closes = built_in.use[:, 0], built_in.lower[:, 0], built_in.upper[:, 0]
    horizon, table = closes.max(), np.column_stack([use, opens[head], closes[head], opens[tail], closes[tail]])
    backward = {"extend_back": extend_back, "start_back": [horizon - closes[sink]], "join": join}
    hints = {"limits": [horizon], "least_use": use}
    windows = Resource(extend, [opens[source]], np.append(horizon, table), **backward, **hints, jit=True)
    sums = built_in.use[:, kept], built_in.lower[:, kept], built_in.upper[:, kept]
    return Network(tail, head, *sums, source, sink, built_in.tasks, resources=[windows])


def timed(problems, network):
    """The least CPU time of some repeats, the labels, and the bounds."""
    labeling, seconds = Labeling(), []
    for _ in range(REPEATS):
        start = time.process_time()
        answers = [labeling.price(replace(problem, network=network, budget=Budget())) for problem in problems]
        seconds.append(time.process_time() - start)
    return min(seconds), sum(each.labels for each in answers), [each.bound for each in answers]


def compare(instance):
    rounds, plain = [], {"cuts": "none", "heuristics": False, "elimination": "none", "enumeration": 0}
    bnp.solve(instance, root_only=True, on_round=rounds.append, **plain)
    problems = [each.problem for each in rounds[-ROUNDS:]]
    seconds, labels, bounds = timed(problems, network := problems[0].network)
    line = f"{instance.name}: built in {1000 * seconds:.1f} ms"
    for name, kept in ("on top", [0, 1]), ("alone", [1]):
        own_seconds, own_labels, own_bounds = timed(problems, with_resource(network, kept))
        assert np.allclose(own_bounds, bounds)
        line += f"; {name} {own_seconds / seconds:.1f} times that, with {own_labels / labels:.1f} times the labels"
    return line


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="+")
    for file in parser.parse_args().files:
        print(compare(bnp.read(file)))
