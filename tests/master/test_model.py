"""The routing model: a new resource is safe by default, and many vehicle types share what they can."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pytest
from exhaustive import optimum
from random_instances import knotty

import bnp
from bnp import CARP, VRP, Vehicle
from bnp.instances.generators import random_cvrp, random_vrptw
from bnp.master.assembly import dense_kinds, master_of
from bnp.master.builtin import formulate
from bnp.master.choices import Choices
from bnp.master.customers import node_routing
from bnp.master.customers.customer_model import customer_model
from bnp.master.local_search import local_search
from bnp.master.model.activities import Activities
from bnp.master.model.assumptions import Assumption
from bnp.master.model.resources.length import Length
from bnp.master.model.resources.load import Load
from bnp.master.model.resources.resource import Resource, Use
from bnp.master.model.resources.times import Times
from bnp.master.model.routing_model import RoutingModel, VehicleType
from bnp.master.streets.streets import Streets
from bnp.pricing.budget import Budget, Spent

ALL_CUTS = Choices(["1-path", "2-path", "capacity", "odd"])
TOUR = VRP(random_cvrp(13, 0).distance)
MIXED = replace(random_vrptw(8, 1, width=300), vehicles=[Vehicle(capacity=30), Vehicle(capacity=45)])
TOWN = knotty("carp", 7, 1)
POSTMAN = CARP(TOWN.num_vertices, TOWN.edges, TOWN.cost)


@dataclass(frozen=True, eq=False)
class Patience(Resource):
    """Made up: a driver gives up after three tasks. It has nothing but its use on the arcs."""

    def on_legs(self, legs):
        size = len(legs.task) + 1
        return Use(1 * (legs.head > 0), np.zeros(size, dtype=int), np.full(size, 3), share=1)


@pytest.fixture
def add_resource(monkeypatch):
    """Gives each vehicle type of customers and of streets a ``Patience`` that keeps the given assumptions."""

    def add(keeps=None):
        resource = (Patience if keeps is None else type("Declared", (Patience,), {"keeps": keeps}))()

        def limited(vehicle):
            return replace(vehicle, resources=[*vehicle.resources, resource])

        def compiled(instance, choices):
            model = customer_model(instance, choices)
            return replace(model, vehicle_types=list(map(limited, model.vehicle_types)))

        monkeypatch.setattr(node_routing, "customer_model", compiled)
        monkeypatch.setattr(Streets, "_vehicle_type", lambda *arguments: limited(street_type(*arguments)))

    street_type = Streets._vehicle_type
    return add


def techniques():
    """The names of the cuts, bounds and reductions that are on."""
    tour, mixed, town, postman = (formulate(each, ALL_CUTS).master for each in (TOUR, MIXED, TOWN, POSTMAN))
    network, times = mixed.kinds[0].network, Times.of(MIXED.duration, MIXED.service, MIXED.windows)
    is_on = {
        "subtours": tour.direct,
        "least cost": mixed.bound > -math.inf,
        "radial bound": mixed.cut_first()[0] > -math.inf,
        "narrower windows": (network.upper[1:-1, 0] - network.lower[1:-1, 0] < (times.due - times.ready)[1:]).any(),
        "aggregate": town.cut_first,
        "least fleet": town.fleet.minimum,
        "postman": postman.fleet.maximum,
    }
    return {*filter(is_on.get, is_on), *(type(each).__name__ for each in (*mixed.separators, *town.separators))}


EVERYTHING = {"subtours", "least cost", "radial bound", "narrower windows", "aggregate", "least fleet", "postman"}
EVERYTHING |= {"OnePathCuts", "TwoPathCuts", "CapacityCuts", "CountCuts", "BorderCuts"}
LOST_WITH = {
    Assumption.EVERY_TASK_DONE: {"BorderCuts", "aggregate", "postman"},
    Assumption.ONE_TRIP: {"OnePathCuts", "TwoPathCuts", "least cost", "subtours"},
    Assumption.ADDITIVE_LOAD: {"CapacityCuts", "CountCuts", "TwoPathCuts", "radial bound", "least fleet"},
    Assumption.FIXED_LEGS: {"TwoPathCuts", "narrower windows"},
    Assumption.COSTS_ON_LEGS: {"least cost", "radial bound", "aggregate", "postman", "subtours"},
    Assumption.CLOSED_WALKS: {"BorderCuts", "aggregate", "postman"},
    Assumption.NO_LIMIT_BUT_DISTANCE: {"postman"},
    Assumption.NO_LIMIT: {"subtours"},
}


def test_a_resource_that_declares_nothing_turns_every_technique_off(add_resource):
    assert techniques() == EVERYTHING
    add_resource()
    assert techniques() == set()


@pytest.mark.parametrize("broken", LOST_WITH, ids=lambda each: each.name)
def test_a_technique_is_off_only_for_what_it_assumes(add_resource, broken):
    add_resource(~broken)
    assert EVERYTHING - techniques() == LOST_WITH[broken]


@pytest.mark.parametrize("keeps", [None, Assumption.ONLY_FORBIDS])
def test_the_optimum_heeds_a_made_up_resource(add_resource, keeps):
    """Without it, one vehicle would do it all."""
    distance = knotty("cvrp", 7, 0).distance
    by_load = VRP(distance, [0] + [1] * 7, 3), CARP(TOWN.num_vertices, TOWN.edges, TOWN.cost, [1] * 7, 3)
    add_resource(keeps)
    for instance, equivalent in zip((VRP(distance), POSTMAN), by_load, strict=True):
        result = bnp.solve(instance)
        assert (result.status, result.objective) == ("optimal", pytest.approx(optimum(equivalent)))


def test_an_activity_needs_no_task():
    """The only way between the two tasks leads by activity 3."""
    cost = np.array([[0, 9, 9, np.inf], [9, 0, np.inf, 1], [9, np.inf, 0, 1], [np.inf, 1, 1, 0]])
    vehicle = VehicleType(cost, [Load(np.ones(2, dtype=int), 2), Length(np.ones((4, 4), dtype=int), 4)])
    model = RoutingModel(Activities(np.array([-1, 0, 1, -1]), np.full(2, np.inf)), [vehicle])
    kinds, (arcs,) = dense_kinds(model, [cost], model.route, Budget())
    master, path = master_of(model, kinds, [vehicle], Choices()), arcs.path([1, 3, 2])
    assert (master.tour(path), master.costs[list(path)].sum()) == ([0, 1], 20)
    assert not model.granted and master.local_search is None and master.assemble is None


def test_the_search_heeds_any_number_of_lengths():
    binding = set()
    for seed in range(20):
        cost, *trips = np.random.default_rng(seed).integers(1, 20, (4, 10, 10))
        vehicle = VehicleType(cost * 1.0, [Length(trip, 45) for trip in trips], fixed_cost=50)
        model = RoutingModel(Activities(np.arange(-1, 9), np.full(9, np.inf)), [vehicle])
        tours = local_search(model, Choices()).run(50_000, 0, [], Budget())
        routes = [np.array([-1, *tour, -1]) + 1 for tour in tours]
        lengths = np.array([[trip[route[:-1], route[1:]].sum() for trip in trips] for route in routes])
        assert lengths.max() <= 45 and sorted(task for tour in tours for task in tour) == list(range(9))
        binding |= {*np.nonzero(lengths == 45)[1]}
    assert binding == {0, 1, 2}


@pytest.mark.parametrize("instance", [TOUR, TOWN, POSTMAN], ids=["subtours", "aggregate", "postman"])
def test_only_its_own_choice_offers_a_compact_model_but_a_postman_always_gets_it(instance):
    for keep_capacity in (False, True):
        for offered in (False, True):
            choices = replace(ALL_CUTS, keep_capacity=keep_capacity, compact_models=offered)
            assert bool(formulate(instance, choices).master.direct) == (offered or instance is POSTMAN)


def many_depots(depots, **fields):
    points = np.random.default_rng(0).integers(0, 100, (depots + 6, 2))
    vehicles = [Vehicle(depot=depot) for depot in range(depots)]
    return VRP.from_coordinates(points, [0] * depots + [4] * 6, 10, num_depots=depots, vehicles=vehicles, **fields)


def test_many_depots_share_a_network_and_start_with_few_columns():
    master = formulate(many_depots(60), Choices()).master
    assert len({id(kind.network) for kind in master.kinds}) == 1
    alone = np.array([[kind.costs[list(kind.assemble([task]))].sum() for kind in master.kinds] for task in range(6)])
    assert sorted(master.costs[list(path)].sum() for path in master.columns) == sorted(np.sort(alone)[:, :20].ravel())


def test_building_stops_at_the_next_vehicle_type_once_the_budget_is_spent(monkeypatch):
    budget, built = Budget(), []
    monkeypatch.setattr("bnp.master.assembly.ActivityNetwork", lambda *_: built.append(budget.interrupt()))
    with pytest.raises(Spent):
        formulate(many_depots(5, windows=[(0, 200)] * 11), Choices(budget=budget))
    assert len(built) == 1
