"""Tables, the progress of many jobs, and their faults."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

import click
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

from bnp.cli.printing import number
from bnp.experiments import FAILURES, Record, Table


def print_table(table: Table) -> None:
    """At its full width: a number that is cut short misleads."""
    console = Console(width=10_000)
    with console.capture() as captured:
        console.print(table)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()).rstrip() + "\n")


@contextmanager
def progress_bar(quiet: bool) -> Iterator[Callable[[int, int, Record | None], None]]:
    """A line for each job that ends, above a bar if standard error is a terminal."""
    console = Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)
    columns = BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    with Progress(*columns, console=console, transient=True, disable=quiet or not console.is_terminal) as bar:
        task = bar.add_task("", total=None)

        def update(done: int, total: int, record: Record | None) -> None:
            bar.update(task, completed=done, total=total)
            if quiet:
                return
            if record is not None:
                wrong = record["contradictions"] or record["status"] in FAILURES
                console.print(f"[{done}/{total}] {_describe(record)}", style="bold red" if wrong else None)
            elif done:
                console.print(f"Resuming: {done} of {total} are done.")

        try:
            yield update
        except KeyboardInterrupt:
            console.print("Interrupted. The same command resumes.")
            raise


def print_findings(records: Sequence[Record]) -> None:
    """Ends the command with status 1 if a job failed or contradicts what is known."""
    console = Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)
    sys.stdout.flush()
    for record in records:
        job = f"{record['instance']} ({record['configuration']})"
        for text in record["improvements"]:
            console.print(f"IMPROVED {job}: {text}", style="green")
        for text in record["contradictions"]:
            console.print(f"CONTRADICTION {job}: {text}", style="bold white on red")
        if record["status"] in FAILURES:
            cause = (record["error"] or "").rpartition("\n")[2]
            console.print(f"{record['status'].upper()} {job}: {cause}", style="bold red")
    if any(record["contradictions"] or record["status"] in FAILURES for record in records):
        raise click.exceptions.Exit(1)


def _describe(record: Record) -> str:
    name = "" if record["configuration"] in ("default", record["instance"]) else f" ({record['configuration']})"
    mark = "  CONTRADICTION" if record["contradictions"] else "  improved" if record["improvements"] else ""
    bound = None if record["lower_bound"] is None else round(record["lower_bound"], 4)
    bounds = f"  best {number(record['objective'])}  bound {number(bound)}"
    return f"{record['instance']}{name}  {record['status']}{bounds}  {record['seconds']:.2f} s{mark}"
