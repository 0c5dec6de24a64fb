import numpy as np
from numpy.typing import NDArray

from bnp.pricing.ragged import Bools, Floats, Ints

_Ragged = tuple[Ints, Ints]  # starts, items
_Report = tuple[int, int, int]  # stop, labels, effort
_Paths = tuple[_Report, _Ragged, Floats]
_Bounds = tuple[_Report, Floats, Ints]

class Resource:
    def __init__(
        self,
        extend: int,
        extend_back: int,
        dominates: int,
        join: int,
        start: Ints,
        start_back: Ints,
        data: Ints,
        arcs: Ints,
        limits: Ints,
        least_use: Ints,
        /,
    ) -> None: ...

class Graph:
    def __init__(
        self,
        tail: Ints,
        head: Ints,
        use: Ints,
        lower: Ints,
        upper: Ints,
        source: int,
        sink: int,
        tasks: int,
        arc_tasks: _Ragged,
        second_tasks: _Ragged,
        clashes: Ints,
        needs_task: bool,
        mirror: Ints,
        longest_duration: int | None,
        resources: list[Resource],
        /,
    ) -> None: ...
    def resource_costs(self, paths: _Ragged, /) -> Floats: ...

class Subset:
    def __init__(
        self, tasks: list[int], numerators: list[int], denominator: int, limited: bool, memory: Ints, /
    ) -> None: ...

class Relaxation:
    def __init__(
        self,
        loop: int,
        second_loop: int,
        elementary: list[int],
        neighbours: Bools,
        resources: int,
        resource_weight: float,
        /,
    ) -> None: ...

class Options:
    def __init__(
        self,
        bidirectional: bool,
        buckets: bool,
        simd: bool,
        symmetry: bool,
        strong_dominance: bool,
        completion_bounds: bool,
        chain_bounds: bool,
        threads: int,
        nearest: int,
        bucket_size: int,
        /,
    ) -> None: ...

class Limits:
    def __init__(self, seconds: float, memory: float, effort: float, interrupt: NDArray[np.int32], /) -> None: ...

class Midpoint: ...

class Round:
    def __init__(
        self,
        graph: Graph,
        costs: Floats,
        windows: Ints,
        relaxation: Relaxation,
        endless: list[int],
        subsets: list[Subset],
        penalties: list[float],
        options: Options,
        limits: Limits,
        /,
    ) -> None: ...
    def price(self, threshold: float, most: int, varied: bool, midpoint: Midpoint, /) -> _Paths: ...
    def labels(self) -> tuple[_Paths, Ints, Ints]: ...
    def admits(self, paths: _Ragged, /) -> NDArray[np.uint8]: ...
    def arc_bounds(self, threshold: float, walker: bool, tight: bool, midpoint: Midpoint, /) -> _Bounds: ...
    def enumerate(
        self, threshold: float, most: int, costs: Floats, signatures: Ints, midpoint: Midpoint, /
    ) -> tuple[_Paths, _Bounds]: ...

def instruction_set() -> str: ...
