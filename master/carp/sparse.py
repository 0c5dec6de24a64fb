"""The CARP on its own street network (Bode and Irnich 2012, 2014)."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array, identity

from bnp.instances import CARP
from bnp.master.branching import Mixed
from bnp.master.carp.borders import BorderCuts
from bnp.master.carp.cut_first import cut_first
from bnp.master.carp.degrees import deadheading_rules
from bnp.master.carp.followers import FollowerRule, Followers
from bnp.master.carp.street_network import StreetNetwork
from bnp.master.carp.streets import Streets
from bnp.master.choices import Choices
from bnp.master.protocols import BranchingRule, Master, Routing
from bnp.pricing.protocol import Path
from bnp.pricing.ragged import Ragged


class SparseCarp:
    """The two deadheading arcs of an edge form a group, and a column that keeps their reduced cost at zero or above."""

    def __init__(self, instance: CARP, choices: Choices) -> None:
        self._streets = streets = Streets(instance, choices)
        arcs = StreetNetwork(streets)
        network, edges = arcs.network, len(streets.ends)
        costs, groups = np.zeros(network.num_arcs), np.full(network.num_arcs, -1)
        costs[arcs.deadheads], groups[arcs.deadheads] = streets.cost.repeat(2), np.arange(edges).repeat(2)

        borders = BorderCuts(streets, streets.ends, network.num_arcs, choices.cuts)
        rules: list[BranchingRule] = [*deadheading_rules(streets, csr_array(identity(edges)), network.num_arcs)]
        self.master = Master(
            network,
            costs,
            streets.fleet,
            separators=[borders],
            branching=[*([Mixed(rules)] if choices.mixed_branching else rules), FollowerRule(Followers(arcs))],
            scale=streets.scale,
            offset=streets.service_cost,
            groups=groups,
            bound=streets.service_cost,
            cut_first=lambda: cut_first(borders, choices.budget),
            columns=[arcs.assemble([task]) for task in range(network.num_tasks) if not choices.budget.spent],
            cycles=Ragged.sized(np.full(edges, 2), arcs.deadheads),
            closeness=streets.closeness(),
            assemble=arcs.assemble,
            local_search=streets.local_search(),
            restricts=True,
            branches_well=True,
            notes=streets.loads.notes,
        )

    def routing(self, paths: Sequence[Path]) -> Routing:
        return self._streets.routing([self.master.network.tasks_of(path) for path in paths])
