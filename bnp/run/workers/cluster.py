"""A Dask client, on a running cluster or on local workers that listen on loopback only."""

import logging
import os
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, suppress
from typing import Any

from bnp.instances import InputError
from bnp.run.workers.local_worker import DASK_SETTINGS, LOOPBACK

_CONNECT_SECONDS, _CLOSE_SECONDS = 10, 2
_LOOK_SECONDS = 0.25  # between looks at who is there
_RESTARTS_PER_WORKER = 20


class Cluster:
    """A Dask client. Its local workers are plain child processes: Dask's own would run the user's script again."""

    def __init__(self, workers: int, scheduler: str | None) -> None:
        self._stack = ExitStack()
        self._processes: list[subprocess.Popen[str]] = []
        self._restarts = _RESTARTS_PER_WORKER * workers
        self._threads: dict[str, int] = {}
        self._looked = -_LOOK_SECONDS
        try:
            self._address = self._start_local(workers) if scheduler is None else scheduler
            self.client = self._connect()
        except BaseException:
            self.close()
            raise

    @property
    def is_lost(self) -> bool:
        """Whether the scheduler is gone, or local workers die as fast as they start."""
        return self.client.status != "running" or self._restarts < 0

    def threads(self) -> dict[str, int]:
        """Of each worker that is there, by its address. A local worker that has died is replaced."""
        if time.monotonic() > self._looked + _LOOK_SECONDS:
            self._looked = time.monotonic()
            with suppress(OSError):
                self._threads = self.client.nthreads(callback_timeout=_CLOSE_SECONDS)
            for index, process in enumerate(self._processes):
                if process.poll() is not None:
                    _end(process)
                    self._restarts -= 1
                    self._processes[index] = _told(self._spawn(), self._address)
        return self._threads

    def close(self) -> None:
        for process in self._processes:
            _end(process)
        with suppress(OSError):
            self._stack.close()

    def _start_local(self, workers: int) -> str:
        self._folder = self._stack.enter_context(tempfile.TemporaryDirectory(prefix="bnp-", ignore_cleanup_errors=True))
        self._processes += [self._spawn() for _ in range(workers)]
        import dask
        from distributed import LocalCluster

        self._stack.enter_context(dask.config.set(DASK_SETTINGS | {"temporary-directory": self._folder}))
        local = LocalCluster(
            n_workers=0,
            host=LOOPBACK,
            scheduler_port=0,
            dashboard_address=f"{LOOPBACK}:0",
            scheduler_kwargs={"dashboard": False},
            silence_logs=logging.CRITICAL + 1,
        )
        self._stack.callback(local.close, timeout=_CLOSE_SECONDS)
        for process in self._processes:
            _told(process, local.scheduler_address)
        return str(local.scheduler_address)

    def _connect(self) -> Any:
        from distributed import Client

        try:
            client = Client(self._address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach the Dask scheduler at {self._address}: {error}") from error
        self._stack.callback(client.close, timeout=_CLOSE_SECONDS)
        return client

    def _spawn(self) -> "subprocess.Popen[str]":
        """In a session of its own, which the terminal's Ctrl-C does not reach. It finds the modules that we find."""
        path = os.pathsep.join(os.path.abspath(folder) for folder in sys.path)
        one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
        return subprocess.Popen(
            [sys.executable, "-P", "-m", "bnp.run.workers.local_worker", self._folder],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            env=one_thread | os.environ | {"PYTHONPATH": path},
            start_new_session=True,
            text=True,
        )


def _told(process: "subprocess.Popen[str]", address: str) -> "subprocess.Popen[str]":
    with suppress(OSError):  # it has died already, and will be replaced
        print(address, file=process.stdin, flush=True)
    return process


def _end(process: "subprocess.Popen[str]") -> None:
    process.kill()
    process.wait()
    if process.stdin:
        with suppress(OSError):
            process.stdin.close()
