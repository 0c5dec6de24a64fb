"""Tells apart the stops or streets that a plan's rows could mean."""

from collections.abc import Mapping, Sequence

# How well a row fits each task that it could mean; more is better.
Fits = Mapping[int, tuple[int, ...]]


def matched(fits: Sequence[Fits]) -> list[int | None]:
    """A task for each row that fits any. The best fits choose first, and a task is repeated only if none is free."""
    pairs = [(row, task) for row, tasks in enumerate(fits) for task in tasks]
    chosen: dict[int, int] = {}
    taken = set()
    for row, task in sorted(pairs, key=lambda pair: fits[pair[0]][pair[1]], reverse=True):
        if row not in chosen and task not in taken:
            chosen[row] = task
            taken.add(task)
    return [chosen.get(row, max(tasks, key=tasks.__getitem__, default=None)) for row, tasks in enumerate(fits)]
