"""The master's variables: one for each route, continuous and with no upper bound.

An upper bound would have a dual of its own, which pricing does not know. The only one ever set is zero: on a column
that a node rules out (it is *closed* there), or on one that no node needs any more (it is *retired*).
"""

from collections.abc import Callable, Iterator

import numpy as np
from pyscipopt import Model, Variable

from bnp.engine.lp.master_lp import path_keys
from bnp.pricing.ragged import Bools, Floats, Ints, Ragged


class Columns:
    """The variables of SCIP's master, with the path of each.

    Attributes:
        variables, paths: Of the columns that are not retired, oldest first.
        retired: How many came before them.
    """

    def __init__(self, scip: Model, costs_of: Callable[[Ragged], Floats]) -> None:
        self._scip, self._costs_of = scip, costs_of
        self.variables: list[Variable] = []
        self.paths, self.retired = Ragged.of([]), 0
        self._newest: dict[bytes, Variable] = {}

    @property
    def created(self) -> int:
        return self.retired + len(self.variables)

    def add(self, paths: Ragged, is_priced: bool) -> list[Variable]:
        """Priced columns enter the LP at once. SCIP lets the others in when their reduced costs are negative."""
        added = [
            self._scip.addVar(f"route_{number}", obj=cost, pricedVar=is_priced)
            for number, cost in enumerate(self._costs_of(paths).tolist(), self.created + 1)
        ]
        self.variables += added
        self.paths += paths
        self._newest.update(zip(path_keys(paths), added, strict=True))
        return added

    def provide(self, paths: Ragged, is_priced: bool) -> list[Variable]:
        """An open variable for each path. A closed one cannot be opened again, so it gets a twin."""
        keys = path_keys(paths)
        lacking = {key: index for index, key in enumerate(keys) if not self._has_open(key)}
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

    def retire(self) -> None:
        """All columns, everywhere."""
        for variable in self.variables:
            self._scip.chgVarUbGlobal(variable, 0.0)
        self.retired, self.variables, self.paths, self._newest = self.created, [], Ragged.of([]), {}

    def at(self, indices: Ints) -> Iterator[Variable]:
        return map(self.variables.__getitem__, indices.tolist())

    def _has_open(self, key: bytes) -> bool:
        return key in self._newest and self._newest[key].getUbLocal() > 0
