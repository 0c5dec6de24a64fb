"""One unit of work: an instance under a configuration."""

from dataclasses import dataclass, field
from typing import Any

Record = dict[str, Any]
"""One line of ``results.jsonl``: the fields of a result, and those that docs/experiments.md adds."""


@dataclass(frozen=True)
class Known:
    """The published bounds that hold for an instance as it is read, each true to within ``tolerance``."""

    lower: float | None = None
    upper: float | None = None
    note: str = ""
    tolerance: float = 0.0


@dataclass(frozen=True)
class Job:
    """Everything that a worker needs except the file's content, in values that JSON can carry.

    Attributes:
        definition: The configuration's options. A folder holds only one definition under each name.
        reading: The keywords of ``read``.
        settings: The settings for this instance, complete.
        task: ``module:function``. The function takes the job and the file's path, and returns a result's fields.
        parameters: Whatever else the task needs. ``solves`` says how often it uses the time limit, if not once.
        kill_after: Seconds after which the process is taken to hang.
        checkpoint: Where the solve saves its search, if it does.
    """

    instance: str
    set: str
    configuration: str
    definition: dict[str, Any]
    path: str
    sha256: str
    reading: dict[str, Any]
    settings: dict[str, Any]
    task: str
    kill_after: float
    parameters: dict[str, Any] = field(default_factory=dict)
    known: Known = field(default_factory=Known)
    checkpoint: str | None = None

    @property
    def key(self) -> tuple[str, str]:
        return self.instance, self.configuration

    @property
    def longest_seconds(self) -> float:
        return float(self.settings["time_limit"] * self.parameters.get("solves", 1))

    @property
    def external(self) -> bool:
        return "command" in self.parameters
