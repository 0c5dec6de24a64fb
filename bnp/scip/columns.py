"""The master's variables: one for each route, continuous and with no upper bound.

An upper bound would have a dual of its own, which pricing does not know. The only one ever set is zero: on a column
that a node rules out (it is *closed* there), or on one that no node needs any more (it is *retired*).

Where the pricer works on SCIP's duals, the variables are a *pool* for the whole tree. SCIP takes a route out of its LP
when it has long been unused, and before each call of the pricer puts back those whose reduced costs are negative.
"""

from collections.abc import Iterator
from itertools import compress

import numpy as np
from pyscipopt import Model, Variable

from bnp.engine.lp.master_lp import path_keys
from bnp.engine.scaled_master import ScaledMaster
from bnp.master import Master, Tour
from bnp.pricing.protocol import Path
from bnp.pricing.ragged import Bools, Ints, Ragged
from bnp.scip.removable import make_removable


class RouteOfVariable:
    """The ``data`` of a route's variable, for the user's plug-ins. It works nothing out until it is asked."""

    def __init__(self, master: Master, paths: Ragged, index: int) -> None:
        self._master, self._paths, self._index = master, paths, index

    @property
    def path(self) -> Path:
        """Its arcs in the master's network."""
        return self._paths[self._index]

    @property
    def tour(self) -> Tour:
        """Its tasks in order, with its ``kind``."""
        return self._master.tour(self.path)


class Columns:
    """The variables of SCIP's master, with the path of each.

    Args:
        scale: The engine's units in one of SCIP's.

    Attributes:
        variables, paths, numbers: Of the columns that are not retired, oldest first. All are numbered as made.
        retired: How many others there are.
    """

    def __init__(self, scip: Model, model: ScaledMaster, scale: float, is_pool: bool) -> None:
        self._scip, self._model, self._scale, self.is_pool = scip, model, scale, is_pool
        self.variables: list[Variable] = []
        self.paths, self.retired = Ragged.of([]), 0
        self.numbers: Ints = np.zeros(0, dtype=np.int64)
        self._wanted_at: Ints = np.zeros(0, dtype=np.int64)  # the count of columns made, as a clock
        self._newest: dict[bytes, Variable] = {}

    @property
    def created(self) -> int:
        return self.retired + len(self.variables)

    def add(self, paths: Ragged, is_priced: bool) -> list[Variable]:
        """Priced columns enter the LP at once. SCIP lets the others in when their reduced costs are negative."""
        numbers = self.created + np.arange(len(paths))
        added = [
            self._scip.addVar(f"route_{number}", obj=cost, pricedVar=is_priced)
            for number, cost in enumerate((self._model.costs_of(paths) / self._scale).tolist(), self.created + 1)
        ]
        for index, variable in enumerate(added):
            variable.data = RouteOfVariable(self._model.master, paths, index)
        if self.is_pool:  # without the master's cycles in the LP, labeling would meet cycles of negative cost
            make_removable(compress(added, ~self._model.is_cycle(paths)))
        self.variables += added
        self.paths += paths
        self.numbers, self._wanted_at = np.append(self.numbers, numbers), np.append(self._wanted_at, numbers)
        self._newest.update(zip(path_keys(paths), added, strict=True))
        return added

    def provide(self, paths: Ragged, is_priced: bool) -> list[Variable]:
        """An open variable for each path. A closed one cannot be opened again, so it gets a twin."""
        keys = path_keys(paths)
        if lacking := {key: index for index, key in enumerate(keys) if not self._has_open(key)}:
            self.add(paths.take(np.array(list(lacking.values()), dtype=np.int64)), is_priced)
        return [self._newest[key] for key in keys]

    def is_new(self, paths: Ragged) -> Bools:
        return np.array([not self._has_open(key) for key in path_keys(paths)], dtype=bool)

    def open_indices(self) -> Ints:
        return np.flatnonzero([variable.getUbLocal() > 0 for variable in self.variables])

    def close(self, unwanted: Bools) -> None:
        """In the current node and below it."""
        for variable in self.at(np.flatnonzero(unwanted)):
            if variable.getUbLocal() > 0:
                self._scip.chgVarUb(variable, 0.0)

    def note_wanted(self, indices: Ints) -> None:
        self._wanted_at[indices] = self.created

    def shrink(self, size: int) -> None:
        """Retires all routes but so many that were made or wanted last."""
        unwanted = ~self._model.is_cycle(self.paths)
        unwanted[np.argsort(-self._wanted_at, kind="stable")[:size]] = False
        self._retire(unwanted)

    def retire(self) -> None:
        """All columns, everywhere."""
        self._retire(np.ones(len(self.variables), dtype=bool))

    def at(self, indices: Ints) -> Iterator[Variable]:
        return map(self.variables.__getitem__, indices.tolist())

    def _retire(self, unwanted: Bools) -> None:
        for variable in self.at(np.flatnonzero(unwanted)):
            self._scip.chgVarUbGlobal(variable, 0.0)
        kept = np.flatnonzero(~unwanted)
        self.retired += len(unwanted) - len(kept)
        self.variables, self.paths = list(self.at(kept)), self.paths.take(kept)
        self.numbers, self._wanted_at = self.numbers[kept], self._wanted_at[kept]
        self._newest = dict(zip(path_keys(self.paths), self.variables, strict=True))

    def _has_open(self, key: bytes) -> bool:
        return key in self._newest and self._newest[key].getUbLocal() > 0
