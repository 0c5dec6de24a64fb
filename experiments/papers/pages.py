"""The manual's pages, written from the records of the experiments. Nothing is solved here."""

import io
import json
import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from bnp.experiments.papers import findings
from bnp.experiments.papers.experiment import Experiment, Results, Trial
from bnp.experiments.papers.registry import EXPERIMENTS
from bnp.experiments.papers.selection import described, noted_seed
from bnp.experiments.reports.table import Table, markdown_text
from bnp.experiments.runner.audit import FAILURES
from bnp.experiments.runner.configuration import Configuration
from bnp.experiments.runner.job import Record
from bnp.experiments.runner.store import FILE_NAME, load
from bnp.instances import InputError, write_whole

Folder = str | os.PathLike[str]

_INDEX = "index.md"
_MARK = "<!-- Written by `bnp reproduce --pages`. Do not edit. -->"
_SCOPE = "**Scope.** "


def write_pages(out: Folder, pages: Folder) -> list[Path]:
    """A page for each experiment that ``reproduce`` ran in ``out``, and their index. Quick runs are left out.

    The pages of other experiments stay, and stay in the index.
    """
    found = {name: results for name, each in EXPERIMENTS.items() if (results := _finished(each, Path(out, name)))}
    if not found:
        raise InputError(f"{out} holds no experiment with a finished instance; quick runs make no pages")
    files = [*(Path(pages, f"{name}.md") for name in found), Path(pages, _INDEX)]
    if foreign := [file for file in files if file.exists() and _MARK not in _text(file)]:
        raise InputError(f"{foreign[0]} was not written by this command; move it, or choose another folder")
    try:
        Path(pages).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{pages}: {error.strerror}") from error
    for name, results in found.items():
        _write_page(EXPERIMENTS[name], results, noted_seed(Path(out, name)), Path(pages))
    write_whole(files[-1], _index(Path(pages)))
    return files


def _finished(experiment: Experiment, folder: Path) -> Results:
    """The instances that have all their runs, in the experiment's order."""
    if not (folder / FILE_NAME).exists():
        return {}
    stored = {(record["instance"], record["configuration"]): record for record in load(folder)}
    trials = list(experiment.trials(False))
    unfinished = {name for name, configuration, _ in trials if (name, configuration) not in stored}
    results: Results = {}
    for name, configuration, _ in trials:
        if name not in unfinished:
            results.setdefault(name, {})[configuration] = stored[name, configuration]
    return results


def _write_page(experiment: Experiment, results: Results, seed: int | None, pages: Path) -> None:
    made = experiment.present(results)
    judged = [table for table in made.tables if table.name == findings.NAME]
    parts = [f"# {experiment.title}", _MARK, _SCOPE + markdown_text(_scope(experiment, results, seed))]
    parts.append(
        f"The experiment is `{experiment.name}`. [Reproducing the papers](../reproducing.md) has its set-up, and where "
        f"that differs from the paper's. {markdown_text(_machines(results))}"
    )
    parts += [_section(table) for table in judged]
    for name, figure in made.figures.items():
        image, file = io.BytesIO(), f"{experiment.name}-{name}.png"
        figure.savefig(image, format="png", dpi=90)
        write_whole(pages / file, image.getvalue())
        parts.append(f"![{experiment.title}]({file})")
    parts += [_section(table) for table in made.tables if table not in judged]
    write_whole(pages / f"{experiment.name}.md", "\n\n".join(parts) + "\n")


def _section(table: Table) -> str:
    return table.markdown().removeprefix("#").rstrip()  # one level below the page's title


def _scope(experiment: Experiment, results: Results, seed: int | None) -> str:
    """All of it is read from the records, so that a page cannot claim more than was run."""
    whole = list(experiment.trials(False))
    trials = [trial for trial in whole if trial[0] in results]
    records = [results[name][configuration] for name, configuration, _ in trials]
    limits, full = _limits([record["definition"] for record in records]), _limits([trial[2] for trial in trials])
    runs = f"{len(records)} runs" if len(records) > 1 else "one run"
    sentences = [
        f"{described(results, {trial[0] for trial in whole}, seed)}: {runs} with a limit of {limits}"
        + ("." if limits == full else f", where the full experiment has {full}.")
    ]
    if changes := _changes(trials, records):
        sentences.append(f"Changed: {', '.join(changes)}.")
    statuses = Counter(record["status"] for record in records)
    troubles = {
        "Stopped by a limit of time or memory": statuses["time_limit"] + statuses["memory_limit"],
        "Failed": sum(statuses[status] for status in FAILURES),
        "In contradiction with known values": sum(bool(record["contradictions"]) for record in records),
    }
    return " ".join([*sentences, *(f"{what}: {count}." for what, count in troubles.items() if count)])


def _limits(options: Sequence[Record]) -> str:
    return " or ".join(f"{limit:,g} s" for limit in sorted({each["time_limit"] for each in options}))


def _changes(trials: Sequence[Trial], records: Sequence[Record]) -> list[str]:
    changes = set()
    for (_, name, options), record in zip(trials, records, strict=True):
        usual = json.loads(json.dumps(Configuration.make(name, options).definition))
        changes |= {
            f"{option}={value}"
            for option, value in record["definition"].items()
            if option != "time_limit" and value != usual.get(option)
        }
    return sorted(changes)


def _machines(results: Results) -> str:
    processors = {run.get("processor", "not recorded") for runs in results.values() for run in runs.values()}
    return f"Processor: {', '.join(sorted(processors))}."


def _index(pages: Path) -> str:
    published, missing = [], []
    for name, experiment in EXPERIMENTS.items():
        lines = _text(pages / f"{name}.md").splitlines()
        if scope := next((line.removeprefix(_SCOPE) for line in lines if line.startswith(_SCOPE)), None):
            counts = {
                verdict: sum(f" | {verdict} | " in line for line in lines) for verdict in findings.VERDICTS.values()
            }
            verdicts = ", ".join(f"{count} {verdict}" for verdict, count in counts.items() if count)
            published.append(f"| [`{name}`]({name}.md) | {experiment.title} | {scope} | {verdicts} |")
        else:
            missing.append(f"| `{name}` | {experiment.title} |")
    parts = ["# Our tables beside the papers'", _MARK]
    parts.append("\n".join(["| Experiment | Shows | What was run | Findings |", "|---|---|---|---|", *published]))
    if missing:
        parts += ["## Without a published table", "No run of these is published. `bnp reproduce NAME` makes one."]
        parts.append("\n".join(["| Experiment | Shows |", "|---|---|", *missing]))
    return "\n\n".join(parts) + "\n"


def _text(file: Path) -> str:
    return file.read_text(encoding="utf-8", errors="replace") if file.is_file() else ""
