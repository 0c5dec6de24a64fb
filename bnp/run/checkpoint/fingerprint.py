"""Tells whether two masters are the same, arc for arc. A stored node means nothing in any other."""

import hashlib
from typing import Any

import numpy as np

from bnp.engine.scaled_master import ScaledMaster
from bnp.pricing.ragged import Ragged

_NETWORK_DATA = "tail", "head", "use", "lower", "upper", "source", "sink", "tasks", "needs_task", "longest_duration"


def fingerprint(model: ScaledMaster) -> str:
    digest, master = hashlib.sha256(), model.master

    def add(value: Any) -> None:
        if isinstance(value, Ragged):
            add(value.start)
            add(value.items)
        elif value is not None:
            numbers = np.asarray(value)
            digest.update(str(numbers.shape).encode())
            digest.update(numbers.astype("<f8" if numbers.dtype.kind == "f" else "<i8", copy=False).tobytes())

    for network in {id(kind.network): kind.network for kind in model.kinds}.values():
        for name in _NETWORK_DATA:
            add(getattr(network, name))
    for row in model.rows:
        for part in row.terms, row.coefficients, row.lower, row.upper:
            add(part)
    for value in master.costs, master.groups, float(master.scale), float(master.offset), model.most_of_kind:
        add(value)
    return digest.hexdigest()
