"""Samples, findings and pages, from records that are made up here."""

import json

import pytest

from bnp.cli import main
from bnp.experiments import EXPERIMENTS, Table, load, write_pages
from bnp.experiments.papers.findings import counted, falling, finding
from bnp.experiments.papers.selection import note_seed, sampled
from bnp.experiments.runner.configuration import Configuration
from bnp.instances import InputError

NAME = "bode-irnich-bmcv-e"
INSTANCES = [f"E{number:02}" for number in range(1, 26)]


def made_up(name, instances, **overrides):
    """A larger k is faster, and only k=4 ends with a proof."""
    for instance, configuration, options in EXPERIMENTS[name].trials(False):
        if instance in instances:
            k = int(configuration[-1])
            yield {
                "record_format": 1,
                "instance": instance,
                "configuration": configuration,
                "status": "optimal" if k == 4 else "time_limit",
                "lp_bound": 90 + k,
                "lower_bound": 96 + k,
                "seconds": 10 - k,
                "nodes": 1,
                "known": {"upper": 100},
                "contradictions": [],
                "host": "private-name",
                "definition": Configuration.make(configuration, options | overrides).definition,
            }


def store(folder, records):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "results.jsonl").write_text("".join(json.dumps(record) + "\n" for record in records))


def page(tmp_path, records):
    store(tmp_path / "runs" / NAME, records)
    assert main(["reproduce", "--out", str(tmp_path / "runs"), "--pages", str(tmp_path / "pages")]) == 0
    return (tmp_path / "pages" / f"{NAME}.md").read_text()


def test_a_page_has_the_runs_figures_and_judges_the_findings_by_them(tmp_path):
    text = page(tmp_path, made_up(NAME, INSTANCES))
    assert "All 25 instances: 75 runs with a limit of 14,400 s. Stopped by a limit of time or memory: 50." in text
    assert "| reproduced | For k = 4, 2: best bounds 25, 0; optima 25, 0; seconds 6, 14400; gap 0, 2. |" in text
    assert "| closed, of those that the paper proved first | 5 | 5 | 5 |" in text
    assert "private-name" not in text


def test_the_same_runs_contradict_the_finding_on_another_group():
    results = {}
    for record in made_up("bode-irnich-bmcv-d", ["D01"]):
        results.setdefault("D01", {})[record["configuration"]] = record
    judged = EXPERIMENTS["bode-irnich-bmcv-d"].present(results).tables[-1]
    assert [row[1] for row in judged.rows] == ["reproduced", "not reproduced", "undecided"]


def test_a_page_says_how_little_was_run(tmp_path):
    records = list(made_up(NAME, sampled(INSTANCES, 4, 0), time_limit=60, simd=True))
    assert "Only 4 of the 25 instances" in page(tmp_path, records)
    note_seed(tmp_path / "runs" / NAME, 0)
    assert (
        "A random sample of 4 of the 25 instances, with the seed 0: 12 runs with a limit of 60 s, "
        "where the full experiment has 14,400 s. Changed: simd=True."
    ) in page(tmp_path, records)
    records = list(made_up(NAME, INSTANCES[:3]))
    assert "Only 2 of the 25 instances, which are no random sample: 6 runs" in page(tmp_path, records[:-1])


def test_the_index_keeps_earlier_pages_and_names_what_has_none(tmp_path):
    page(tmp_path, made_up(NAME, INSTANCES))
    store(tmp_path / "later" / "bode-irnich-bmcv-d", made_up("bode-irnich-bmcv-d", ["D01"]))
    published, missing = write_pages(tmp_path / "later", tmp_path / "pages")[-1].read_text().split("## Without")
    assert f"({NAME}.md)" in published and "1 reproduced, 1 not reproduced, 1 undecided" in published
    assert {name for name in EXPERIMENTS if f"`{name}`" not in missing} == {NAME, "bode-irnich-bmcv-d"}


def test_no_page_comes_from_a_quick_run_or_replaces_a_users_file(tmp_path):
    store(tmp_path / f"{NAME}-quick", made_up(NAME, INSTANCES))
    with pytest.raises(InputError, match="quick runs make no pages"):
        write_pages(tmp_path, tmp_path)
    store(tmp_path / NAME, made_up(NAME, INSTANCES))
    (tmp_path / "index.md").write_text("mine")
    with pytest.raises(InputError, match="was not written by this command"):
        write_pages(tmp_path, tmp_path)
    assert [file.read_text() for file in tmp_path.glob("*.md")] == ["mine"]


def test_a_sample_is_run_widened_and_named_on_its_page(benchmarks, tmp_path):
    command = ["reproduce", "irnich-villeneuve-table2", f"--out={tmp_path}", "--time-limit=0.01", "--sample-seed=7"]
    assert main([*command, "--sample=1"]) == 0
    (first,) = load(tmp_path / "irnich-villeneuve-table2")
    assert main([*command, "--sample=2", f"--pages={tmp_path}"]) == 0
    assert load(tmp_path / "irnich-villeneuve-table2")[0] == first
    assert "sample of 2 of the 21 instances, with the seed 7" in (tmp_path / "index.md").read_text()
    assert sampled(INSTANCES, 5, 7) != sampled(INSTANCES, 5, 8)


def test_what_the_runs_cannot_tell_is_undecided():
    assert [finding("", "", falling, *values).holds for values in [(2, 1), (1, 2), (1, 1), (1, None)]] == [
        True,
        False,
        None,
        None,
    ]
    assert [counted("", "", outcomes).holds for outcomes in ([True], [True, False], [])] == [True, False, None]


def test_a_ratio_of_any_size_can_be_read():
    table = Table("t", "", ["ratio:3s"], [[0.00123456], [3922.5], [1.0]])
    assert table.markdown().splitlines()[2:] == ["| ratio |", "|--:|", "| 0.00123 |", "| 3920 |", "| 1 |"]
