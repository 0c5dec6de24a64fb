"""``bnp data``."""

from collections.abc import Sequence

import click

from bnp.cli.command import Commands, argument, command


@command()
def list_sets() -> None:
    """List the sets, and how many of their instances are on this machine."""
    from bnp.cli.tables import print_table
    from bnp.experiments import Table
    from bnp.instances.catalogue import SETS, data_folder, entries, is_present

    rows = [
        (name, item.problem, len(entries(name)), sum(map(is_present, entries(name))), item.fleet, item.authors)
        for name, item in SETS.items()
    ]
    print_table(Table("sets", "Benchmark sets", ["set", "problem", "instances", "here", "fleet", "authors"], rows))
    print("Folder:", data_folder())


@command(argument("sets", list[str], "SET", "All of them by default.", required=False))
def fetch(sets: Sequence[str] = ()) -> None:
    """Download sets into the cache, or verify them in BNP_DATA."""
    from rich.console import Console
    from rich.progress import track

    from bnp.instances import catalogue

    for name in sets:
        if name not in catalogue.SETS:
            raise click.UsageError(f"there is no set {name}; the sets are {', '.join(catalogue.SETS)}")
    console = Console(stderr=True)
    for name in sets or catalogue.SETS:
        chosen = track(catalogue.entries(name), name, console=console, transient=True, disable=not console.is_terminal)
        files = [catalogue.fetch(entry) for entry in chosen]
        print(f"{name}: {len(files)} files in {files[0].parent}")


data = Commands(
    "data", {"list": list_sets, "fetch": fetch}, help="List and download the benchmark sets.", no_args_is_help=False
)
