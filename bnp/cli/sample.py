"""``bnp sample``."""

import shlex
from pathlib import Path

from bnp.cli.command import argument, command, group


@command(
    argument("name", str, "NAME", "Leave it out for the list.", required=False),
    options=group(("out", Path, "PATH", "The file or folder to copy it to; by default this folder.")),
)
def sample(name: str | None = None, out: Path = Path()) -> None:
    """List the samples, or copy one."""
    from bnp import instances
    from bnp.instances.samples import SAMPLES

    if name is None:
        for file, (description, options) in SAMPLES.items():
            print(f"{file:<17}{description}" + (f"; solve it with {options}" if options else ""))
        return
    source = instances.sample(name)
    target = out / source.name if out.is_dir() else out
    if target.is_file() and target.read_bytes() != source.read_bytes():
        raise instances.InputError(f"{target} exists and differs from the sample; choose another place with --out")
    instances.write_whole(target, source.read_bytes())
    description, options = SAMPLES[source.name]
    print(f"Wrote {target}: {description}. Solve it with")
    print("  bnp solve", shlex.quote(str(target)), *options.split(), "--export plan.html")
