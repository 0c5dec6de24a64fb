"""SCIP's objective, which is in the instance's own units wherever its tolerances allow."""

import math
from dataclasses import dataclass

from bnp.engine.scaled_master import ScaledMaster

_WIDEST_SCALE = 1e5  # beyond it, the engine's tolerances would be out of SoPlex's reach


@dataclass(frozen=True)
class Objective:
    """The units and the offset of SCIP's objective.

    Attributes:
        scale: The engine's units in one of SCIP's.
        factor: SCIP's units in one of the instance's: 1, or a power of ten for very large or very small costs.
        offset: What every solution costs beyond its columns, in SCIP's units. Nodes' bounds leave it out.
    """

    scale: float
    factor: float
    offset: float

    @staticmethod
    def of(model: ScaledMaster) -> "Objective":
        factor = 1.0 if 1 / _WIDEST_SCALE <= model.scale <= _WIDEST_SCALE else 10.0 ** round(math.log10(model.scale))
        return Objective(model.scale / factor, factor, model.to_user(0) * factor)
