"""The process of one job: ``python -m bnp.experiments.runner.child FOLDER``."""

import contextlib
import json
import os
import pkgutil
import shutil
import sys
import threading
from pathlib import Path

import psutil

from bnp.experiments.runner.job import Job, Known
from bnp.instances import InputError


def main(folder: Path) -> None:
    threading.Thread(target=_end_with_parent, args=(_taken_input(), folder), daemon=True).start()
    sys.path.append(os.getcwd())  # for the user's own task
    stored = json.loads((folder / "job.json").read_text())
    job = Job(**stored | {"known": Known(**stored["known"])})
    try:
        result = pkgutil.resolve_name(job.task)(job, Path(job.path))
    except InputError as error:
        result = {"status": "error", "error": str(error).replace(job.path, Path(job.path).name)}
    (folder / "result.json").write_text(json.dumps(result))


def _taken_input() -> int:
    """Moves the pipe away from standard input, which is then empty.

    On Windows, whoever touches a pipe waits until a pending read of it ends, and the libraries of NumPy and SciPy touch
    standard input while they load.
    """
    pipe = os.dup(0)
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    return pipe


def _end_with_parent(pipe: int, folder: Path) -> None:
    """Nobody writes to the pipe, and it closes even if the parent is killed."""
    os.read(pipe, 1)
    for process in psutil.Process().children(recursive=True):
        with contextlib.suppress(psutil.Error):
            process.kill()
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(1)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
