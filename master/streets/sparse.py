"""Streets on their own network (Bode and Irnich 2012, 2014).

Labeling needs deadheading arcs whose reduced cost is not negative. The LP sees to that with columns that are no routes.
On symmetric streets such a column drives along an edge and back. On a mixed graph it is a single arc, and balance cuts
make these arcs add up to cycles.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.sparse import csr_array, identity

from bnp.instances import CARP
from bnp.master.branching.flows import Mixed
from bnp.master.choices import Choices
from bnp.master.kinds import Kind
from bnp.master.point import WHOLE, Point
from bnp.master.protocols import BranchingRule, Routing
from bnp.master.rows import Row
from bnp.master.streets.aggregate.relaxation import balance_rows
from bnp.master.streets.borders import BorderCuts, border_cuts
from bnp.master.streets.degrees import deadheading_rules
from bnp.master.streets.followers import FollowerRule, Followers
from bnp.master.streets.street_master import street_master
from bnp.master.streets.street_network import StreetNetwork
from bnp.master.streets.streets import Streets
from bnp.pricing.protocol import Path
from bnp.pricing.ragged import Ints, Ragged


class SparseCarp:
    """The deadheading arcs of all kinds along an edge form a group, and so does each return."""

    def __init__(self, instance: CARP, choices: Choices) -> None:
        self._streets = streets = Streets(instance, choices)
        networks = streets.model.networks(partial(StreetNetwork, streets), choices.budget)
        kinds = [
            Kind(arcs.network, arcs.costs(vehicle), vehicle.fleet, arcs.assemble)
            for vehicle, arcs in zip(streets.vehicles, networks, strict=True)
        ]
        groups = np.concatenate([_groups(streets, arcs, kind) for kind, arcs in enumerate(networks)])
        links = np.concatenate([streets.roads.ends, streets.returns[:, :2]])[: groups.max() + 1]
        deadheads = np.flatnonzero((groups >= 0) & (groups < len(streets.roads.ends)))
        per_cycle = 2 if streets.is_symmetric else 1

        borders = BorderCuts(streets, links, len(groups), choices.cuts)
        balance = BalanceCuts([] if streets.is_symmetric else _balance_rows(streets, networks))
        uses = csr_array(identity(len(streets.roads.ends) + len(streets.returns)))[:, : len(links)]
        rules: list[BranchingRule] = [*deadheading_rules(streets, uses, len(groups))]
        undecided = Followers(tuple(networks))
        self.master = street_master(
            streets,
            kinds,
            borders,
            balance.rows,
            separators=[*border_cuts(streets, borders), balance],
            branching=[*([Mixed(rules)] if choices.mixed_branching else rules), FollowerRule(undecided)],
            groups=groups,
            cycles=Ragged.sized(np.full(len(deadheads) // per_cycle, per_cycle), deadheads),
            restricts=True,
            restore=undecided.from_data,
        )

    def routing(self, paths: Sequence[Path]) -> Routing:
        return self._streets.routing([self.master.tour(path) for path in paths])


@dataclass(frozen=True)
class BalanceCuts:
    """Each vertex is left as often as it is entered. Routes do that by themselves; the single arcs must be made to."""

    rows: Sequence[Row]

    def separate(self, point: Point) -> Sequence[Row]:
        return [row for row in self.rows if row.violation(point.flow) > WHOLE]


def _groups(streets: Streets, arcs: StreetNetwork, kind: int) -> Ints:
    groups = np.full(arcs.network.num_arcs, -1)
    groups[arcs.deadheads] = streets.roads.edge
    if not streets.vehicles[kind].is_closed:
        groups[arcs.finishes] = len(streets.roads.ends) + np.flatnonzero(streets.returns[:, 2] == kind)
    return groups


def _balance_rows(streets: Streets, networks: Sequence[StreetNetwork]) -> list[Row]:
    """A route's last arc counts as its return, and its first not at all."""
    ends = np.hstack([(arcs.network.tail, arcs.network.head) for arcs in networks])
    depots = np.repeat([vehicle.depot for vehicle in streets.vehicles], [arcs.network.num_arcs for arcs in networks])
    tail, head = np.where(ends < streets.num_vertices, ends, depots)
    return balance_rows(tail, head, np.ones(len(tail)), np.zeros(streets.num_vertices, dtype=np.int64))
