"""The list of experiments, and how one is run."""

import difflib
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from bnp.experiments.papers import (
    bode_irnich_tables,
    irnich_effort,
    irnich_figure1,
    irnich_figure2,
    irnich_table2,
    irnich_villeneuve_counts,
    irnich_villeneuve_figure5,
    irnich_villeneuve_table2,
    jepsen_figures,
    jepsen_table1,
    jepsen_table2,
    kernel,
    petersen_tables,
)
from bnp.experiments.papers.experiment import Experiment, Results
from bnp.experiments.papers.selection import described, note_seed, sampled
from bnp.experiments.reports.document import Report
from bnp.experiments.runner.configuration import Configuration
from bnp.experiments.runner.job import Record
from bnp.experiments.runner.plan import cases, plan
from bnp.experiments.runner.run import Listener, patterns, run
from bnp.instances import InputError

EXPERIMENTS: Mapping[str, Experiment] = {
    experiment.name: experiment
    for experiment in (
        *bode_irnich_tables.EXPERIMENTS,
        irnich_villeneuve_figure5.EXPERIMENT,
        irnich_villeneuve_counts.EXPERIMENT,
        irnich_villeneuve_table2.EXPERIMENT,
        *jepsen_figures.EXPERIMENTS,
        jepsen_table1.EXPERIMENT,
        jepsen_table2.EXPERIMENT,
        *petersen_tables.EXPERIMENTS,
        irnich_figure1.EXPERIMENT,
        irnich_figure2.EXPERIMENT,
        irnich_effort.EXPERIMENT,
        irnich_table2.EXPERIMENT,
        kernel.EXPERIMENT,
    )
}


def reproduce(
    name: str,
    out: str | os.PathLike[str],
    *,
    quick: bool = False,
    match: str | Sequence[str] = (),
    sample: int | None = None,
    sample_seed: int = 0,
    jobs: int = 1,
    scheduler: str | None = None,
    retry: bool = False,
    progress: Listener | None = None,
    announce: Callable[[str], None] | None = None,
    **overrides: Any,
) -> Report:
    """Runs or resumes an experiment, and writes its records, tables and figures to ``out``.

    Args:
        sample: How many of its instances to draw at random, by ``sample_seed``. A run can be widened later.
        announce: Told what will be run and how long that may take, before it starts.
        overrides: Settings that replace the paper's in every run, such as ``time_limit``.
    """
    if name not in EXPERIMENTS:
        close = difflib.get_close_matches(name, EXPERIMENTS, n=1)
        raise InputError(f"there is no experiment {name}; " + (f"did you mean {close[0]}?" if close else "see --list"))
    experiment = EXPERIMENTS[name]
    trials = list(experiment.trials(quick))
    names = list(dict.fromkeys(trial[0] for trial in trials))
    drawn = names if sample is None else sampled(names, sample, sample_seed)
    chosen = {case.name: case for case in cases(drawn, patterns(match))}
    planned = [
        job
        for instance, configuration, options in trials
        if instance in chosen
        for job in plan([chosen[instance]], [Configuration.make(configuration, options | overrides)])
    ]
    caveats = [f"Quick subset: {experiment.subset}."] if quick else []
    if len(chosen) < len(names):
        caveats.append(described(chosen, names, None if sample is None else sample_seed) + ".")
    if overrides:
        caveats.append("Changed: " + ", ".join(f"{key}={value}" for key, value in overrides.items()) + ".")

    stem = f"{name}-quick" if quick else name

    def listen(done: int, total: int, record: Record | None) -> None:
        if record is None and sample is not None:
            note_seed(Path(out, stem), sample_seed)
        if announce and record is None and done < total:
            limit = max(job.longest_seconds for job in planned)
            longest = _duration(limit * -((done - total) // jobs)) + (" of worker time" if scheduler else "")
            runs = "1 run" if total - done == 1 else f"{total - done} runs"
            announce(" ".join([*caveats, f"{runs} of up to {limit:g} s: at most {longest}."]))
        if progress:
            progress(done, total, record)

    records = run(planned, Path(out, stem), jobs, scheduler, retry, listen)
    results: Results = {}
    for record in records:
        results.setdefault(record["instance"], {})[record["configuration"]] = record
    made = experiment.present(results)
    tables = [replace(table, notes=[*table.notes, *caveats]) for table in made.tables]
    made = Report(tables, made.figures, records)
    made.write(out, prefix=f"{stem}-")
    return made


def _duration(seconds: float) -> str:
    unit, size = ("days", 86400) if seconds > 3 * 86400 else ("hours", 3600) if seconds > 7200 else ("minutes", 60)
    return f"{seconds / size:.1f} {unit}"
