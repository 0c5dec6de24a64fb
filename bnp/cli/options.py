"""The options that several commands share."""

from pathlib import Path

from bnp.cli.command import group, option

JSON = option("json", bool, None, "Print one JSON object.")
QUIET = option("quiet", bool, None, "Show no progress.", "-q")
LIMITS = group(
    ("time_limit", float, "SECONDS", "Stop after this time."),
    ("memory_limit", float, "GB", "Stop at this much memory."),
)
STOPPING = group(
    ("node_limit", int, "N", "Stop after N nodes."),
    ("gap", float, "FRACTION", "Stop at this gap between the bounds."),
    ("root_only", bool, None, "Stop after the root."),
    ("upper_bound", float, "X", "Seek only solutions that cost at most X."),
)
ALGORITHM = group(
    ("preset", str, "fast|paper", "Starting values for all settings."),
    ("config", Path, "FILE.toml", "Settings from a file; options override them."),
    ("threads", int, "N", "Threads of one solve."),
    ("seed", int, "N", "Seed of the heuristics."),
    ("relaxation", str, "KIND", "none, cycle:K, loop:K, ng:N or elementary."),
    ("direction", str, "WAY", "Of labeling: forward or bidirectional."),
    ("cuts", str, "LIST", "none, or some of 1-path,2-path,capacity,odd,subset-row,rank-1."),
    ("elimination", str, "METHOD", "Of arcs: none, walker or bidirectional."),
    ("no_heuristics", bool, None, "Turn off the primal heuristics."),
    ("pricer", str, "NAME", "A registered pricer, or module:Class."),
)
ANY_SETTING = group(("set", list[str], "NAME=VALUE", "Any setting; may be repeated."))
RUNNING = group(
    ("match", list[str], "GLOB", "Only instances whose name fits; may be repeated."),
    ("jobs", int, "N", "Solves at a time on this machine; 1 by default."),
    ("scheduler", str, "ADDRESS", "Run on the Dask cluster of this scheduler."),
    ("retry", bool, None, "Run again what ended in an error, a crash or a hang."),
)
