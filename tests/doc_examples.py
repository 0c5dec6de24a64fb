"""Finds and runs the examples of a page of the manual.

A page's ``python`` blocks run in order in one namespace, and its ``bnp ...`` lines from ``sh`` and ``console`` blocks
run between them. Left out are a block with ``<!-- not run -->`` on the line before it, and whatever uses the benchmark
sets.
"""

import re
import shlex

from bnp.cli import main

BLOCK = re.compile(r"^(<!-- not run -->\n+)?```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
BENCHMARKS = re.compile(r"^bnp (bench|report|data fetch|reproduce (?!--list))|\.sppcc|BNP_DATA|bnp\.experiments")


def examples(page):
    for skipped, language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language == "python" and not skipped and not BENCHMARKS.search(text):
            yield language, text
        elif language in ("sh", "console") and not skipped:
            lines = (line.removeprefix("$ ") for line in text.replace("\\\n", " ").splitlines())
            yield from (("sh", line) for line in lines if line.startswith("bnp ") and not BENCHMARKS.search(line))


def run_examples(name, listed):
    namespace = {"__name__": "__main__"}
    for language, text in listed:
        if language == "python":
            exec(compile(text, name, "exec"), namespace)
        else:
            assert main(shlex.split(text, comments=True)[1:]) == 0, text
