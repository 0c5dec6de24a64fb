"""What the engine needs to know about a problem. The built-in problems use nothing else."""

import math
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import InitVar, dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from bnp.instances import Fleet, InputError
from bnp.master.kinds import Kind, Tour, Variable, side_by_side
from bnp.master.needs import with_needs
from bnp.master.oracle import Column, Oracle, OraclePricer
from bnp.master.point import WHOLE, Point
from bnp.master.rows import Cut, Row
from bnp.pricing.budget import Budget
from bnp.pricing.network import Network
from bnp.pricing.protocol import Path, Pricer
from bnp.pricing.ragged import Bools, Floats, Ints, Ragged


class Separator(Protocol):
    def separate(self, point: Point) -> Sequence[Cut]:
        """Cuts that the point violates, and that every solution on the usable arcs satisfies."""


class Restriction(Protocol):
    """Branching decisions that no row can state, and that change the network for pricing."""

    def admits(self, tasks: Ragged) -> Bools:
        """Whether each sequence of tasks obeys the decisions."""

    def pricing_network(self, costs: Floats) -> tuple[Network, Floats, Ragged]:
        """From the reduced costs of the master's arcs: a network, its costs, and the master's arcs in each arc.

        With several kinds of vehicle it is called for each, with that kind's arcs alone and its place as ``kind=``.
        """


@dataclass(frozen=True)
class Child:
    """One side of a branching. A restriction replaces the parent's, so it must include it."""

    rows: Sequence[Row] = ()
    restriction: Restriction | None = None


@dataclass(frozen=True)
class Branching:
    """Children that between them hold every solution. ``key`` names what is branched on, for pseudo-costs."""

    key: Hashable
    children: Sequence[Child]

    @staticmethod
    def on(
        key: Hashable, point: Point, terms: ArrayLike, coefficients: ArrayLike = 1.0, *, step: int = 1, offset: int = 0
    ) -> "Branching | None":
        """Splits a sum of flows that is ``offset`` plus a multiple of ``step`` in every solution, if it is not now."""
        total = Row(terms, coefficients)
        steps = (total.activity(point.flow) - offset) / step
        if abs(steps - round(steps)) <= WHOLE:
            return None
        return Branching.at(key, total, offset + step * math.floor(steps), step)

    @staticmethod
    def at(key: Hashable, total: Row, below: float, step: int = 1) -> "Branching":
        """Splits a sum that no solution has strictly between ``below`` and a step above it."""
        down = Row(total.terms, total.coefficients, upper=below)
        up = Row(total.terms, total.coefficients, lower=below + step)
        return Branching(key, [Child([down]), Child([up])])


class BranchingRule(Protocol):
    def candidates(self, point: Point, most: int) -> Sequence[Branching]:
        """Up to ``most`` branchings that cut the point off, the most promising first; none to ask the next rule."""


class LocalSearch(Protocol):
    def run(self, effort: int, seed: int, start: Sequence[Sequence[int]], budget: Budget) -> list[list[int]] | None:
        """The tasks of each route of a solution, if it finds one. The start may leave tasks out, or be empty.

        The effort is in the units of pricing, and sets a number of iterations. With several kinds of vehicle, routes
        come and go as ``Tour``s. An optional task that is left out is in no route.

        A search may also have a method ``good_routes(most)``, which gives up to so many routes of the good solutions
        that it has met, the best first. Set partitioning then tries to combine them.
        """


class Reporter(Protocol):
    """Takes what a formulation finds by a method of its own. Each call may raise ``Spent``, to end the solve."""

    @property
    def cutoff(self) -> float:
        """Only solutions that cost at most this are still of interest, in the units of ``SearchAids.bound``."""

    def bound(self, value: float) -> None:
        """No solution of interest costs less, in the same units. Infinity says that there is none."""

    def routes(self, tours: Sequence[Sequence[int]]) -> None:
        """The tasks of each route of a solution. They become columns, and the local search starts from the best."""

    def search_from(self, tours: Sequence[Sequence[int]]) -> None:
        """Gives the local search a short run from routes that may break the vehicles' limits."""

    def worked(self, effort: int) -> None:
        """Counts effort, in the units of pricing. The local search then takes its share."""


