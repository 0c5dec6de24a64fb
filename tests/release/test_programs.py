"""A program or a script that was written against a release still works."""

import json
import re
import runpy
from importlib import import_module
from pathlib import Path

import pytest
from doc_examples import run_examples
from surface import commands, member_names, parameters

RELEASES = [Path(__file__).with_name(name) for name in ("0.1.0", "af705e4")]
BY_PLACE = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
BY_NAME = ("POSITIONAL_OR_KEYWORD", "KEYWORD_ONLY")


def recorded(name, releases=RELEASES):
    return [json.loads(line) for release in releases for line in (release / name).read_text().splitlines()]


def broken_calls(old, new):
    """How a call that fitted the old parameters could fail, or mean something else, with the new ones."""
    kinds = {name: kind for name, kind, _ in new}
    by_place = [name for name, kind, _ in new if kind in BY_PLACE]
    for place, (name, kind, _) in enumerate(old):
        if kind in BY_PLACE and by_place[place : place + 1] != [name]:
            yield f"{name} is no longer argument {place + 1}"
        elif kind in BY_NAME and kinds.get(name) not in BY_NAME and "VAR_KEYWORD" not in kinds.values():
            yield f"{name} is no longer a keyword"
        elif kind.startswith("VAR") and kind not in kinds.values():
            yield f"*{name} is gone"
    needed = {name for name, _, optional in old if not optional}
    for name, kind, optional in new:
        if not optional and not kind.startswith("VAR") and name not in needed:
            yield f"{name} is now needed"


def test_broken_calls_are_seen():
    old = [["a", "POSITIONAL_OR_KEYWORD", False], ["b", "KEYWORD_ONLY", True]]
    assert not list(broken_calls(old, [*old, ["c", "KEYWORD_ONLY", True]]))
    assert list(broken_calls(old, [["c", "POSITIONAL_OR_KEYWORD", False], old[0]])) == [
        "a is no longer argument 1",
        "b is no longer a keyword",
        "c is now needed",
    ]


def test_every_name_is_there_and_takes_its_arguments():
    faults = []
    for line in recorded("names.jsonl"):
        name, _, member = line["name"].partition(".")
        try:
            value = getattr(import_module(line["module"]), name)
            if member:
                value = getattr(value, member, None) if member in member_names(value) else getattr(value, member)
        except (ImportError, AttributeError) as error:
            faults.append(f"{line['module']}.{line['name']}: {error}")
            continue
        if line["parameters"] is not None:
            broken = broken_calls(line["parameters"], parameters(value) or [])
            faults += [f"{line['module']}.{line['name']}: {fault}" for fault in broken]
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
def test_every_command_takes_its_flags(release):
    old = [(line["command"], line["parameter"]) for line in recorded("commands.jsonl", [release])]
    now = {(words, each["name"]): each for words, each in commands()}
    for words, each in old:
        new = now[words, each["name"]]
        assert new["takes_value"] == each["takes_value"] and new["repeats"] >= each["repeats"], (words, each)
    needed = {(words, each["name"]) for words, each in old if each["required"]}
    assert {key for key, each in now.items() if each["required"] and key[0] in dict(old)} <= needed


@pytest.mark.parametrize("page", recorded("manual.jsonl"), ids=lambda page: page["page"])
def test_the_manual_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_examples(page["page"], page["examples"])


@pytest.mark.parametrize(
    "script",
    [script for each in RELEASES for script in sorted(each.glob("examples/*.py"))],
    ids=lambda script: script.stem,
)
def test_the_examples_run_and_their_proofs_agree(script, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.argv", [str(script)])
    runpy.run_path(str(script), run_name="__main__")
    printed = capsys.readouterr().out
    assert printed
    assert len(set(re.findall(r"optimal, cost ([\d.]+)", printed))) == ("bnp.solve(" in script.read_text())
