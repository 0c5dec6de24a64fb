"""Exact searches for the vertex sets of violated odd cuts and connectivity cuts."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from bnp.master.carp.streets import Streets
from bnp.master.cuts.capacity import LEAST_VIOLATION
from bnp.pricing.budget import Budget
from bnp.pricing.min_cut import min_cut, undirected
from bnp.pricing.ragged import Bools, Floats, Ints


def cut_off_sets(streets: Streets, links: Ints, flow: Floats, budget: Budget) -> list[Bools]:
    depots = np.column_stack([streets.depots, np.roll(streets.depots, 1)])
    merged = _components(streets.num_vertices, np.concatenate([streets.served, depots]))
    between = merged[links[:, 0]] != merged[links[:, 1]]
    capacities = undirected(int(merged.max()) + 1, merged[links[between]], flow[between])
    home = int(merged[streets.depots[0]])
    sets, covered = [], {home}
    for part in np.unique(merged[streets.served]).tolist():
        if part not in covered and not budget.spent and (cut := min_cut(capacities, part, home, 2 - LEAST_VIOLATION)):
            covered |= cut[1]
            sets.append(np.isin(merged, list(cut[1])))
    return sets


def odd_sets(streets: Streets, links: Ints, flow: Floats, budget: Budget) -> list[Bools]:
    """Exact (Padberg and Rao 1982): a least odd cut is among those of a Gomory-Hu tree, built as by Gusfield."""
    # No violated cut separates the ends of a link that is used once or more.
    merged = _components(streets.num_vertices, links[flow >= 1 - LEAST_VIOLATION])
    size = int(merged.max()) + 1
    odd = np.bincount(merged[streets.served.ravel()], minlength=size) % 2 == 1
    between = merged[links[:, 0]] != merged[links[:, 1]]
    ends = merged[links[between]]
    capacities, component = undirected(size, ends, flow[between]), _components(size, ends)
    sets = []
    for part in np.unique(component[odd]).tolist():
        members = np.flatnonzero(component == part)
        if odd[members].sum() % 2:
            sets.append(component[merged] == part)
            continue
        local = {vertex: capacities[vertex] for vertex in members.tolist()}
        parent = dict.fromkeys(local, int(members[0]))
        weight = {}
        for vertex in members[1:].tolist():
            above = parent[vertex]
            if budget.spent or not (cut := min_cut(local, vertex, above)):
                return sets
            weight[vertex], side = cut
            parent |= {other: vertex for other in side if other != vertex and parent[other] == above}
            if above in weight and parent[above] in side:
                parent[vertex], parent[above] = parent[above], vertex
                weight[vertex], weight[above] = weight[above], weight[vertex]
        for vertex in (vertex for vertex, value in weight.items() if value < 1 - LEAST_VIOLATION):
            below = [vertex]
            for top in below:
                below += [child for child in weight if parent[child] == top]
            if odd[below].sum() % 2:
                sets.append(np.isin(merged, below))
    return sets


def _components(size: int, ends: Ints) -> Ints:
    graph = csr_array((np.ones(len(ends)), (ends[:, 0], ends[:, 1])), shape=(size, size))
    return connected_components(graph, directed=False)[1].astype(np.int64)
