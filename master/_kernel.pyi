from bnp.pricing._kernel import Limits, Subset
from bnp.pricing.ragged import Bools, Floats, Ints

_Ragged = tuple[Ints, Ints]  # starts, items

class StreetEdges:  # each search also returns its steps
    def __init__(self, ends: Ints, flow: Floats, demand: Ints, /) -> None: ...
    def odd_sets(self, is_odd: Bools, below: float, /) -> tuple[_Ragged, int]: ...
    def cut_off_sets(self, is_needed: Bools, below: float, /) -> tuple[_Ragged, int]: ...
    def heavy_sets(
        self, vertices: int, capacity: int, violation: float, runs: int, seed: int, /
    ) -> tuple[_Ragged, _Ragged, int]: ...  # violated, tight
    def loads_on_the_way(self, capacity: int, inside: Bools, violation: float, /) -> tuple[Ints, int]: ...

class Simplex:
    def __init__(self, original: Simplex = ..., /) -> None: ...
    def add_columns(self, table: Floats, costs: Floats, /) -> None: ...
    def add_rows(self, table: Floats, lower: Floats, upper: Floats, /) -> None: ...
    def set_lower(self, column: int, lower: float, /) -> None: ...
    def set_box(self, low: Floats, high: Floats, most: float, /) -> None: ...
    def artificials(self) -> Floats: ...
    def set_basis(self, columns: Ints, rows: Ints, /) -> None: ...
    def kept(self, columns: Bools, rows: Bools, /) -> Simplex: ...
    def solve(self, iterations: int, /) -> tuple[int, float, int]: ...  # outcome, value, effort
    def statuses(self, of_rows: bool, /) -> Ints: ...
    def values(self) -> Floats: ...
    def reduced_costs(self) -> Floats: ...
    def duals(self) -> Floats: ...

class VehicleType:
    def __init__(self, cost: Floats, fixed_cost: float, fewest: int, most: int, serves: Bools, /) -> None: ...
    def add_load(self, demand: Ints, capacity: int, /) -> None: ...
    def add_length(self, trip: Ints, longest: int, /) -> None: ...
    def set_times(
        self, trip: Ints, ready: Ints, due: Ints, last_start: int, first_end: int, longest: int, /
    ) -> None: ...

class Problem:
    def __init__(
        self, task: Ints, prize: Floats, types: list[VehicleType], fewest: int, most: int, penalty: float, /
    ) -> None: ...

class RoutePool:
    def best(self, most: int, /) -> tuple[_Ragged, Ints]: ...  # stops, types

class Annealer:
    best_cost: float
    iterations: int
    is_finished: bool
    def __init__(
        self, problem: Problem, start: _Ragged, types: Ints, heat: float, effort: int, seed: int, /
    ) -> None: ...
    def advance(self, effort: int, pool: RoutePool, limits: Limits, /) -> int: ...
    def best(self) -> tuple[_Ragged, Ints]: ...

def proximal_step(
    rows_of_columns: _Ragged,
    entries: Floats,
    costs: Floats,
    lower: Floats,
    upper: Floats,
    centre: Floats,
    reach: Floats,
    values: Floats,
    passes: int,
    tolerance: float,
    /,
) -> tuple[Floats, Floats, int]: ...  # values, duals, effort
def coefficients(tasks: int, sequences: _Ragged, subsets: list[Subset], /) -> _Ragged: ...
def path_costs(
    tasks: int,
    arc_tasks: _Ragged,
    paths: _Ragged,
    arc_costs: Floats,
    subsets: list[Subset],
    costs: list[float],
    enough: float,
    /,
) -> Floats: ...
def least_memory(tasks: int, routes: _Ragged, subset: Subset, /) -> Ints: ...
def separate_rank1(
    tasks: int, routes: _Ragged, values: Floats, rows: int, violation: float, most: int, /
) -> list[tuple[list[int], list[int], int, float]]: ...
def separate_capacity(
    vertices: int, one: Ints, other: Ints, flow: Floats, demand: Ints, capacity: int, violation: float, most: int, /
) -> _Ragged: ...
def share_drives(
    vertices: int,
    ends: Ints,
    load: Floats,
    length: Floats,
    walks: _Ragged,
    starts: Ints,
    limits: Floats,  # the capacity and the longest length of each walk
    either_way: bool,
    effort: int,
    seed: int,
    /,
) -> tuple[_Ragged, int]: ...  # the walks, and the effort taken
