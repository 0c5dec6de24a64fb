"""Runs side by side: per instance and summed up."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from bnp.experiments.reports.document import Report
from bnp.experiments.reports.measures import (
    below_known_percent,
    charged_seconds,
    gap_percent,
    mean,
    pricing_seconds,
    shifted_geometric_mean,
    statistic,
)
from bnp.experiments.reports.profile import Runs, profile
from bnp.experiments.reports.table import Cell, Table
from bnp.experiments.runner.audit import FAILURES, is_solved
from bnp.experiments.runner.job import Record
from bnp.experiments.runner.store import load
from bnp.instances import InputError

Folder = str | os.PathLike[str]


def report(folders: Folder | Iterable[Folder], out: Folder | None = None) -> Report:
    """The tables ``instances`` and ``summary`` and the figure ``profile``, written to ``out`` if it is given."""
    paths = list(dict.fromkeys(map(Path, [folders] if isinstance(folders, str | os.PathLike) else folders)))
    distinct = len({path.resolve().name for path in paths}) == len(paths)
    runs: dict[str, dict[str, Record]] = {}
    for path in paths:
        if not (records := load(path)):
            raise InputError(f"{path} holds no records yet")
        label = path.resolve().name if distinct else str(path)
        for name, run in by_configuration(records).items():
            runs[label if name == "default" else name if len(paths) == 1 else f"{label}/{name}"] = run
    shared = [instance for instances in _shared(runs).values() for instance in instances]
    figures = {"profile": profile(runs, shared)} if shared else {}
    made = Report([_instances(runs), _summary(runs)], figures, [r for run in runs.values() for r in run.values()])
    if out is not None:
        made.write(out)
    return made


def summarise(records: Iterable[Record]) -> Table:
    """One row for each set and configuration."""
    return _summary(by_configuration(records))


def by_configuration(records: Iterable[Record]) -> dict[str, dict[str, Record]]:
    runs: dict[str, dict[str, Record]] = {}
    for record in records:
        runs.setdefault(record["configuration"], {})[record["instance"]] = record
    return runs


def _summary(runs: Runs) -> Table:
    rows = []
    notes = [
        "Seconds, nodes, rounds and columns are geometric means with a shift of 1. An unsolved run counts as its limit."
    ]
    for set_name, instances in _shared(runs).items():
        for name, run in runs.items():
            if own := [record for record in run.values() if record["set"] == set_name]:
                rows.append([set_name, name, *_summed([run[instance] for instance in instances])])
                if len(own) > len(instances):
                    notes.append(f"{name}: {len(own) - len(instances)} of {set_name} left out, which other runs lack.")
                if blind := sum(gap_percent(run[instance]) is None for instance in instances):
                    notes.append(f"{name}: {blind} of {set_name} lack a bound and are not in the mean gap.")
    columns = ["set", "run", "instances", "solved", "gap %:2", "seconds:2", "nodes:1", "peak MB", "failed", "wrong"]
    columns += ["root gap %:2", "rounds:0", "columns:0", "pricing seconds:2"]
    return Table("summary", "Summary", columns, rows, notes)


def _summed(records: Sequence[Record]) -> list[Cell]:
    return [
        len(records),
        sum(map(is_solved, records)),
        mean(map(gap_percent, records)),
        shifted_geometric_mean(map(charged_seconds, records)),
        shifted_geometric_mean(record["nodes"] for record in records),
        max((record["peak_memory_mb"] for record in records if record["peak_memory_mb"]), default=None),
        sum(record["status"] in FAILURES for record in records),
        sum(bool(record["contradictions"]) for record in records),
        mean(below_known_percent(record, "root_bound") for record in records),
        *(shifted_geometric_mean(_work(record)[index] for record in records) for index in range(3)),
    ]


def _work(record: Record) -> list[float | None]:
    return [statistic(record, "rounds"), statistic(record, "columns"), pricing_seconds(record)]


def _shared(runs: Runs) -> dict[str, list[str]]:
    """For each set, the instances that all the runs on that set have, so that their means compare."""
    members: dict[str, dict[str, list[str]]] = {}
    for name, run in runs.items():
        for instance, record in run.items():
            members.setdefault(record["set"], {}).setdefault(name, []).append(instance)
    return {set_name: sorted(set.intersection(*map(set, by_run.values()))) for set_name, by_run in members.items()}


def _instances(runs: Runs) -> Table:
    known = {instance: record["known"]["upper"] for run in runs.values() for instance, record in run.items()}
    each = ["status", "objective", "bound", "gap %:2", "nodes", "seconds:2"]
    each += ["root bound", "rounds", "columns", "pricing seconds:2"]
    columns = [f"{name} {column}" if len(runs) > 1 else column for name in runs for column in each]
    rows = [
        [instance, upper, *(cell for run in runs.values() for cell in _cells(run.get(instance)))]
        for instance, upper in known.items()
    ]
    return Table("instances", "Instances", ["instance", "best known", *columns], rows)


def _cells(record: Record | None) -> list[Cell]:
    if record is None:
        return [None] * 10
    mark = " WRONG" if record["contradictions"] else " improved" if record["improvements"] else ""
    bound, root = (None if record.get(key) is None else round(record[key], 4) for key in ("lower_bound", "root_bound"))
    return [
        record["status"] + mark,
        record["objective"],
        bound,
        gap_percent(record),
        record["nodes"],
        record["seconds"],
        root,
        *_work(record),
    ]
