"""Runs the local search beside the exact search. Its results are taken at counted efforts, so solves still repeat."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor

Tours = list[list[int]] | None


class SecondThread:
    """One run at a time.

    Attributes:
        due: The solve's effort at which the run under way should be over.
    """

    def __init__(self) -> None:
        self.due = 0
        self._run: Future[Tours] | None = None

    def start(self, search: Callable[[], Tours], due: int) -> None:
        executor = ThreadPoolExecutor(1, "bnp-local-search")
        self._run, self.due = executor.submit(search), due
        executor.shutdown(wait=False)

    def finish(self) -> Tours:
        """Waits for the run under way, if there is one."""
        run, self._run = self._run, None
        return run.result() if run else None
