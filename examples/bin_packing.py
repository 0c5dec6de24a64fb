"""Bin packing: put items of given sizes into as few bins as can be.

    python bin_packing.py FILE [--instance NAME] [--time-limit SECONDS]

The file is in the OR-Library's format: the number of instances, and for each a name, the capacity, the number of items,
a known value that we do not read, and the sizes.
"""

import argparse
import json
from collections import namedtuple
from decimal import Decimal
from pathlib import Path

import numpy as np

import bnp
from bnp.master import Master, Routing
from bnp.pricing import Network

Items = namedtuple("Items", "name sizes capacity")


class BinPacking:
    """A bin is a path along the items, the largest first. At each, one arc takes it and one skips it."""

    def __init__(self, items):
        self.items, count = items, len(items.sizes)
        order, (step, takes) = np.argsort(items.sizes)[::-1], np.divmod(np.arange(2 * count), 2)
        network = Network(
            tail=step,
            head=step + 1,
            use=takes * np.array(items.sizes)[order[step]],
            lower=[0] * (count + 1),
            upper=[items.capacity] * (count + 1),
            source=0,
            sink=count,
            tasks=[[order[at]] * taken for at, taken in zip(step, takes, strict=True)],
            needs_task=True,
        )
        self.master = Master(network, costs=1.0 * (step == 0), bound=sum(items.sizes) / items.capacity)

    def routing(self, paths):
        bins, sizes = [sorted(self.master.tour(path)) for path in paths], self.items.sizes
        assert sorted(item for each in bins for item in each) == list(range(len(sizes)))
        assert all(sum(sizes[item] for item in each) <= self.items.capacity for each in bins)
        return Routing(len(bins), bins)


def read(file):
    words = iter(Path(file).read_text().split())
    for _ in range(int(next(words))):
        name, capacity, count, _ = (next(words) for _ in range(4))
        numbers = [Decimal(capacity), *(Decimal(next(words)) for _ in range(int(count)))]
        capacity, *sizes = (int(each.scaleb(-min(n.as_tuple().exponent for n in numbers))) for each in numbers)
        yield Items(name, sizes, capacity)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("file")
    parser.add_argument("--instance", help="by default the first")
    parser.add_argument("--time-limit", type=float)
    given = parser.parse_args()
    if not (chosen := [items for items in read(given.file) if given.instance in (None, items.name)]):
        parser.error(f"the file has no instance {given.instance}")
    print(json.dumps(bnp.solve(chosen[0], formulation=BinPacking, time_limit=given.time_limit).to_dict()))
