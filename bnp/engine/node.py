"""A node of the tree, as it waits to be solved."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from bnp.engine.lp import Basis
from bnp.master import Row
from bnp.master.protocols import Restriction
from bnp.master.rows import Cut
from bnp.pricing.ragged import Floats, Ints, Ragged


@dataclass(frozen=True, eq=False)
class Domain:
    """The arcs that are left, each with a bound on the solutions that use it, and maybe a window."""

    arcs: Ints
    bounds: Floats
    windows: Ints | None = None


@dataclass
class Node:
    """
    Attributes:
        cuts: The LP's rows beyond the model's, ``decisions`` among them.
        pool: If routes were enumerated, all that are left.
        duals: The last optimal ones by their rows' keys, which smoothing starts from.
        harden_below: After cuts had to be taken back: the effort of pricing below which to try again.
        eliminated_at, enumerated_at: The gaps when each was last tried.
    """

    bound: float
    domain: Domain
    columns: Ragged
    cuts: list[Cut]
    decisions: tuple[Row, ...] = ()
    restriction: Restriction | None = None
    pool: Ragged | None = None
    basis: Basis | None = None
    duals: Mapping[int, float] = field(default_factory=dict)
    depth: int = 0
    harden_below: float = math.inf
    eliminated_at: float = math.inf
    enumerated_at: float = math.inf
