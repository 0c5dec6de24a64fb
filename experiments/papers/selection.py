"""Seeded samples of an experiment's instances."""

import json
from collections.abc import Collection, Iterable
from pathlib import Path

from bnp.instances import InputError, write_whole
from bnp.instances.catalogue import checksum

_FILE_NAME = "sample.json"


def sampled(names: Iterable[str], size: int, seed: int) -> list[str]:
    """The same on every machine. A larger sample holds each smaller one, so that a run can be widened."""
    if size < 1:
        raise InputError(f"sample must be at least 1, not {size}")
    return sorted(names, key=lambda name: checksum(f"{seed} {name}".encode()))[:size]


def note_seed(folder: Path, seed: int) -> None:
    write_whole(folder / _FILE_NAME, json.dumps({"seed": seed}) + "\n")


def noted_seed(folder: Path) -> int | None:
    """Of the last sample that was drawn there, if any."""
    try:
        return int(json.loads((folder / _FILE_NAME).read_text())["seed"])
    except (OSError, ValueError, KeyError, TypeError):
        return None


def described(chosen: Collection[str], whole: Collection[str], seed: int | None) -> str:
    if len(chosen) == len(whole):
        return f"All {len(whole)} instances" if len(whole) > 1 else "The paper's one instance"
    if seed is not None and set(chosen) == set(sampled(whole, len(chosen), seed)):
        return f"A random sample of {len(chosen)} of the {len(whole)} instances, with the seed {seed}"
    return f"Only {len(chosen)} of the {len(whole)} instances, which are no random sample"
