"""One call of one pricer at given prices, for all kinds of vehicle."""

import math
from dataclasses import dataclass, replace

import numpy as np

from bnp.engine.colgen.network_pricing import Share, combined, shares
from bnp.engine.colgen.pricer_stages import Stage
from bnp.engine.context import Round
from bnp.engine.lp.lp_rows import Prices
from bnp.engine.tolerances import NEGLIGIBLE
from bnp.engine.workspace import Workspace
from bnp.pricing.labeling import Labeling
from bnp.pricing.protocol import Priced


@dataclass(frozen=True)
class Certificate:
    """At these prices, no route of kind ``k`` has a reduced cost below ``least[k]``."""

    prices: Prices
    least: list[float]


def price(
    work: Workspace, stage: Stage, prices: Prices, effort: float, is_reported: bool, most: int
) -> tuple[Priced, Certificate | None]:
    """There is a certificate only if the search covered everything, in every network."""
    context, model = work.context, work.context.model
    problem = replace(work.problem(prices.arcs), penalties=prices.penalties, threshold=-NEGLIGIBLE, max_paths=most)
    if work.pool is not None:
        priced, least = work.pool.price(model, prices, problem.costs, -NEGLIGIBLE, 2 * most)
        return priced, Certificate(prices, least)
    answers: list[tuple[Share, Priced]] = []
    runs = shares(
        model, replace(problem, max_paths=math.ceil(2 * most / (1 + len(model.kinds)))), work.node.restriction
    )
    for share in runs:
        if not np.isfinite(share.problem.costs).any():
            answers.append((share, Priced(bound=-NEGLIGIBLE if stage.exact else None)))
            continue
        is_vehicle = model.kinds[next(iter(share.extra))].is_vehicle
        priced = (stage if is_vehicle else Labeling()).price(share.problem, effort)
        answers.append((share, priced if stage.exact else replace(priced, bound=None)))
        if context.on_round and is_reported and is_vehicle and priced.bound is not None:
            value = model.to_user(prices.value) * model.scale
            context.on_round(Round(share.problem, priced, value, model.scale, context.meter.counts["nodes"]))
        if priced.stop:
            break
    priced, known = combined(model, answers, -NEGLIGIBLE)
    return priced, None if known is None or priced.stop else Certificate(prices, known)
