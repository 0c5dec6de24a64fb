"""``bnp sample``."""

from pathlib import Path

from bnp.cli.command import argument, command, group

_SAMPLES = {
    "vrptw.txt": "customers with time windows, in Solomon's format",
    "cvrp.vrp": "customers with demands, in the TSPLIB format",
    "carp.dat": "streets, in the CARPLIB format",
    "customers.csv": "a table of customers; solve it with --capacity 40",
    "streets.csv": "a table of streets; solve it with --capacity 40",
}


@command(
    argument("name", str, "NAME", "Leave it out for the list.", required=False),
    options=group(("out", Path, "PATH", "The file or folder to copy it to; by default this folder.")),
)
def sample(name: str | None = None, out: Path = Path()) -> None:
    """List the samples, or copy one."""
    if name is None:
        for file, description in _SAMPLES.items():
            print(f"{file:<15}{description}")
        return
    from bnp import instances

    source = instances.sample(name)
    target = out / source.name if out.is_dir() else out
    if target.is_file() and target.read_bytes() != source.read_bytes():
        raise instances.InputError(f"{target} exists and differs from the sample; choose another place with --out")
    instances.write_whole(target, source.read_bytes())
    print(f"Wrote {target}: {_SAMPLES[source.name]}")
