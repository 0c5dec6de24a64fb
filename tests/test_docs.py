"""Runs the examples in the README and in docs/, and follows their links.

A page's ``python`` blocks run in order in one namespace, and its ``bnp ...`` lines from ``sh`` and ``console`` blocks
run between them, all in one empty folder. Left out are a block with ``<!-- not run -->`` on the line before it, and
whatever uses the benchmark sets.
"""

import re
import shlex
from pathlib import Path

import pytest

from bnp.cli import main

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^(<!-- not run -->\n+)?```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
BENCHMARKS = re.compile(r"^bnp (bench|report|data fetch|reproduce (?!--list))|\.sppcc|BNP_DATA|bnp\.experiments")


def examples(page):
    for skipped, language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language == "python" and not skipped and not BENCHMARKS.search(text):
            yield language, text
        elif language in ("sh", "console") and not skipped:
            lines = (line.removeprefix("$ ") for line in text.replace("\\\n", " ").splitlines())
            yield from (("sh", line) for line in lines if line.startswith("bnp ") and not BENCHMARKS.search(line))


def name(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("page", [page for page in PAGES if any(examples(page))], ids=name)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "__main__"}
    for language, text in examples(page):
        if language == "python":
            exec(compile(text, name(page), "exec"), namespace)
        else:
            assert main(shlex.split(text, comments=True)[1:]) == 0, text


def test_links_lead_somewhere():
    broken = []
    for page in PAGES:
        prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
        targets = re.findall(r"\]\((?!\w+:)([^)#]+)", prose)
        broken += [f"{name(page)}: {target}" for target in targets if not (page.parent / target).exists()]
    assert not broken
