"""Petersen, Tables 1 and 2: forward against bidirectional labeling, with and without the penalties of cuts.

His duals are not published. Each of his rows stands beside the round of our own root with the closest number of cuts.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

from bnp.experiments.papers.experiment import Experiment, Results, Trial, number
from bnp.experiments.papers.findings import counted, finding, findings, rising
from bnp.experiments.papers.rounds import replaying
from bnp.experiments.reports.document import Report
from bnp.experiments.reports.measures import mean, ratio
from bnp.experiments.reports.table import Cell, Table
from bnp.instances.catalogue import paper_table

RELAXATIONS = {1: "cycle:3", 2: "elementary"}
QUICK = {1: ("A-n44-k6", "A-n45-k7", "P-n60-k10"), 2: ("R206.50", "C203.25")}
FULL = {1: ("A-n44-k6", "A-n45-k7", "A-n53-k7", "B-n45-k6", "P-n55-k15", "P-n60-k10"), 2: ("R206.100", "C203.100")}
NOTE = "Our rounds are recorded from our own column generation, because Petersen's duals are not published."


def trials(table: int, quick: bool) -> Iterator[Trial]:
    for name in (QUICK if quick else FULL)[table]:
        cuts = [int(row["cliques"]) for row in _published(table, name)]
        options = replaying({"forward": {"bidirectional": False}, "bidirectional": {"symmetry": False}}, cuts)
        options |= {"relaxation": RELAXATIONS[table], "cuts": "subset-row", "limited_memory": False}
        yield name, name, options | {"lazy_resources": False, "time_limit": 30 if quick else 3600}


def present(table: int, results: Results) -> Report:
    rows = []
    timed: dict[str, list[dict[str, Any]]] = {name: [] for name in results}
    for name, runs in results.items():
        rounds = iter(runs[name].get("rounds", []))
        for theirs in _published(table, name):
            ours: dict[str, Any] = next(rounds, {})
            timed[name] += [ours] if ours.get("forward") and ours.get("bidirectional") else []
            row: list[Cell] = [name, ours.get("cuts")]
            labels, seconds = (
                [(ours.get(way) or {}).get(key) for way in ("forward", "bidirectional")]
                for key in ("labels", "seconds")
            )
            row += [*labels, ratio(*labels), *seconds, ratio(*seconds), int(theirs["cliques"])]
            row += [number(theirs["labels_mono"]), number(theirs["labels_bi"])]
            rows.append([*row, ratio(number(theirs["time_mono_s"]), number(theirs["time_bi_s"]))])
    ways = ("forward", "both ways")
    columns = ["instance", "cuts", *(f"labels {way}" for way in ways), "label ratio:2"]
    columns += [*(f"seconds {way}:4" for way in ways), "speed-up:2", "paper cuts"]
    columns += [*(f"paper labels {way}" for way in ways), "paper speed-up:2"]
    title = f"Petersen, Table {table}: {RELAXATIONS[table]}"
    return Report([Table("labels", title, columns, rows, [NOTE]), _findings(title, timed)])


def _findings(title: str, by_instance: dict[str, list[dict[str, Any]]]) -> Table:
    def gains(key: str, chosen: list[dict[str, Any]]) -> list[float]:
        return [each["forward"][key] / each["bidirectional"][key] for each in chosen if each["bidirectional"][key]]

    def labels(chosen: list[dict[str, Any]], has_cuts: bool) -> float | None:
        return mean(each["forward"]["labels"] for each in chosen if bool(each["cuts"]) == has_cuts)

    growth = [ratio(labels(own, True), labels(own, False)) for own in by_instance.values()]
    harder = [factor > 1 for factor in growth if factor is not None]
    rounds = [each for own in by_instance.values() for each in own]
    by_size = sorted(rounds, key=lambda each: each["forward"]["labels"])
    half = len(by_size) // 2
    return findings(
        title,
        counted(
            "Both directions keep fewer labels than one.", "rounds do", (x > 1 for x in gains("labels", rounds)), 0.75
        ),
        counted("They are faster in most rounds.", "are", (x > 1 for x in gains("seconds", rounds)), 0.6),
        finding(
            "The gain is largest in the hard rounds.",
            "A mean speed-up of {:.2f} in the half with the fewest labels, and {:.2f} in the other.",
            rising,
            mean(gains("seconds", by_size[:half])),
            mean(gains("seconds", by_size[half:])),
        ),
        counted("The penalties of cuts make pricing harder.", "instances have more labels with them", harder, 0.75),
    )


def _published(table: int, name: str) -> list[dict[str, str]]:
    stem = name.partition(".")[0].lower()
    return [row for row in paper_table(f"petersen-table{table}") if row["instance"].lower().split("-i")[0] == stem]


EXPERIMENTS = [
    Experiment(
        f"petersen-table{table}",
        f"Forward against bidirectional labeling, {relaxation}",
        ", ".join(QUICK[table]) + ", 30 s each",
        partial(trials, table),
        partial(present, table),
    )
    for table, relaxation in RELAXATIONS.items()
]
