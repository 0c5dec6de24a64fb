"""The progress of a solve, on standard error."""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from bnp.cli.printing import number, percent
from bnp.result import Progress

if TYPE_CHECKING:
    from rich.console import Console
    from rich.text import Text

LOG_SECONDS = 5.0


class _Line:
    """The latest state. It keeps its own clock, which runs on through a long round of pricing."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        self._state = Progress(0.0, None, None, 0, "starting")

    def update(self, state: Progress) -> None:
        self._start, self._state = time.monotonic() - state.seconds, state

    def __str__(self) -> str:
        state = self._state
        bound = None if state.lower_bound is None else float(f"{state.lower_bound:.7g}")
        waiting = f"open {state.open_nodes}  " if state.open_nodes else ""
        workers = "" if state.busy_workers is None else f"busy workers {state.busy_workers}  "
        return (
            f"{time.monotonic() - self._start:6.1f} s  bound {number(bound)}  best {number(state.objective)}  "
            f"gap {percent(state.gap)}  nodes {state.nodes}  {waiting}{workers}{state.phase}"
        )

    def __rich__(self) -> "Text":
        from rich.text import Text

        return Text(str(self), no_wrap=True, overflow="ellipsis")


@contextmanager
def progress_line(quiet: bool) -> Iterator[Callable[[Progress], None] | None]:
    """One live line in a terminal; elsewhere a plain line every few seconds, and one at the end."""
    line = _Line()
    if quiet:
        yield None
    elif console := _terminal():
        from rich.live import Live

        with Live(line, console=console, transient=True, refresh_per_second=5):
            yield line.update
    else:
        ended = threading.Event()

        def log() -> None:
            while not ended.wait(LOG_SECONDS):
                print(line, file=sys.stderr, flush=True)

        logger = threading.Thread(target=log, daemon=True)
        logger.start()
        try:
            yield line.update
        finally:
            ended.set()
            logger.join()
        print(line, file=sys.stderr)


def _terminal() -> "Console | None":
    """Rich takes a while to load, so it is asked only where it could say yes."""
    if not sys.stderr.isatty() and not {"FORCE_COLOR", "TTY_COMPATIBLE"} & os.environ.keys():
        return None
    from rich.console import Console

    console = Console(stderr=True)
    return console if console.is_terminal and not console.is_dumb_terminal else None
