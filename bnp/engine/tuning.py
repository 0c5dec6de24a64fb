"""The settings that the engine reads. ``bnp.Settings`` adds the others, the presets and the checks."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Tuning:
    """docs/settings.md explains each value."""

    threads: int = 1
    seed: int = 0

    # What is to be proved
    gap: float = 0.0
    root_only: bool = False
    upper_bound: float | None = None

    # Pricing
    relaxation: str | None = None
    direction: str = "bidirectional"
    carp_network: str = "auto"
    heuristic_pricing: bool = True
    strong_dominance: bool = True
    completion_bounds: bool = False
    buckets: bool = True
    simd: bool = True
    symmetry: bool = True
    lazy_resources: bool = True
    tightest_first: bool = True

    # The master
    side_lp: bool = True
    dense_simplex: bool = True
    smoothing: bool = True
    dual_box: bool = True
    proximal_start: bool = True
    early_bounds: bool = True
    early_stops: bool = True
    compact_models: bool = True
    columns_per_round: int = 100
    varied_columns: bool = True
    column_cleanup: bool = True

    # Cuts
    cuts: tuple[str, ...] = ("capacity", "odd", "rank-1")
    limited_memory: bool = True
    cut_cleanup: bool = True
    tree_cuts: bool = True
    early_branching: bool = True
    pricing_effort: int = 15_000_000

    # Elimination and enumeration
    elimination: str = "bidirectional"
    elimination_relaxation: str | None = None
    shrink_windows: bool = True
    arc_windows: bool = True
    tree_elimination: bool = True
    enumeration: int = 2_000_000
    mip_routes: int = 500

    # Branching and upper bounds
    fleet_branching: bool = True
    strong_branching: int = 30
    heuristics: bool = True
    local_search: bool = True
    local_search_tasks: int = 0
    searcher: str = "annealing"
    restricted_mip: bool = True
    diving: bool = True

    def searches_locally(self, tasks: int) -> bool:
        """Whether an instance with so many tasks gets a local search."""
        return self.heuristics and self.local_search and tasks >= self.local_search_tasks

    @property
    def has_preset_cuts(self) -> bool:
        """Whether the families of cuts were left to the preset, so that one which cannot be priced may be dropped."""
        return self.cuts == Tuning.cuts
