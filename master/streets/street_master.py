"""What the masters on the dense and on the sparse network have in common."""

from collections.abc import Sequence
from typing import Any

from bnp.master.assembly import master_of
from bnp.master.kinds import Kind
from bnp.master.protocols import Master
from bnp.master.rows import Row
from bnp.master.streets.aggregate.first_phase import first_phase
from bnp.master.streets.borders import BorderCuts
from bnp.master.streets.streets import Streets


def street_master(
    streets: Streets, kinds: Sequence[Kind], borders: BorderCuts, balance: Sequence[Row] = (), **fields: Any
) -> Master:
    """``balance`` has the row of each vertex, if the network needs them."""
    if phase := first_phase(streets, borders, balance):
        fields |= {"direct": phase.direct if phase.is_direct else None, "cut_first": phase.cut_first}
    if streets.is_postman:
        fields["columns"] = ()
    return master_of(
        streets.model,
        kinds,
        [vehicle.for_search() for vehicle in streets.vehicles],
        streets.choices,
        offset=streets.service_cost,
        bound=streets.service_cost,
        closeness=streets.closeness(),
        branches_well=True,
        **fields,
    )
