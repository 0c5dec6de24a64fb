"""What the masters on the dense and on the sparse network have in common."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from bnp.instances import Fleet
from bnp.master.kinds import Kind
from bnp.master.local_search import StopKind, Stops, local_search
from bnp.master.protocols import Master
from bnp.master.rows import Row
from bnp.master.streets.aggregate.first_phase import FirstPhase
from bnp.master.streets.borders import BorderCuts
from bnp.master.streets.streets import Streets, StreetVehicle
from bnp.pricing.protocol import Path


def street_master(
    streets: Streets, kinds: Sequence[Kind], borders: BorderCuts, balance: Sequence[Row] = (), **fields: Any
) -> Master:
    """``balance`` has the row of each vertex, if the network needs them."""
    first_phase = FirstPhase(streets, borders, balance)
    demand = streets.measures[0].coarse()[0][:, None]
    stops = Stops(streets.task, demand, [_for_search(streets, each) for each in streets.vehicles], streets.fleet)
    master = Master.of(
        kinds,
        fleet=streets.fleet,
        scale=streets.scale,
        offset=streets.service_cost,
        bound=streets.service_cost,
        direct=first_phase.direct if streets.is_direct else None,
        cut_first=first_phase.cut_first,
        closeness=streets.closeness(),
        assemble=kinds[0].assemble,
        local_search=local_search(stops, streets.choices),
        branches_well=True,
        notes=list(dict.fromkeys(note for measure in streets.measures for note in measure.notes)),
        **fields,
    )
    return master if streets.is_postman else replace(master, columns=_single_routes(streets, master))


def _for_search(streets: Streets, vehicle: StreetVehicle) -> StopKind:
    """A trip includes the service at its end, as the search takes it that a further task never saves anything."""
    length = streets.length_limit(vehicle)
    return StopKind(
        streets.trip_costs(vehicle) + streets.least_rate * streets.length,
        [vehicle.loads.coarse()[1]],
        Fleet(0, vehicle.count),
        vehicle.fixed_cost,
        length=length.trip if length else None,
        longest_length=length.longest if length else None,
    )


def _single_routes(streets: Streets, master: Master) -> list[Path]:
    """Each task on its own, by each kind that can."""
    return [
        tuple(np.add(path, first).tolist())
        for kind, first in zip(master.kinds, master.first_arcs, strict=False)
        for task in range(len(streets.served))
        if kind.assemble and not streets.choices.budget.spent and (path := kind.assemble([task]))
    ]
