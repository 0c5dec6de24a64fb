"""A problem that bnp does not ship: each parcel goes to one of several places, such as a home, an office or a locker.

Each place has its own window and fee, and is a vertex. All places of a parcel carry the same task, so the master
delivers it once. Vans and cargo bikes are kinds of vehicle, each with a network of its own. Labeling, rank-1 cuts, arc
elimination, enumeration and strong branching then work as they are.
"""

from collections import namedtuple
from itertools import pairwise, permutations

import numpy as np

import bnp
from bnp.master import Branching, Kind, Master, Routing
from bnp.pricing import Network

Place = namedtuple("Place", "parcel ready due fee")  # place 0 is the depot, with the parcel -1
Carrier = namedtuple("Carrier", "name count capacity fixed_cost minutes_per_km cost_per_km")
Deliveries = namedtuple("Deliveries", "places km weights carriers")


class DeliveryOptions:
    """The formulation. A vertex is a place; routes end at one more vertex, which stands for the depot too."""

    def __init__(self, instance):
        self.instance = instance
        parcel, ready, due, fee = np.array([*instance.places, instance.places[0]]).T
        sink = len(instance.places)
        tail, reached = np.array([(a, b) for a, b in permutations(range(sink), 2) if parcel[a] != parcel[b]]).T
        km, weight = instance.km[tail, reached], np.append(instance.weights, 0)[parcel[reached]]

        def kind(carrier):
            network = Network(
                tail,
                head=np.where(reached == 0, sink, reached),
                use=np.column_stack([carrier.minutes_per_km * km, weight]),
                lower=[(opens, 0) for opens in ready],
                upper=[(closes, carrier.capacity) for closes in due],
                source=0,
                sink=sink,
                tasks=[[parcel[place]] if place else [] for place in reached],
            )
            costs = carrier.cost_per_km * km + fee[reached] + carrier.fixed_cost * (tail == 0)
            return Kind(network, costs, bnp.Fleet(0, carrier.count))

        self.master = Master.of([kind(carrier) for carrier in instance.carriers], branching=[self])
        self.reached = np.tile(reached, len(instance.carriers))  # the master has the arcs of all kinds in a row

    def candidates(self, point, most):
        """Branches on whether any vehicle delivers at a place, the places that are nearest to half used first."""
        visits = np.bincount(self.reached, point.arc_flow)
        places = np.argsort(abs(visits - 0.5)).tolist()
        return [branching for at in places if (branching := Branching.on(at, point, self.reached == at))][:most]

    def routing(self, paths):
        """Each route as its places, without the depot."""
        routes = [self.reached[list(path[:-1])].tolist() for path in paths]
        carriers = [self.instance.carriers[self.master.tour(path).kind] for path in paths]
        cost = checked_cost(self.instance, routes, carriers)
        return Routing(cost, routes, route_vehicles=[carrier.name for carrier in carriers])


def checked_cost(instance, routes, carriers):
    """Reads only the instance, so that a mistake in the networks cannot pass as a solution."""
    places, cost = instance.places, 0
    assert sorted(places[at].parcel for route in routes for at in route) == list(range(len(instance.weights)))
    assert all(carriers.count(carrier) <= carrier.count for carrier in carriers)
    for route, carrier in zip(routes, carriers, strict=True):
        assert sum(instance.weights[places[at].parcel] for at in route) <= carrier.capacity
        time, cost = places[0].ready, cost + carrier.fixed_cost
        for last, at in pairwise([0, *route, 0]):
            time = max(places[at].ready, time + carrier.minutes_per_km * instance.km[last, at])
            assert time <= places[at].due
            cost += carrier.cost_per_km * instance.km[last, at] + places[at].fee
    return float(cost)


def random_instance(parcels, seed):
    """Each parcel can go to a home within two given hours, or for a fee to one of two lockers at any time."""
    rng = np.random.default_rng(seed)
    lockers, homes = rng.integers(0, 20, (2, 2)), rng.integers(0, 20, (parcels, 2))
    places, points = [Place(-1, 0, 480, 0)], [(10, 10)]
    for parcel, ready in enumerate(rng.integers(0, 300, parcels).tolist()):
        places += [Place(parcel, ready, ready + 120, 0), Place(parcel, 0, 480, 6)]
        points += [homes[parcel], lockers[parcel % 2]]
    km = abs(np.array(points)[:, None] - points).sum(axis=2)
    carriers = [Carrier("van", parcels, 30, 30, 2, 2), Carrier("bike", 2, 10, 5, 4, 1)]
    return Deliveries(places, km, rng.integers(2, 9, parcels).tolist(), carriers)


if __name__ == "__main__":
    deliveries = random_instance(12, seed=1)
    result = bnp.solve(deliveries, formulation=DeliveryOptions)
    print(f"{result.status}, cost {result.objective}")
    for carrier, route in zip(result.route_vehicles, result.routes, strict=True):
        stops = (deliveries.places[at] for at in route)
        print(f"  {carrier}:", ", ".join(f"{stop.parcel} {'to a locker' if stop.fee else 'home'}" for stop in stops))
