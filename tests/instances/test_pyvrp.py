"""PyVRP is an independent judge of our fleet rules, our reading of its files and our solution files."""

import random
from collections import Counter

import numpy as np
import pytest
import pyvrp
import pyvrp.stop

import bnp
from bnp.cli import main
from bnp.instances import InputError, check, from_pyvrp, read, read_solution, write_solution
from bnp.instances.checker.schedule import schedule


def maybe(rng, **values):
    return {name: value for name, value in values.items() if rng.random() < 0.4}


def random_data(rng):
    depots, clients, loads, profiles = rng.randint(1, 3), rng.randint(1, 5), rng.randint(0, 2), rng.randint(1, 2)
    size = depots + clients

    def matrices():
        made = np.array(rng.choices(range(15), k=profiles * size * size)).reshape(profiles, size, size)
        return list(made * (1 - np.eye(size, dtype=int)))

    def hours(opens_by, closes_from):
        return maybe(rng, tw_early=rng.randint(0, opens_by), tw_late=rng.randint(closes_from, 100))

    return pyvrp.ProblemData(
        [pyvrp.Location(place, -place) for place in range(size)],
        [
            pyvrp.Client(
                place,
                rng.choices(range(4), k=loads),
                **hours(40, 40),
                **maybe(rng, service_duration=rng.randint(0, 5), prize=rng.randint(0, 30), required=False),
            )
            for place in range(depots, size)
        ],
        [pyvrp.Depot(place, **hours(30, 50), **maybe(rng, service_duration=4)) for place in range(depots)],
        [
            pyvrp.VehicleType(
                rng.randint(1, 2),
                rng.choices(range(2, 9), k=loads),
                rng.randrange(depots),
                rng.randrange(depots),
                profile=rng.randrange(profiles),
                **hours(20, 40),
                **maybe(rng, shift_duration=rng.randint(15, 50), max_distance=rng.randint(15, 40), max_overtime=3),
                **maybe(rng, fixed_cost=rng.randint(0, 50), unit_distance_cost=rng.randint(0, 3)),
            )
            for _ in range(rng.randint(1, 3))
        ],
        matrices(),
        matrices(),
    )


def random_routes(rng, instance):
    """Each with the index of its kind, within the kinds' counts. Now and then a customer is left out."""
    vehicles = [index for index, kind in enumerate(instance.kinds) for _ in range(kind.count)]
    routes = [[] for _ in vehicles]
    for customer in rng.sample(instance.customers, instance.num_tasks):
        if rng.random() < (0.97 if instance.prizes[customer] == np.inf else 0.6):
            rng.choice(routes).append(customer)
    used = [place for place, route in enumerate(routes) if route]
    return [routes[place] for place in used], [vehicles[place] for place in used]


def cost_of(solution):
    return solution.distance_cost() + solution.fixed_vehicle_cost() + solution.uncollected_prizes()


def test_pyvrp_agrees_on_feasibility_cost_and_duration():
    rng, seen = random.Random(0), Counter()
    for _ in range(250):
        data = random_data(rng)
        instance = bnp.from_pyvrp(data)
        for _ in range(4):
            routes, kinds = random_routes(rng, instance)
            theirs = [
                pyvrp.Route(data, [stop - data.num_depots for stop in route], kind)
                for route, kind in zip(routes, kinds, strict=True)
            ]
            solution, verdict = pyvrp.Solution(data, theirs), check(instance, routes, None, kinds)
            assert verdict.feasible == solution.is_feasible(), verdict.violations
            if verdict.feasible:
                assert verdict.cost == cost_of(solution)
                plans = [schedule(instance, r, instance.kinds[k]) for r, k in zip(routes, kinds, strict=True)]
                assert [plan[-1].departure - plan[0].arrival for plan in plans] == [one.duration() for one in theirs]
            seen[verdict.violations[0].split()[2] if verdict.violations else "feasible"] += 1
    assert min(seen[word] for word in ("feasible", "carries", "reaches", "takes", "is")) >= 10


def random_file(rng):
    """In PyVRP's dialect, with equal vehicles that are not listed side by side."""
    depots, size, loads = rng.randint(1, 2), rng.randint(5, 7), rng.randint(1, 2)
    customers, lineup = range(depots + 1, size + 1), rng.choices(range(3), k=5)

    def per_node(depot, customer):
        return [[node, *(depot if node <= depots else customer())] for node in range(1, size + 1)]

    def per_vehicle(values):
        kinds = [values() for _ in range(3)]
        return [[vehicle, *kinds[kind]] for vehicle, kind in enumerate(lineup, 1)]

    sections = {
        "NODE_COORD": per_node([9, 9], lambda: rng.choices(range(20), k=2)),
        "DEMAND": per_node([0] * loads, lambda: rng.choices(range(4), k=loads)),
        "CAPACITY": per_vehicle(lambda: rng.choices(range(3, 9), k=loads)),
        **maybe(
            rng,
            TIME_WINDOW=per_node([5, 90], lambda: [rng.randint(0, 30), rng.randint(30, 70)]),
            SERVICE_TIME=per_node([0], lambda: [rng.randint(0, 5)]),
            PRIZE=per_node([0], lambda: [rng.choice([0, 20])]),
            VEHICLES_DEPOT=per_vehicle(lambda: [rng.randint(1, depots)]),
            VEHICLES_FIXED_COST=per_vehicle(lambda: [rng.randint(0, 50)]),
            VEHICLES_UNIT_DISTANCE_COST=per_vehicle(lambda: [rng.randint(1, 3)]),
            VEHICLES_MAX_DISTANCE=per_vehicle(lambda: [rng.randint(25, 60)]),
            VEHICLES_MAX_DURATION=per_vehicle(lambda: [rng.randint(25, 60)]),
            VEHICLES_ALLOWED_CLIENTS=per_vehicle(lambda: sorted(rng.sample(customers, len(customers) - 1))),
        ),
        "DEPOT": [[depot] for depot in range(1, depots + 1)],
    }
    lines = [f"DIMENSION: {size}", "VEHICLES: 5", "EDGE_WEIGHT_TYPE: EUC_2D"]
    for name, rows in sections.items():
        lines += [f"{name}_SECTION", *(" ".join(map(str, row)) for row in rows)]
    return "\n".join([*lines, "EOF", ""])


