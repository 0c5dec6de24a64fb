"""Runs the examples in the README and in docs/, each page in an empty folder, and follows their links."""

import re
from dataclasses import fields
from pathlib import Path

import pytest
from doc_examples import BLOCK, examples, run_examples
from surface import commands

import bnp

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def name(page):
    return page.relative_to(ROOT).as_posix()


def anchors(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text(encoding="utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [page for page in PAGES if any(examples(page))], ids=name)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_examples(name(page), examples(page))


def test_links_lead_somewhere():
    broken = []
    for page in PAGES:
        prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
        for file, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)", prose):
            target = page.parent / file if file else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{name(page)}: {file}#{anchor}")
    assert not broken


def test_the_reference_names_every_flag_keyword_and_field():
    flags = {each["name"] for words, each in commands() if words.split()[-1] in ("solve", "check", "path", "sample")}
    flags -= {"argument 1", "argument 2"}
    assert flags <= set(re.findall(r"`(-[\w-]+)", (ROOT / "docs" / "cli.md").read_text(encoding="utf-8")))
    names = {*bnp.__all__, *bnp.solve.__kwdefaults__, *(field.name for field in fields(bnp.Result))}
    code = re.findall(r"`([^`\n]+)`", BLOCK.sub("", (ROOT / "docs" / "api.md").read_text(encoding="utf-8")))
    assert names <= set(re.findall(r"\w+", " ".join(code)))
