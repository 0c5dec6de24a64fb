"""Two plans that can be checked on paper, for the tests of tables, exports and pictures."""

from math import inf

import numpy as np

from bnp.instances import CARP, VRP, Vehicle
from bnp.instances.model.carp import DroppedStreet
from bnp.instances.model.clock import Clock
from bnp.result import Result

AWKWARD = ["=1+1", "</script>", 'A & "B"']


def deliveries(names=AWKWARD):
    """A van from North serves two customers, a bike from South one without returning, and Far is left out."""
    along = np.array([0, 30, 10, 20, 35, 90])
    instance = VRP(
        abs(along[:, None] - along),
        demand=[(0, 0), (0, 0), (3, 0.1), (4, 0.2), (1, 0.5), (2, 0)],
        windows=[(420, 1080), (420, 1080), (480, 490), (540, 600), (0, inf), (0, inf)],
        service=5,
        name="Monday <b>",
        coordinates=[(4.80, 52.40), (4.83, 52.30), (4.81, 52.38), (4.86, 52.37), (4.87, 52.31), (4.95, 52.35)],
        labels=["North", "South", *names, "Far"],
        num_depots=2,
        vehicles=[
            Vehicle("van", capacity=(10, 1), fixed_cost=100),
            Vehicle("bike", capacity=(1, 1), depot=1, end=None, distance_cost=0.5),
        ],
        load_names=["weight", "volume"],
        prize=[None] * 5 + [7],
        columns={"Address": ["Dock 1", "", "<img src=x>", "http://example.invalid/", "007", "Hill"]},
        clock=Clock(),
        geographic=True,
    )
    routes = {"routes": [[2, 3], [4]], "named_routes": [names[:2], names[2:]], "route_vehicles": ["van", "bike"]}
    return instance, Result(instance.name, "vrptw", "optimal", 149.5, 149.5, 0, unserved=[5], **routes)


def block():
    """A block of four streets, driven anticlockwise: east, north along a bend, west, and south without serving."""
    corners = np.array([(10, 50), (10.002, 50), (10.002, 50.001), (10, 50.001)])
    edges = [(0, 1), (2, 1), (2, 3), (3, 0)]
    shapes = [corners[list(edge)] for edge in edges]
    shapes[1] = np.array([corners[2], (10.0022, 50.0005), corners[1]])
    instance = CARP(
        4,
        edges,
        cost=[140, 115, 140, 110],
        demand=[1, 2, 3, 0],
        capacity=10,
        name="block",
        edge_names=["Low Road", 'A & "B"', "", "Back Lane"],
        coordinates=corners,
        oneway=[True, False, True, False],
        junctions=[3],
        junction_demand=[4],
        junction_names=["Bin"],
        geographic=True,
        shapes=shapes,
        columns={"surface": ["tar", "cobbles", "tar", "mud", ""]},
        dropped=[DroppedStreet("Dead End", 70, np.array([corners[1], (10.003, 50)]))],
        credit="© OpenStreetMap contributors",
    )
    routes = [[[0, 1, 1], [1, 2, 2], [2, 3, 3], [3, 3, 4]]]
    named = [["Low Road", 'A & "B"', "2-3", "Bin"]]
    bounds = {"objective": 505, "lower_bound": 500, "gap": 5 / 505}
    return instance, Result("block", "carp", "time_limit", **bounds, routes=routes, named_routes=named)
