"""Turns the names of sets, instances, files and folders into jobs."""

import difflib
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fnmatch import fnmatch
from math import inf
from pathlib import Path
from typing import Any

from bnp.experiments.runner.configuration import Configuration
from bnp.experiments.runner.job import Job, Known
from bnp.instances import Fleet, InputError
from bnp.instances.catalogue import DAY_SETS, SETS, Entry, checksum, day_files, entries, fetch

Target = str | os.PathLike[str]

_SUFFIXES = (".txt", ".dat", ".vrp", ".vrptw", ".sppcc", ".csv", ".tsp", ".atsp", ".xlsx", ".ods")
_TASKS = "bnp.experiments.runner.tasks"
_FREE = ":"


@dataclass(frozen=True)
class Case:
    """An instance to run: a catalogue entry, or a file of the user's."""

    name: str
    path: Path
    entry: Entry | None = None


def cases(targets: Iterable[Target], match: Sequence[str] = ()) -> list[Case]:
    """The instances whose names fit any of the glob patterns, each once, downloaded if need be."""
    found: dict[str, Entry | Path] = {}
    for target in targets:
        for item in _expand(os.fspath(target)):
            name, file = (item.stem, item.name) if isinstance(item, Path) else (item.name, Path(item.file).name)
            wanted = not match or any(fnmatch(text.lower(), glob.lower()) for glob in match for text in (name, file))
            if wanted and found.setdefault(name, item) != item:
                raise InputError(f"two different instances are called {name}; rename one, or run them apart")
    if not found:
        raise InputError("no instance matches " + " or ".join(match) if match else "no instances were given")
    return [Case(name, x) if isinstance(x, Path) else Case(name, fetch(x), x) for name, x in found.items()]


def plan(chosen: Iterable[Case], configurations: Sequence[Configuration]) -> list[Job]:
    """Instance by instance, so that a machine's changing load falls on all configurations alike."""
    return [_job(case, configuration) for case in chosen for configuration in configurations]


def _expand(target: str) -> Sequence[Entry | Path]:
    path = Path(target)
    if target in SETS:
        return entries(target)
    if target in DAY_SETS:
        return day_files(target)
    if path.is_dir():
        published = {Path(entry.file).name for entry in entries()}  # Cordeau's have no suffix
        inside = (file for file in path.rglob("*") if file.suffix.lower() in _SUFFIXES or file.name in published)
        files = sorted(file.resolve() for file in inside if file.is_file())
        if not files:
            raise InputError(f"{target} holds no instance files ({', '.join(_SUFFIXES)})")
        return files
    if path.exists():
        return [path.resolve()]
    if named := [entry for entry in entries() if entry.name.lower() == target.lower()]:
        return [entry for entry in named if entry.name == target] or named  # pr01 and PR01 are in different sets
    close = difflib.get_close_matches(target, [*SETS, *DAY_SETS], n=1)
    hint = f"did you mean {close[0]}?" if close else "see bnp data list"
    raise InputError(f"{target} is no file, folder, benchmark set or benchmark instance; {hint}")


def _job(case: Case, configuration: Configuration) -> Job:
    try:
        sha256 = checksum(case.path.read_bytes())
    except OSError as error:
        raise InputError(f"{case.path}: {error.strerror}") from error
    twins = [entry for entry in entries() if entry.sha256 == sha256]
    reading = _conventions(case.entry, configuration.fleet) | configuration.reading
    # Solomon's file is three entries, and read whole it is the last of them.
    fitting = [entry for entry in twins if entry.set.customers == reading.get("customers")]
    entry = fitting[0] if fitting else twins[-1] if twins and "customers" not in reading else None
    if configuration.fleet == "file" and entry and entry.set.problem == "carp" and entry.vehicles:
        reading["vehicles"] = f":{entry.vehicles}"
    known = Known() if entry is None else _known(entry, reading)
    settings = dict(configuration.settings)
    if configuration.known_upper_bound:
        if known.upper is None:
            raise InputError(f"no value is known for {case.name} as it is read, so none can be its upper bound")
        settings["upper_bound"] = known.upper + known.tolerance
    stem = case.entry.name.removesuffix(f".{case.entry.set.customers}") if case.entry else case.name
    own_task = "external" if "command" in configuration.parameters else "solve"
    return Job(
        instance=entry.name if entry and case.entry else stem + (f".{n}" if (n := reading.get("customers")) else ""),
        set=entry.set.name if entry else case.path.parent.name if case.path.parent.name in DAY_SETS else "files",
        configuration=configuration.name,
        definition=configuration.definition,
        path=str(case.path),
        sha256=sha256,
        reading=reading,
        settings=settings,
        task=configuration.task or f"{_TASKS}:{own_task}",
        kill_after=1.1 * settings["time_limit"] * configuration.parameters.get("solves", 1) + 15,
        parameters=configuration.parameters,
        known=known,
    )


def _conventions(entry: Entry | None, fleet: str) -> dict[str, Any]:
    reading: dict[str, Any] = {"vehicles": _FREE} if fleet == "free" else {}
    if entry is not None:
        if entry.set.problem == "esppcc":
            return {}
        reading |= {"customers": entry.set.customers, "rounding": entry.rounding or entry.set.rounding}
        if fleet == "published":
            reading["vehicles"] = {"exact": str(entry.vehicles), "free": _FREE, "file": None}[entry.set.fleet]
    return {name: value for name, value in reading.items() if value is not None}


def _known(entry: Entry, reading: dict[str, Any]) -> Known:
    """A lower bound survives a tighter fleet than the published one, and an upper bound a looser one."""
    rounding = reading.get("rounding", None if entry.rounding else entry.set.rounding)
    changed = reading.keys() & {"capacity", "depot"} or reading.get("two_way")
    if changed or rounding != (entry.rounding or entry.set.rounding):
        return Known()
    vehicles = reading.get("vehicles")
    exact = entry.set.fleet == "exact"
    published = exact and vehicles == str(entry.vehicles)
    limit = entry.vehicles if entry.set.fleet == "file" else None
    most = limit if vehicles is None else Fleet.of(vehicles).maximum
    looser = not published if exact else limit is not None and (most is None or most > limit)
    fits = published or vehicles in (None, _FREE) or (limit is not None and vehicles == f":{limit}")
    return Known(
        lower=None if looser else entry.lower,
        upper=entry.upper if fits and entry.upper < inf else None,
        note=entry.note,
        tolerance=entry.set.tolerance,
    )