def test_pyvrp_reads_our_solutions_of_its_files_at_our_cost(tmp_path):
    rng, feasible = random.Random(0), 0
    file, plan = tmp_path / "a.vrp", tmp_path / "a.sol"
    for _ in range(80):
        file.write_text(random_file(rng))
        data = pyvrp.read(file, "round")
        for instance in (read(file), from_pyvrp(data)):
            assert [kind.count for kind in instance.kinds] == [kind.num_available for kind in data.vehicle_types()]
            routes, kinds = random_routes(rng, instance)
            verdict = check(instance, routes, None, kinds)
            write_solution(plan, instance, routes, verdict.cost, route_vehicles=kinds)
            again = read_solution(plan, instance)
            assert check(instance, again.routes, None, again.route_vehicles).cost == verdict.cost
            theirs = pyvrp.read_solution(plan, data)
            # PyVRP has a huge distance in place of a forbidden visit.
            assert verdict.feasible == (theirs.is_feasible() and theirs.distance() < pyvrp.constants.MAX_VALUE)
            assert not verdict.feasible or verdict.cost == cost_of(theirs)
            feasible += verdict.feasible
    assert feasible > 30


def small_data(client=(), vehicle=(), **more):
    trips = [1 - np.eye(3, dtype=int)]
    clients = [pyvrp.Client(1, [1], **dict(client)), pyvrp.Client(2, [1])]
    kinds = [pyvrp.VehicleType(1, [5], **dict(vehicle))]
    return pyvrp.ProblemData([pyvrp.Location(0, 0)] * 3, clients, [pyvrp.Depot(0)], kinds, trips, trips, **more)


@pytest.mark.parametrize(
    ("changes", "rule"),
    [
        ({"client": {"pickup": [1]}}, "pickup"),
        ({"client": {"release_time": 1}}, "release time"),
        ({"client": {"group": 0, "required": False}, "groups": [pyvrp.ClientGroup([0])]}, "groups"),
        ({"shipments": [pyvrp.Shipment(1, 2, amount=[1])]}, "pickups and deliveries"),
        ({"vehicle": {"reload_depots": [0]}}, "reloads"),
        ({"vehicle": {"initial_load": [1]}}, "initial load"),
        ({"vehicle": {"unit_duration_cost": 1}}, "cost of duration"),
        ({"vehicle": {"shift_duration": 1, "max_overtime": 1, "unit_overtime_cost": 1}}, "overtime"),
        ({"vehicle": {"start_late": 1}}, "latest start"),
    ],
)
def test_what_is_not_modelled_is_refused_by_name(changes, rule):
    with pytest.raises(InputError, match=f"{rule}.*does not model"):
        from_pyvrp(small_data(**changes))


def test_a_model_keeps_its_names_and_its_missing_edges():
    model = pyvrp.Model()
    here, there = model.add_location(0, 0), model.add_location(3, 4)
    model.add_depot(here, name="Yard")
    model.add_client(there, name="Ann")
    model.add_vehicle_type(name="van")
    model.add_edge(here, there, 5)
    instance = from_pyvrp(model.data())
    assert (instance.labels, instance.kinds[0].name) == (("Yard", "Ann"), "van")
    assert instance.distance.tolist() == [[0, 5], [np.inf, 0]]
    with pytest.raises(InputError, match=r"Model\.data\(\)"):
        from_pyvrp(model)


@pytest.mark.parametrize(
    ("name", "cost", "scale"), [("site-dependent/PR01", 1655.42, "1,000"), ("xh/X115-HVRP", 1941256.02, "1/100")]
)
def test_published_solutions_are_feasible_and_their_scale_is_named(data_dir, capsys, name, cost, scale):
    file, plan = (data_dir / "fleets" / f"{name}{suffix}" for suffix in (".vrp", ".sol"))
    if not plan.exists():
        pytest.skip("the data folder has no published solutions")
    assert main(["check", str(file), str(plan), "--rounding", "none"]) == 1
    first, *_, violation = capsys.readouterr().out.splitlines()
    assert f"feasible, cost {cost}" in first and f"only by a scale of {scale}" in violation


def test_pyvrp_accepts_what_the_command_solves_and_finds_nothing_cheaper(tmp_path):
    rng, solved = random.Random(1), 0
    file, plan = tmp_path / "a.vrp", tmp_path / "a.sol"
    for _ in range(8):
        file.write_text(random_file(rng))
        plan.unlink(missing_ok=True)
        main(["solve", str(file), "--output", str(plan), "--quiet"])
        data = pyvrp.read(file, "round")
        best = pyvrp.solve(data, pyvrp.stop.MaxIterations(100), display=False).best
        if not plan.exists():
            assert not best.is_feasible() or best.distance() >= pyvrp.constants.MAX_VALUE
            continue
        ours = pyvrp.read_solution(plan, data)
        assert ours.is_feasible() and cost_of(ours) == read_solution(plan, read(file)).cost
        assert not best.is_feasible() or cost_of(ours) <= cost_of(best)
        assert main(["check", str(file), str(plan)]) == 0
        solved += 1
    assert solved >= 4
