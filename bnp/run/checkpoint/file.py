"""The checkpoint file: a line with the format, one with the SHA-256 of the rest, a summary in JSON, and the state."""

import hashlib
import json
import os
import re
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any

from bnp.instances import InputError
from bnp.instances.errors import FilePath
from bnp.instances.output import write_whole
from bnp.result import Progress

FORMAT_VERSION = 2


@dataclass(frozen=True)
class Summary:
    """What the result of a later part has to know of the earlier ones. Costs are in the instance's units.

    Attributes:
        master, data: The fingerprints of the master and of the instance. Format 1 lacks the second.
        ceiling: What sets the units of the stored bounds, if the arcs' costs alone do not.
        routes: The best ones as a result gives them, so that they can be read without the solver.
        counts, phases: The statistics, and the seconds in each phase.
    """

    instance: str
    master: str
    settings: dict[str, Any]
    seconds: float
    lower_bound: float | None
    objective: float | None
    routes: list[list[Any]]
    open_nodes: int
    history: list[list[float | None]]
    counts: dict[str, int]
    phases: dict[str, float]
    nodes_by_worker: list[int]
    data: str | None = None
    ceiling: float | None = None


def write(path: FilePath, summary: Summary, state: bytes) -> None:
    line = json.dumps(asdict(summary), default=str).encode() + b"\n"
    digest = hashlib.sha256(line)
    digest.update(state)
    write_whole(path, b"".join([f"bnp checkpoint {FORMAT_VERSION}\n{digest.hexdigest()}\n".encode(), line, state]))


def read(path: FilePath) -> tuple[Summary, bytes]:
    if not os.path.isfile(path):
        raise InputError("is not a file", path=path)
    try:
        with Path(path).open("rb") as file:
            heading = re.fullmatch(rb"bnp checkpoint (\d+)\n", file.readline(100))
            if heading is None:
                raise refusal(path, "is not a checkpoint of bnp, or its start is damaged")
            if int(heading[1]) > FORMAT_VERSION:
                raise refusal(path, f"is a checkpoint of format {int(heading[1])}, which needs a newer bnp")
            checksum, line, state = file.readline(100), file.readline(), file.read()
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", path=path) from None
    digest = hashlib.sha256(line)
    digest.update(state)
    if checksum != digest.hexdigest().encode() + b"\n":
        raise refusal(path, "is a damaged checkpoint: its content does not match its checksum")
    stored = json.loads(line)
    return Summary(**{item.name: stored[item.name] for item in fields(Summary) if item.name in stored}), state


def refusal(path: FilePath, cause: str) -> InputError:
    return InputError(f"{cause}. The file is left as it is; name another one to start anew", path=path)


def checkpoint_progress(path: FilePath) -> Progress:
    """How far the solve in a checkpoint file has come."""
    summary, _ = read(path)
    bounds, phase = (summary.lower_bound, summary.objective), "saved" if summary.open_nodes else "finished"
    return Progress(summary.seconds, *bounds, summary.counts.get("nodes", 0), phase, summary.open_nodes)
