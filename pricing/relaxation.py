"""Which repetitions of tasks a path may contain."""

from collections.abc import Sequence
from dataclasses import dataclass

from bnp.pricing.ragged import Bools


@dataclass(frozen=True, eq=False)
class Relaxation:
    """The rules that a path obeys, all at once. The default allows every path.

    Attributes:
        loop: Any ``loop`` consecutive tasks differ. Being k-cycle-free is ``loop = k + 1``.
        second_loop: The same for the network's second task set, where clashing tasks count as equal.
        elementary: The tasks that are done at most once, or ``True`` for all. They are left out of the sequence to
            which ``loop`` applies (Petersen 2006).
        neighbours: The ng-memory, tasks by tasks: ``neighbours[t, u]`` says that task ``t`` keeps ``u`` in mind. A
            task may come again only if some other task in between does not keep it in mind.
        resources: If given, labeling ignores all but the first so many resources. Other pricers may heed them all.
    """

    loop: int = 1
    second_loop: int = 2
    elementary: bool | Sequence[int] = False
    neighbours: Bools | None = None
    resources: int | None = None

    def __post_init__(self) -> None:
        if self.loop < 1 or self.second_loop < 1:
            raise ValueError("loop and second_loop must be at least 1")

    def elementary_tasks(self, num_tasks: int) -> list[int]:
        if isinstance(self.elementary, bool):
            return list(range(num_tasks)) if self.elementary else []
        return sorted({int(task) for task in self.elementary})
