"""What a solve returns, and its JSON form."""

from dataclasses import asdict, dataclass, fields
from typing import Any

from bnp.engine.status import Status, relative_gap
from bnp.result_data import ResultData

__all__ = ["FORMAT_VERSION", "Progress", "Result", "Status", "relative_gap"]

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Progress:
    """The state of a running solve. Bounds are in the instance's units, and ``None`` until there is one.

    Attributes:
        nodes, open_nodes: Those that were begun, and those that are not finished.
        busy_workers: ``None`` in a solve without workers.
    """

    seconds: float
    lower_bound: float | None
    objective: float | None
    nodes: int
    phase: str
    open_nodes: int = 0
    busy_workers: int | None = None

    @property
    def gap(self) -> float | None:
        return relative_gap(self.objective, self.lower_bound)


@dataclass(frozen=True)
class Result(ResultData):
    """The outcome of a solve: the fields of ``ResultData``, as JSON, as a table and in a notebook."""

    def to_dict(self) -> dict[str, Any]:
        """The JSON object that ``--json`` prints."""
        return {"format": FORMAT_VERSION, **asdict(self)}

    def table(self, instance: Any) -> list[dict[str, Any]]:
        """The rows of the ``.csv`` export: one for each stop or street driven, ready for ``pandas.DataFrame``."""
        from bnp.output.planning import plan_of  # slow to load

        return plan_of(instance, self).rows()

    def _repr_html_(self) -> str:
        from bnp.output.summary import summary_html

        return summary_html(self)

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> "Result":
        """Reads back what ``to_dict`` gave."""
        if stored.get("format", FORMAT_VERSION) > FORMAT_VERSION:
            raise ValueError(f"the result has format {stored['format']}, which needs a newer bnp")
        return cls(**{item.name: stored[item.name] for item in fields(cls) if item.name in stored})
