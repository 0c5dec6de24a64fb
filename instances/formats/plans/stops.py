"""The customers that the rows of a plan name."""

from collections import defaultdict
from collections.abc import Sequence

from bnp.instances.formats.plans.matching import Fits, matched
from bnp.instances.formats.plans.rows import PlanRow, key
from bnp.instances.formats.tables.names import unnumbered
from bnp.instances.model.vrp import VRP


class NamedStops:
    """Finds customers by their names, and among those of one name by the row's other cells."""

    def __init__(self, instance: VRP) -> None:
        self._instance = instance
        self._names = [str(name) for name in instance.labels or range(len(instance.demand))]
        self._called: dict[str, list[int]] = defaultdict(list)
        for index, name in enumerate(self._names):
            self._called[key(name)].append(index)
            # A second order of ``Hotel`` is labelled ``Hotel (2)``, but someone may type the plain name for it.
            if (plain := key(unnumbered(name))) != key(name) and plain in self._called:
                self._called[plain].append(index)

    def serves(self, row: PlanRow) -> bool:
        """Otherwise it is a depot's row. A name that was typed over such a row counts as that name."""
        called = self._called.get(key(row["name"]), [])
        at_depots = [index < self._instance.num_depots for index in called]
        if called and (all(at_depots) or not any(at_depots)):
            return not at_depots[0]
        return key(row["stop"] or row["name"]) != "depot"

    def entries(self, rows: Sequence[PlanRow]) -> list[int | str]:
        """Each row's customer, or its name if the instance has no such customer."""
        customers = matched([self._fits(row) for row in rows])
        return [row["name"] if index is None else index for row, index in zip(rows, customers, strict=True)]

    def _fits(self, row: PlanRow) -> Fits:
        called = [index for index in self._called.get(key(row["name"]), []) if index in self._instance.customers]
        return {index: (self._names[index] == row["name"], self._agreement(row, index)) for index in called}

    def _agreement(self, row: PlanRow, index: int) -> int:
        instance = self._instance
        demands = [heading for heading in row.own if heading.startswith("demand")]
        own: dict[str, object] = dict(zip(demands, instance.loads[index].tolist(), strict=False))
        for heading, time in zip(("ready", "due"), instance.hours[index].tolist(), strict=True):
            own[heading] = "" if time == float("inf") else instance.clock.show(time) if instance.clock else time
        if instance.coordinates is not None:
            position = ("longitude", "latitude") if instance.geographic else ("x", "y")
            own |= zip(position, instance.coordinates[index].tolist(), strict=True)
        return row.agreement(own, {heading: cells[index] for heading, cells in instance.columns.items()})
