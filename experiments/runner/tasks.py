"""What the process of a job does: a solve of ours, or an external command."""

import json
import math
import re
import subprocess
import time
from importlib import import_module
from pathlib import Path
from typing import Any

import bnp
from bnp.experiments.runner.audit import RELATIVE_ERROR
from bnp.experiments.runner.checkpoints import resuming
from bnp.experiments.runner.configuration import PLACEHOLDERS
from bnp.experiments.runner.job import Job, Record
from bnp.experiments.runner.plugins import with_parameters
from bnp.instances import CARP, ESPPCC, VRP, InputError, check, read
from bnp.pricing import CutSettings

_PLACEHOLDER = re.compile(r"\{(" + "|".join(PLACEHOLDERS) + r")\}")


def solve(job: Job, path: Path, **keywords: Any) -> Record:
    instance = read(path, **job.reading)
    settings = bnp.Settings.make(**job.settings)
    for module in ("pyscipopt", "scipy.sparse.csgraph"):  # loaded on demand, and imports are not to be timed
        import_module(module)
    if isinstance(instance, ESPPCC):
        method, cuts = job.parameters.get("method", "auto"), job.parameters.get("cuts", "fast")
        cuts = cuts if isinstance(cuts, str) else CutSettings(**cuts)
        result = bnp.solve_path(instance, method, settings.time_limit, settings.memory_limit, cuts=cuts).to_dict()
    else:
        resumed = resuming(job)
        plugins = with_parameters(job.settings, job.parameters, instance)
        result = bnp.solve(instance, settings, **resumed, **plugins, **keywords).to_dict()
        if "time_limit" in resumed:
            result["settings"] |= {name: job.settings[name] for name in ("time_limit", "node_limit")}
            result["resumed"] = True
    return result | {"contradictions": violations(instance, result)}


def external(job: Job, path: Path) -> Record:
    """Runs a command that prints one JSON object. A word is left out if its placeholder has no value."""
    values = {**job.settings, **job.reading, "file": path}
    command = [
        _PLACEHOLDER.sub(lambda found: str(values[found[1]]), word)
        for word in job.parameters["command"]
        if all(values.get(name) is not None for name in _PLACEHOLDER.findall(word))
    ]
    start = time.perf_counter()
    try:
        ended = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, check=False)
    except OSError as error:
        raise InputError(f"{command[0]}: {error.strerror}") from error
    seconds = time.perf_counter() - start
    if ended.returncode:
        raise SystemExit(f"{command[0]} ended with status {ended.returncode}")
    result = _parsed(ended.stdout)
    result = {"status": "optimal", "seconds": seconds} | {k: v for k, v in result.items() if v is not None}
    return result | {"contradictions": violations(read(path, **job.reading), result) if "routes" in result else []}


def _parsed(output: bytes) -> Record:
    try:
        result = json.loads(output, parse_constant=lambda _: None)
    except ValueError:
        result = None
    if not isinstance(result, dict) or (result.get("status") is None and result.get("objective") is None):
        raise InputError(f"the command must print one JSON object with a status or an objective, not {output[:80]!r}")
    for name, kind in {
        "status": str,
        **dict.fromkeys(("objective", "lower_bound", "nodes", "seconds"), int | float),
    }.items():
        if result.get(name) is not None and not isinstance(result[name], kind):
            raise InputError(f"the command printed {result[name]!r} as its {name}")
    return result


def violations(instance: VRP | CARP | ESPPCC, result: Record) -> list[str]:
    if result.get("objective") is None:
        return []
    verdict = check(instance, result["routes"], result.get("walks"), result.get("route_vehicles") or None)
    if math.isclose(verdict.cost, result["objective"], rel_tol=RELATIVE_ERROR):
        return list(verdict.violations)
    return [*verdict.violations, f"the routes cost {verdict.cost:.10g}, not {result['objective']:.10g}"]
