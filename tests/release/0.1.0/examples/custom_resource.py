"""A shortest path with a resource of your own: the battery of an electric van.

The battery is held as the energy that is missing, so that less is better. Going downhill wins some back, a full
battery takes no more, and a charging stop takes longer the emptier the battery is. None of this is a fixed use per
arc, but it is all non-decreasing: a van that is earlier and fuller stays so. That is all that labeling needs.
"""

import networkx as nx

from bnp.pricing import Digraph, PathFinder

BATTERY = 30  # kWh
MINUTES_PER_KWH = 1.5

roads = nx.MultiDiGraph()
for start, end, minutes, energy in [
    ("depot", "pass", 30, 28),
    ("depot", "village", 25, 12),
    ("village", "pass", 15, 20),
    ("village", "lake", 70, 14),
    ("pass", "lake", 20, -9),
    ("pass", "town", 25, 6),
    ("lake", "town", 20, 10),
]:
    roads.add_edge(start, end, "drive", cost=minutes, energy=energy)
roads.add_edge("village", "village", "charge", cost=5)


def extend(edge, minutes, resources):
    (missing,) = resources
    road = roads.edges[edge]
    if edge[2] == "charge":
        return minutes + road["cost"] + MINUTES_PER_KWH * missing, (0,)
    missing = max(0, missing + road["energy"])
    return (minutes + road["cost"], (missing,)) if missing <= BATTERY else None


finder = PathFinder(Digraph.from_networkx(roads), extend=extend, start=[0])

print("Each way to town that no other beats in both time and charge:")
for path in finder.pareto("depot").to("town"):
    stops = ", ".join("charge" if action == "charge" else end for _, end, action in path.arcs)
    print(f"  {path.cost:5.1f} minutes, {BATTERY - path.resources[0]:2} kWh left: {stops}")
