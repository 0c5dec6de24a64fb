"""Which cuts branch-and-cut separates, and how eagerly."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class CutSettings:
    """The defaults are tuned on SPPRCLIB; ``SETTINGS`` has them beside the three of Jepsen et al. (2008).

    Attributes:
        subtour_violation: The least violation of a generalized subtour elimination constraint that is cut off.
        subtour_cuts: How many of them are added in one round at most, the most violated first.
        capacity_violation: The same for generalized capacity inequalities, as a share of the capacity.
        capacity_cuts: How many of them are added at most, in a round that finds no subtour cut.
        multistars: Whether capacity inequalities also count the demand of the set's neighbours on the tour.
        covers: Whether knapsack covers are separated, in a round that finds no other cut.
        warm_start: Whether a heuristic and all tours of one customer give a first upper bound.
        elimination: Whether the root is first solved on few links, to eliminate others by their reduced costs.
        scip_defaults: Whether SCIP presolves, cuts, runs heuristics and branches much as it does by default.
    """

    subtour_violation: float = 0.3
    subtour_cuts: int = 5
    capacity_violation: float = 0.3
    capacity_cuts: int = 1
    multistars: bool = True
    covers: bool = False
    warm_start: bool = True
    elimination: bool = True
    scip_defaults: bool = False

    def __post_init__(self) -> None:
        if not (0 < self.subtour_violation <= 1 and 0 < self.capacity_violation <= 1):
            raise ValueError("a violation threshold must be above 0 and at most 1")
        if self.subtour_cuts < 0 or self.capacity_cuts < 0:
            raise ValueError("a number of cuts per round cannot be negative")


def _paper(subtour_violation: float, capacity_cuts: int) -> CutSettings:
    return CutSettings(
        subtour_violation=subtour_violation,
        subtour_cuts=1,
        capacity_violation=0.01,
        capacity_cuts=capacity_cuts,
        multistars=False,
        covers=True,
        warm_start=False,
        elimination=False,
        scip_defaults=True,
    )


SETTINGS = {"fast": CutSettings(), "gsec": _paper(0.01, 0), "gci": _paper(0.01, 1), "paper": _paper(0.4, 0)}
"""By name. ``paper`` is the setting that Jepsen et al. call "default"."""
