"""Tells whether two instances, and two masters, are the same. A stored node means nothing in any other."""

import hashlib
from collections.abc import Iterable
from itertools import combinations
from numbers import Real
from typing import Any

import numpy as np

from bnp.engine.scaled_master import ScaledMaster
from bnp.instances import CARP, VRP, Vehicle
from bnp.pricing.network import Network
from bnp.pricing.ragged import Ragged

_NETWORK_DATA = "tail", "head", "use", "lower", "upper", "source", "sink", "tasks", "needs_task", "longest_duration"
_NO_RULE = "coordinates", "geographic", "capacity"  # the last counts through the kinds of vehicle


def instance_fingerprint(instance: object) -> str:
    """Of all its numbers. A limit that is not set adds nothing, so that a later release may know more of them."""
    if not isinstance(instance, VRP | CARP):
        return ""  # all that the engine knows of it is in the master
    data = {name: getattr(instance, name) for name in instance.__dataclass_fields__ if name not in _NO_RULE}
    data |= {"fewest": instance.fleet.minimum, "most": instance.fleet.maximum}
    data |= {"may_serve": instance.may_serve} if isinstance(instance, VRP) else {}
    parts = [name + _digest([value]) for name, value in sorted(data.items()) if isinstance(value, np.ndarray | Real)]
    plain = vars(Vehicle())
    for index, kind in enumerate(instance.kinds):
        for name, value in sorted(vars(kind).items()):
            if name != "name" and not np.array_equal(value, plain[name]):
                parts.append(f"{index} {name} {_digest([value])}")
    return hashlib.sha256(" ".join(parts).encode()).hexdigest()


def master_fingerprint(model: ScaledMaster) -> str:
    """Of the master, arc for arc: that of format 1, and after it that of all which format 1 left out."""
    networks = _networks(model)
    owners = [(networks.index(kind.network), kind.is_vehicle) for kind in model.kinds]
    seconds = [part for network in networks for part in (network.second_tasks, network.clashes)]
    supplied = [part for network in networks for each in network.resources for part in (each.start, each.data)]
    rest = [owners, *seconds, *supplied, model.cycles, model.network.num_tasks]
    return f"{_digest(_format_1_parts(model))} {_digest(rest)}"


def doubt_about_format_1(model: ScaledMaster, is_built_in: bool) -> str | None:
    """Why the bounds in a checkpoint of format 1 cannot be believed, though its fingerprint fits."""
    networks = _networks(model)
    if len(networks) < len(model.kinds) and any(
        _digest([one.tasks]) == _digest([other.tasks]) for one, other in combinations(networks, 2)
    ):
        return "does not say which kind of vehicle had which limits"
    if not is_built_in and (not model.tasks_at_vertices or any(len(each.second_tasks.items) for each in networks)):
        return "may have closed nodes of this formulation without a proof"
    return None


def _networks(model: ScaledMaster) -> list[Network]:
    return list(dict.fromkeys(kind.network for kind in model.kinds))


def _format_1_parts(model: ScaledMaster) -> Iterable[Any]:
    master = model.master
    for network in _networks(model):
        yield from (getattr(network, name) for name in _NETWORK_DATA)
    for row in model.rows:
        yield from (row.terms, row.coefficients, row.lower, row.upper)
    yield from (master.costs, master.groups, float(master.scale), float(master.offset), model.most_of_kind)


def _digest(values: Iterable[Any]) -> str:
    digest = hashlib.sha256()
    for value in values:
        for part in (value.start, value.items) if isinstance(value, Ragged) else () if value is None else (value,):
            numbers = np.asarray(part)
            digest.update(str(numbers.shape).encode())
            digest.update(np.ascontiguousarray(numbers, "<f8" if numbers.dtype.kind == "f" else "<i8").data)
    return digest.hexdigest()
