"""Cutting stock: cut so many pieces of each length from as few rolls as can be.

    python cutting_stock.py FILE [--instance NAME] [--time-limit SECONDS]

For each instance the file has a quoted name, the number of lengths, the roll's length, and then rows of a length and
its demand.
"""

import argparse
import json
import re
from collections import Counter, namedtuple
from pathlib import Path

import bnp
from bnp.master import Kind, Master, Routing
from bnp.pricing import Network

Orders = namedtuple("Orders", "name lengths demands roll")


class CuttingStock:
    """A pattern is a path along the lengths. At each, there is an arc for every number of pieces that may be cut."""

    def __init__(self, orders):
        self.orders, (_, lengths, demands, roll), count = orders, orders, len(orders.lengths)
        arcs = [(at, times) for at in range(count) for times in range(min(demands[at], roll // lengths[at]) + 1)]
        self.network = Network(
            tail=[at for at, _ in arcs],
            head=[at + 1 for at, _ in arcs],
            use=[times * lengths[at] for at, times in arcs],
            lower=[0] * (count + 1),
            upper=[roll] * (count + 1),
            source=0,
            sink=count,
            tasks=[[at] * times for at, times in arcs],
            num_tasks=count,
        )
        patterns = Kind(self.network, 1.0 * (self.network.tail == 0), bnp.Fleet(0, sum(demands)))
        self.master = Master.of([patterns], needs=demands)

    def routing(self, paths):
        """Each roll as the lengths that are cut from it."""
        _, lengths, demands, roll = self.orders
        patterns = [self.network.tasks_of(path) for path in paths]
        assert Counter(at for each in patterns for at in each) == Counter(dict(enumerate(demands)))
        assert all(sum(lengths[at] for at in each) <= roll for each in patterns)
        return Routing(len(patterns), [[lengths[at] for at in each] for each in patterns])


def read(file):
    for name, numbers in re.findall(r"'([^']*)'([^']*)", Path(file).read_text()):
        _, roll, *rows = map(int, numbers.split())
        yield Orders(name.replace(" ", ""), rows[::2], rows[1::2], roll)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("file")
    parser.add_argument("--instance", help="by default the first")
    parser.add_argument("--time-limit", type=float)
    given = parser.parse_args()
    if not (chosen := [orders for orders in read(given.file) if given.instance in (None, orders.name)]):
        parser.error(f"the file has no instance {given.instance}")
    print(json.dumps(bnp.solve(chosen[0], formulation=CuttingStock, time_limit=given.time_limit).to_dict()))
