"""Graph colouring (Mehrotra and Trick 1996): as few colours as can be, and no edge with the same at both ends.

    python colouring.py FILE [--time-limit SECONDS]

The file is in the DIMACS format: ``p edge VERTICES EDGES``, then a line ``e U V`` for each edge, numbered from 1.
"""

import argparse
import json
from collections import namedtuple
from pathlib import Path

import numpy as np

import bnp
from bnp.master import Column, Master, Routing

Graph = namedtuple("Graph", "name joined")  # a symmetric matrix of truth values


class Colouring:
    """A column is a set of vertices without an edge. It is no path, so an oracle finds it."""

    def __init__(self, graph):
        self.joined = graph.joined
        start = [Column(colour) for colour in by_saturation(self.joined)]
        self.master = Master.of_columns(len(self.joined), self.oracle, start=start, bound=clique_size(self.joined))

    def oracle(self, problem):
        """Vertices that must be together become one group, and those that must be apart get an edge."""
        leader, joined = np.arange(len(self.joined)), self.joined.copy()
        for one, other in problem.together:
            leader[leader == leader[one]] = leader[other]
        for one, other in problem.apart:
            joined[one, other] = joined[other, one] = True
        groups = [np.flatnonzero(leader == each) for each in np.unique(leader)]
        groups = [each for each in groups if problem.prices[each].sum() > -np.inf and not joined[each][:, each].any()]
        members = np.array([np.isin(range(len(leader)), each) for each in groups], dtype=float).reshape(-1, len(leader))
        weights, clashes = [problem.prices[each].sum() for each in groups], members @ joined @ members.T > 0
        for chosen in heavy_sets(weights, clashes, problem.cost_weight - problem.threshold, problem.budget):
            yield Column([vertex for group in chosen for vertex in groups[group].tolist()])

    def routing(self, paths):
        """The vertices of each colour, numbered from 1."""
        colours = [self.master.tour(path) for path in paths]
        assert sorted(vertex for each in colours for vertex in each) == list(range(len(self.joined)))
        assert not any(self.joined[each][:, each].any() for each in colours)
        return Routing(len(colours), [[vertex + 1 for vertex in each] for each in colours])


def heavy_sets(weights, clashes, least, budget):
    """Independent sets that weigh more than ``least``: greedy ones from each start, or else one by a full search."""
    order = sorted((each for each, weight in enumerate(weights) if weight > 0), key=lambda each: -weights[each])
    weight = [weights[each] for each in order]
    near = [sum(1 << int(index) for index in np.flatnonzero(clashes[each, order])) for each in order]  # as bits

    def first(bits):
        return (bits & -bits).bit_length() - 1

    def greedy(index, free):
        free &= ~(near[index] | 1 << index)
        return [index, *(greedy(first(free), free) if free else [])]

    def search(free, missing):
        """A set has at most one vertex of each clique, so a cover by cliques bounds its weight."""
        left, bounds, total = free, [], 0.0
        while left:
            clique, total = left, total + weight[first(left)]
            while clique:
                bounds.append((index := first(clique), total))
                clique, left = clique & near[index], left & ~(1 << index)
        for index, bound in reversed(bounds):
            if bound <= missing or budget.spent:
                break
            free &= ~(1 << index)
            rest = search(free & ~near[index], missing - weight[index]) if weight[index] <= missing else [None]
            if rest:
                return [index, *(each for each in rest if each is not None)]
        return []

    everything = (1 << len(order)) - 1
    sets = {tuple(sorted(greedy(index, everything))) for index in range(len(order))}
    sets = [each for each in sets if sum(weight[index] for index in each) > least] or [search(everything, least)]
    light = [[each] for each, own in enumerate(weights) if least < own <= 0]
    return [[order[index] for index in each] for each in sets if each] + light


def by_saturation(joined):
    """A colouring to start from (Brélaz 1979): next is the vertex whose neighbours have the most colours."""
    colours, seen, left = {}, np.zeros(joined.shape, dtype=bool), set(range(len(joined)))
    while left:
        left.remove(vertex := max(left, key=lambda each: (seen[each].sum(), joined[each].sum())))
        colours.setdefault(colour := seen[vertex].argmin(), []).append(vertex)
        seen[joined[vertex], colour] = True
    return colours.values()


def clique_size(joined):
    """A lower bound: from each vertex, a clique grows by the vertex with the most neighbours among those that fit."""

    def grown(fit):
        return 1 + grown(fit & joined[np.where(fit, joined[:, fit].sum(axis=1), -1).argmax()]) if fit.any() else 0

    return 1 + max(map(grown, joined))


def read(file):
    lines = [line.split() for line in Path(file).read_text().splitlines()]
    count = next(int(words[2]) for words in lines if words[:1] == ["p"])
    joined = np.zeros((count, count), dtype=bool)
    for _, one, other in (words for words in lines if words[:1] == ["e"]):
        joined[int(one) - 1, int(other) - 1] = joined[int(other) - 1, int(one) - 1] = True
    return Graph(Path(file).stem, joined)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("file")
    parser.add_argument("--instance", help="ignored: a file holds one")
    parser.add_argument("--time-limit", type=float)
    given = parser.parse_args()
    print(json.dumps(bnp.solve(read(given.file), formulation=Colouring, time_limit=given.time_limit).to_dict()))
