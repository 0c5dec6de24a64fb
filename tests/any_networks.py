"""Small masters that are not routing, and their optima from all their paths and HiGHS."""

import numpy as np
from scipy.optimize import LinearConstraint, milp

import bnp
from bnp.master import Kind, Master, Routing, Row
from bnp.pricing import Network, PricingProblem, Relaxation, all_paths
from bnp.pricing.brute_force import resource_cost

SHAPES = "tasks", "rows", "demands", "bundles", "mixed", "kinds", "cycles"


class Given:
    """The instance is its own master."""

    def __init__(self, master):
        self.master = master

    def routing(self, paths):
        return Routing(float(sum(self.master.costs[list(path)].sum() for path in paths)), [list(p) for p in paths])


def packing(sizes, capacity, *, tasks=True, demands=None):
    """Bin packing on a chain: each item in turn is taken or skipped."""
    count = len(sizes)
    tail, use = np.repeat(np.arange(count), 2), np.column_stack([sizes, 0 * np.array(sizes)]).ravel()
    chain, costs = (tail, tail + 1, use, [0] * (count + 1), [capacity] * (count + 1), 0, count), (tail == 0) * 1.0
    if tasks:
        return Master(Network(*chain, [t for item in range(count) for t in ([item], [])], needs_task=True), costs)
    demands = [1] * count if demands is None else demands
    rows = [Row([2 * item], lower=need, upper=need) for item, need in enumerate(demands)]
    return Master(Network(*chain), costs, fleet=bnp.Fleet(0, int(sum(demands))), rows=rows)


def random_master(shape, seed):
    random = np.random.default_rng([SHAPES.index(shape), seed])
    if shape in ("tasks", "rows", "demands"):
        count = 7 if shape == "demands" else 10
        demands = random.integers(1, 4, count) if shape == "demands" else None
        return packing(random.integers(20, 70, count), 100, tasks=shape == "tasks", demands=demands)
    if shape == "kinds":
        networks = [_layers(random, 6, 2) for _ in range(2)]
        kinds = [Kind(each, _costs(random, each), bnp.Fleet(0, 3)) for each in networks]
        return Master.of([*kinds, Kind.left_out(random.choice([40.0, np.inf], 6, p=[0.7, 0.3]))])
    network = _layers(random, 0 if shape == "mixed" and seed % 2 else 6, 1 + seed % 2, back=shape == "cycles")
    if shape != "mixed":
        return Master(network, _costs(random, network), bnp.Fleet(int(random.integers(3)), 5))
    free = Master(network, random.integers(-3, 9, network.num_arcs).astype(float), bnp.Fleet(3, 5))
    solution = bnp.solve(free, formulation=Given).routes  # any solution; the rows are made to fit it
    flow, rows = np.bincount([arc for path in solution for arc in path], minlength=network.num_arcs), []
    for _ in range(3):
        arcs, weights = random.choice(network.num_arcs, 6, replace=False), random.integers(1, 4, 6)
        rows.append(Row(arcs, weights, lower=flow[arcs] @ weights, upper=flow[arcs] @ weights))
    return Master(network, _costs(random, network), bnp.Fleet(0, 5), rows)


def _costs(random, network):
    """Mostly a fixed cost, so that whole flows hide fractional routes."""
    return 10.0 * (network.tail == 0) + random.choice([0, 0, 0, 0, 1, 3], network.num_arcs)


def _layers(random, tasks, resources, back=False):
    """A chain of parallel arcs with up to two tasks each, a few that jump, and maybe some that lead back."""
    size = 6
    arcs = [(vertex, vertex + 1, []) for vertex in range(size)] + [(0, size, [])]
    for place in range(size + 4):
        done = [place % tasks, *random.integers(tasks, size=int(random.random() < 0.3))] if tasks else []
        tail = place if place < size else int(random.integers(size))
        arcs.append((tail, min(size, tail + 1 + int(place >= size and random.integers(2))), list(dict.fromkeys(done))))
    arcs += [(int(tail), 1, [int(random.integers(tasks))]) for tail in random.integers(1, size, 2 * back)]
    tail, head, done = zip(*arcs, strict=True)
    use = random.integers(3, 8, (len(arcs), resources)) * (np.arange(len(arcs)) > size)[:, None]
    lower, upper = np.zeros((size + 1, resources)), np.full((size + 1, resources), 11)
    lower[3] = random.integers(4)
    return Network(tail, head, use, lower, upper, 0, size, done, num_tasks=tasks)


def optimum(master):
    """``None`` if there is no solution."""
    kinds, paths, owners, charges = master.kinds or [Kind(master.network, master.costs)], [], [], []
    for index, kind in enumerate(kinds):
        own = list(all_paths(PricingProblem(kind.network, kind.costs, Relaxation(elementary=True))))
        paths += [np.add(path, master.first_arcs[index]) for path in own]
        owners += [index] * len(own)
        charges += [resource_cost(kind.network, path) for path in own]
    flows = np.array([np.bincount(path, minlength=master.network.num_arcs) for path in paths])
    counts = [(master.fleet, [kinds[owner].is_vehicle for owner in owners])]
    counts += [(kind.fleet, np.equal(owners, index)) for index, kind in enumerate(kinds)]
    rows = [
        LinearConstraint([its], fleet.minimum, np.inf if fleet.maximum is None else fleet.maximum)
        for fleet, its in counts
    ]
    rows += [LinearConstraint([flows[:, row.terms] @ row.coefficients], row.lower, row.upper) for row in master.rows]
    for task in range(master.network.num_tasks):
        rows.append(LinearConstraint([[task in master.network.tasks_of(path) for path in paths]], 1, 1))
    found = milp(
        flows @ master.costs + charges, constraints=rows, integrality=np.ones(len(paths)), options={"mip_rel_gap": 0}
    )
    assert found.status in (0, 2)
    return round(found.fun) if found.status == 0 else None