class Mix(NamedTuple):
    """The number of routes of each vehicle type, and the least that such a solution costs, as ``SearchAids.bound``."""

    counts: tuple[int, ...]
    bound: float


class Mixes(Protocol):
    """The fleet mixes of a problem whose vehicles have fixed costs."""

    @property
    def fixed_costs(self) -> Sequence[float]: ...

    def by_fixed_cost(self, cutoff: float) -> Iterator[Mix | None]:
        """Those of all solutions that cost at most this. A last ``None`` says that the list is incomplete."""

    def search(self, counts: Sequence[int], /) -> LocalSearch:
        """For solutions with at most so many routes."""


@dataclass(frozen=True, eq=False)
class SearchAids:
    """What a formulation knows that only speeds the search up. The optimum is the same without any of it.

    Attributes:
        bound: A lower bound that is known already, in the units of the master's ``offset``.
        cut_first: Run once before pricing; gives a better such bound, and cuts to start with, each with a guess at its
            dual in the units of ``costs``. A task in the place of a cut stands for its covering row.
        direct: A method that needs no pricing, such as branch-and-cut on the street variables. It is run after the
            first local search and before ``cut_first``. If its bound reaches the best solution, the solve is done.
        columns: Paths to start with.
        start: The routes of a solution to start from. It is checked, and ignored if it is none.
        closeness: Tasks by tasks, smaller for nearer ones, for ng-memories. By default, the costs of the arcs.
        branches_well: Whether a branching gains about as much as a round of cuts, so that cutting should stop sooner.
        mixes: For splitting the root by the number of routes of each vehicle type.
    """

    bound: float = -math.inf
    cut_first: Callable[[], tuple[float, Mapping[Row | int, float]]] | None = None
    direct: Callable[[Reporter], None] | None = None
    columns: Ragged | Sequence[Path] = ()
    closeness: Floats | None = None
    local_search: LocalSearch | None = None
    branches_well: bool = False
    start: Sequence[Path] | None = None
    mixes: Mixes | None = None


