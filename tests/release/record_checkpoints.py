"""Records checkpoints of af705e4 with open nodes of every sort. It looks inside them, so it needs that release.

Run it after record.py: ``python record_checkpoints.py FOLDER``.
"""

import json
import math
import sys
from pathlib import Path

import numpy as np

import bnp

sys.path.append(str(Path(__file__).resolve().parents[1]))

import exhaustive
import towns
from exhaustive_fleets import fleet_optimum
from random_fleets import random_fleet
from random_instances import knotty
from stored_instances import example, from_data, to_data

from bnp.checkpoint import file, packing

RELEASE = Path(sys.argv[1]).resolve()
TREE = {"cuts": "none", "heuristics": False, "enumeration": 0, "strong_branching": 0}
RANK1 = TREE | {"cuts": "rank-1", "elimination": "none"}
POOL = {"cuts": "none", "heuristics": False, "mip_routes": 0}


def plain(problem, tasks=10):
    return lambda seed: knotty(problem, tasks, seed)


def fleet(seed):
    return random_fleet(8, seed)


def deliveries(seed):
    return example(RELEASE / "examples" / "delivery_options.py").random_instance(7, seed)


def is_deep(instance, nodes):
    return any(node.depth > 1 for node in nodes)


def has_rank1_cuts(instance, nodes):
    return any(isinstance(cut, bnp.master.Rank1Cut) for node in nodes for cut in node.cuts)


def has_other_cuts(instance, nodes):
    return any(len(node.cuts) > len(node.decisions) for node in nodes)


def has_pool(instance, nodes):
    return any(node.pool is not None for node in nodes)


def has_followers(instance, nodes):
    return len({repr(node.restriction) for node in nodes if node.restriction}) > 1


def has_windows(instance, nodes):
    return any(node.domain.windows is not None for node in nodes)


def is_mixed(instance, nodes):
    return len(instance.kinds) > 2 and instance.num_depots > 1 and instance.prize is None


# For each: the instance of a seed, the settings, and what must hold of the stored nodes.
CASES = {
    "cvrp": (plain("cvrp"), TREE, is_deep),
    "cvrp-regions": (plain("cvrp"), TREE | {"strong_branching": 30}, is_deep),
    "cvrp-capacity-cuts": (plain("cvrp"), TREE | {"cuts": "capacity"}, has_other_cuts),
    "cvrp-rank-1": (plain("cvrp"), RANK1, has_rank1_cuts),
    "cvrp-pool": (plain("cvrp"), POOL, has_pool),
    "vrptw-windows": (plain("vrptw"), TREE, has_windows),
    "vrptw-paper": (plain("vrptw"), {"preset": "paper", "heuristics": False}, has_other_cuts),
    "vrptw-rank-1": (plain("vrptw"), RANK1, has_rank1_cuts),
    "carp-dense": (plain("carp"), TREE | {"carp_network": "dense"}, is_deep),
    "carp-pool": (plain("carp"), POOL, has_pool),
    "carp-followers": (plain("carp", 8), TREE | {"carp_network": "sparse", "relaxation": "loop:2"}, has_followers),
    "carp-paper": (plain("carp", 8), {"preset": "paper", "heuristics": False}, has_followers),
    "one-way": (lambda seed: towns.mixed_town(8, seed), TREE, lambda town, _: np.any(town.oneway)),
    "street-fleet": (lambda seed: towns.mixed_town(8, seed, "kinds"), TREE, lambda town, _: len(town.kinds) > 1),
    "fleet": (fleet, TREE, is_mixed),
    "fleet-pool": (fleet, POOL, lambda each, nodes: len(each.kinds) > 1 and has_pool(each, nodes)),
    "longest-duration": (fleet, TREE, lambda each, _: any(kind.max_duration < math.inf for kind in each.kinds)),
    "prizes": (fleet, TREE, lambda each, _: each.prize is not None and len(each.kinds) == 1),
    "fleet-prizes": (fleet, TREE, lambda each, _: each.prize is not None and len(each.kinds) > 1),
    "formulation": (deliveries, TREE, is_deep),
}


def optimum(instance, keywords):
    """By exhaustive search where the tests have one."""
    if keywords:
        return bnp.solve(instance, **keywords).objective
    if isinstance(instance, bnp.CARP):
        return towns.optimum(instance)
    return fleet_optimum(instance) if instance.vehicles else exhaustive.optimum(instance)


def record(name, make, options, holds):
    """The stored routes are not yet the best, so a resumed search that loses a node can miss the optimum."""
    path = RELEASE / "checkpoints" / f"{name}.bnp"
    for seed in range(400):
        data = to_data(make(seed))
        instance, keywords = from_data(data, RELEASE)
        whole = bnp.solve(instance, node_limit=60, **options, **keywords)
        for limit in range(1, whole.nodes if whole.status == "optimal" else 0):
            path.unlink(missing_ok=True)
            part = bnp.solve(instance, node_limit=limit, checkpoint=path, **options, **keywords)
            if part.status != "node_limit" or part.objective == whole.objective:
                break
            nodes = packing.unpack(file.read(path)[1])["nodes"]
            if holds(instance, nodes) and path.stat().st_size < 40_000:
                stored = {"nodes": part.nodes, "open_nodes": len(nodes), "optimum": optimum(instance, keywords)}
                return {"name": name, "options": options, **stored, "instance": data}
    raise LookupError(f"no seed gives {name}")


def record_finished():
    data = to_data(knotty("cvrp", 10, 10))
    instance, _ = from_data(data, RELEASE)
    result = bnp.solve(instance, checkpoint=RELEASE / "checkpoints" / "finished.bnp")
    stored = {"nodes": result.nodes, "open_nodes": 0, "optimum": optimum(instance, {})}
    return {"name": "finished", "options": {}, **stored, "instance": data}


if __name__ == "__main__":
    (RELEASE / "checkpoints").mkdir()
    lines = [*(record(name, *case) for name, case in CASES.items()), record_finished()]
    text = "".join(json.dumps(line, separators=(",", ":")) + "\n" for line in lines)
    (RELEASE / "checkpoints.jsonl").write_text(text)
