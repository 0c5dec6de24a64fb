import csv
import io
import json

import pytest

from bnp.cli import main
from bnp.experiments import Table, report
from bnp.experiments.reports.profile import time_ratios
from bnp.instances import InputError

HOSTILE = "=a_b%|[red]$x&"


def record(instance, seconds, status="optimal", **fields):
    return {
        "record_format": 1,
        "instance": instance,
        "configuration": "default",
        "set": "toy",
        "status": status,
        "objective": 100,
        "lower_bound": 100 if status == "optimal" else 90,
        "nodes": 1,
        "seconds": seconds,
        "peak_memory_mb": 50,
        "error": None,
        "known": {"upper": 100},
        "contradictions": [],
        "improvements": [],
        "definition": {"time_limit": 15},
    } | fields


@pytest.fixture
def write(tmp_path):
    def folder(name, *records):
        (tmp_path / name).mkdir(parents=True)
        (tmp_path / name / "results.jsonl").write_text("".join(json.dumps(each) + "\n" for each in records))
        return tmp_path / name

    return folder


def summary(*folders):
    table = report(folders).tables[1]
    return [dict(zip(table.headings, row, strict=True)) for row in table.rows], table.notes


def test_the_summary_by_hand(write):
    (row,), _ = summary(write("run", record("a", 3), record("b", 15.2, "time_limit")))
    assert (row["instances"], row["solved"], row["gap %"]) == (2, 1, 5)
    assert row["seconds"] == pytest.approx(7)  # sqrt(4 * 16) - 1


@pytest.mark.parametrize(
    "unsolved", [record("a", 0.1, "crash"), record("a", 0.1, contradictions=["wrong"]), record("a", 16)]
)
def test_a_crash_a_wrong_answer_and_a_late_one_count_as_the_limit(write, unsolved):
    (row,), _ = summary(write("run", unsolved))
    assert (row["solved"], row["seconds"]) == (0, pytest.approx(15))


def test_runs_are_compared_on_the_instances_that_they_share(write):
    rows, notes = summary(write("x/run", record("a", 1), record("b", 9)), write("y/run", record("a", 2)))
    assert [(row["instances"], row["seconds"]) for row in rows] == [(1, pytest.approx(1)), (1, pytest.approx(2))]
    assert any("1 of toy left out" in note for note in notes)


def test_time_ratios():
    first = {"a": record("a", 1), "b": record("b", 8), "c": record("c", 15, "time_limit")}
    second = {"a": record("a", 3), "b": record("b", 2), "c": record("c", 5)}
    assert time_ratios({"1": first, "2": second}, ["a", "b", "c"]) == {"1": [1, 4], "2": [1, 1, 3]}


def test_names_stay_text_and_numbers_stay_numbers():
    table = Table("t", "Title", ["name", "cost:1"], [[HOSTILE, -2.25], ["b", None]])
    assert list(csv.reader(io.StringIO(table.csv()))) == [["name", "cost"], [f"'{HOSTILE}", "-2.25"], ["b", ""]]
    assert r"=a\_b\%\textbar{}{[}red]\$x\& & -2.2 \\" in table.latex()
    assert r"| =a\_b%\|\[red\]\$x\& | -2.2 |" in table.markdown()


def test_the_command_prints_tables_and_writes_every_format(write, capsys):
    folder = write("run", record(HOSTILE, 1, configuration="_$^$"), record(HOSTILE, 2, configuration="other"))
    assert main(["report", str(folder)]) == 0
    assert HOSTILE in capsys.readouterr().out
    tables = {f"{name}.{suffix}" for name in ("instances", "summary") for suffix in ("md", "csv", "tex")}
    assert {file.name for file in (folder / "report").iterdir()} == tables | {"profile.png", "profile.pdf"}
    assert main(["report", str(folder), "--format", "csv", "--summary"]) == 0
    assert capsys.readouterr().out == (folder / "report" / "summary.csv").read_text()


def test_a_folder_without_records_is_bad_input(write, tmp_path):
    for folder in (write("empty"), tmp_path / "missing"):
        with pytest.raises(InputError, match=folder.name):
            report(folder)