class _Aid:
    """An argument of ``Master`` that goes into its ``SearchAids``, and is read from there."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, master: "Master | None", owner: type) -> Any:
        return self if master is None else getattr(master.aids, self._name)


@dataclass(frozen=True, eq=False)
class Master:
    """A set-partitioning problem: choose paths of the network that between them do each task exactly once.

    Attributes:
        costs: Of each arc. A solution costs ``(offset + its arcs' costs) / scale`` in the instance's units. If the
            costs are whole numbers, bounds are rounded up to their common divisor.
        fleet: How many paths.
        rows: Further constraints. With any, routes are not enumerated: equal tasks no longer make them exchangeable.
        separators, branching: Asked in order. After the last rule come the engine's, which split any fractional point.
        groups: For each arc its group, or -1. Rows can then name a group in place of its many arcs.
        cycles: Columns that are no paths and stay in the LP. Their arcs never have a negative reduced cost.
        assemble: The cheapest path with the given tasks in the given order, or ``None``.
        restricts: Whether branching may set a ``Restriction``, whose network has second tasks.
        restore: Makes a restriction again from the JSON value that its method ``to_data()`` gave. Checkpoints and
            workers need it where ``restricts`` is set.
        notes: Any rounding of the data, for the result.
        kinds: Set by ``Master.of``. Empty for one kind of vehicle, which ``network`` and ``assemble`` then describe.
        lazy: Further constraints, too many to state. Each must give a violated ``Row`` for any whole point that is no
            solution, and may for others.
        oracle: Set by ``Master.of_columns``. The only pricer, since the network does not say which paths are columns.
        aids: Made from the arguments that are named as its fields.
    """

    network: Network
    costs: Floats
    fleet: Fleet = field(default_factory=Fleet)
    rows: Sequence[Row] = ()
    separators: Sequence[Separator] = ()
    branching: Sequence[BranchingRule] = ()
    scale: float = 1.0
    offset: float = 0.0
    groups: Ints | None = None
    bound: InitVar[Any] = _Aid()
    cut_first: InitVar[Any] = _Aid()
    columns: InitVar[Any] = _Aid()
    cycles: Ragged | Sequence[Path] = ()
    closeness: InitVar[Any] = _Aid()
    assemble: Callable[[Sequence[int]], Path | None] | None = None
    local_search: InitVar[Any] = _Aid()
    restricts: bool = False
    branches_well: InitVar[Any] = _Aid()
    notes: Sequence[str] = ()
    kinds: Sequence[Kind] = ()
    direct: InitVar[Any] = _Aid()
    restore: Callable[[Any], Restriction] | None = None
    start: InitVar[Any] = _Aid()
    lazy: Sequence[Separator] = ()
    oracle: Pricer | None = None
    mixes: InitVar[Any] = _Aid()
    aids: SearchAids = field(init=False)

    def __post_init__(self, *values: Any) -> None:
        names = [name for name, value in vars(Master).items() if isinstance(value, _Aid)]
        given = {name: value for name, value in zip(names, values, strict=True) if not isinstance(value, _Aid)}
        object.__setattr__(self, "aids", SearchAids(**given))

    @staticmethod
    def of(
        kinds: Sequence[Kind], *, needs: ArrayLike | None = None, variables: Sequence[Variable] = (), **fields: Any
    ) -> "Master":
        """A master with several kinds of vehicle; ``fleet`` bounds their total.

        Rows, groups and paths number the arcs of all kinds in a row: those of kind ``k`` start at ``first_arcs[k]``.

        Args:
            needs: How often each task is done: a number, or the least and the most, which may be infinite. A task whose
                most is not 1 becomes a row. A path may then repeat it, and the other tasks are numbered without it.
            variables: Each is one more arc, after those of the kinds.
        """
        left_out: list[Kind] = []
        if needs is not None:
            kinds, left_out, rows = with_needs(kinds, needs)
            fields["rows"] = [*fields.get("rows", ()), *rows]
        beside = [*Kind.variables(variables, kinds[0].network.num_tasks), *left_out]
        if beside and fields.get("groups") is not None:
            raise InputError("a master with variables or optional needs can have no groups")
        kinds = [*kinds, *beside]
        network = side_by_side([kind.network for kind in kinds])
        return Master(network, np.concatenate([kind.costs for kind in kinds]), kinds=kinds, **fields)

    @staticmethod
    def of_columns(
        num_tasks: int,
        oracle: Oracle,
        *,
        most_cost: int = 1,
        fleet: Fleet | None = None,
        start: Sequence[Column] | None = None,
        bound: float = -math.inf,
    ) -> "Master":
        """A partition of the tasks into columns that only the oracle knows. ``tour`` gives the tasks of each.

        Args:
            most_cost: Of any column.
            start, bound: A solution and a lower bound, if they are known.
        """
        pricer = OraclePricer(oracle, num_tasks, most_cost)
        paths = None if start is None else [pricer.path(column) for column in start]
        return Master(pricer.network, pricer.costs, fleet or Fleet(), bound=bound, start=paths, oracle=pricer)

    @property
    def has_side_constraints(self) -> bool:
        """Whether two routes with the same tasks may differ in more than their cost."""
        return bool(self.rows or self.lazy)

    def routes(self, paths: Sequence[Path]) -> list[Path]:
        """Those of a solution's paths that stand for no variable and no task that is left out."""
        return [path for path in paths if not self.kinds or self.kinds[self.tour(path).kind].is_vehicle]

    @cached_property
    def first_arcs(self) -> Ints:
        """The first arc of each kind, and at the end the number of all arcs."""
        return np.cumsum([0, *([kind.network.num_arcs for kind in self.kinds] or [self.network.num_arcs])])

    def tour(self, path: Path) -> Tour:
        """The tasks and the kind of a path."""
        return Tour(self.network.tasks_of(path), int(np.searchsorted(self.first_arcs, path[0], side="right")) - 1)


@dataclass(frozen=True)
class Routing:
    """A solution in the problem's own terms, with its cost in the instance's units.

    Attributes:
        route_vehicles: Where there are kinds of vehicle, the name of the one that drives each route.
        unserved: Where tasks may be left out, those that are.
    """

    cost: float
    routes: list[list[Any]]
    walks: list[list[Any]] | None = None
    route_vehicles: list[str] | None = None
    unserved: list[Any] | None = None


class Formulation(Protocol):
    """A problem, stated as a master. A class of this kind is called with the instance."""

    @property
    def master(self) -> Master: ...

    def routing(self, paths: Sequence[Path]) -> Routing:
        """Translates a solution and checks it against the instance; raises if it is not feasible."""
