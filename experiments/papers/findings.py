"""A paper's findings, each judged by a test on our runs."""

from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any, NamedTuple

from bnp.experiments.reports.table import Table

NAME = "findings"
VERDICTS = {True: "reproduced", False: "not reproduced", None: "undecided"}


class Finding(NamedTuple):
    """What a paper states, whether our runs bear it out, and their figures. ``None`` means that they cannot tell."""

    claim: str
    holds: bool | None
    evidence: str


def finding(claim: str, evidence: str, test: Callable[..., bool | None], *values: Any) -> Finding:
    """The values go into the test and into the braces of the evidence. A missing one leaves the claim undecided."""
    if any(value is None for value in values):
        return Finding(claim, None, "These runs do not give the figures for it.")
    return Finding(claim, test(*values), evidence.format(*values))


def counted(claim: str, what: str, outcomes: Iterable[bool], share: float = 1.0) -> Finding:
    """Holds if at least this share of the outcomes is true."""
    listed = list(outcomes)
    evidence = "{} of {} " + what + ("." if share == 1 else f"; the test asks for {100 * share:.0f} %.")
    return finding(claim, evidence, lambda true, all_: true >= share * all_, sum(listed), len(listed) or None)


def rising(*values: float) -> bool | None:
    """Whether none is below the one before. Equal values decide nothing."""
    steps = [round(later - earlier, 6) for earlier, later in pairwise(values)]
    return min(steps) >= 0 if any(steps) else None


def falling(*values: float) -> bool | None:
    return rising(*reversed(values))


def findings(title: str, *listed: Finding) -> Table:
    rows = [[claim, VERDICTS[holds], evidence] for claim, holds, evidence in listed]
    return Table(NAME, f"{title}: findings", ["the paper finds", "here", "because"], rows)
