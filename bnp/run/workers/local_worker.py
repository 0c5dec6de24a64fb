"""The process of one local worker. It reads the scheduler's address from its input, and ends when the input closes.

The input is a pipe from the solve, so no worker outlives the solve, however that ends.
"""

import asyncio
import logging
import os
import sys
import threading

LOOPBACK = "127.0.0.1"

DASK_SETTINGS = {
    "distributed.worker.profile.enabled": False,
    "distributed.admin.system-monitor.gil.enabled": False,
    "distributed.admin.tick.limit": "1h",
}


async def _work(scheduler: str, folder: str) -> None:
    from distributed import Worker

    listening = {"host": LOOPBACK, "dashboard_address": f"{LOOPBACK}:0", "dashboard": False}
    async with Worker(scheduler, nthreads=1, memory_limit=0, local_directory=folder, **listening) as worker:  # type: ignore[arg-type]
        await worker.finished()


def _end_with(pipe: int) -> None:
    os.read(pipe, 1)
    os._exit(0)


def main() -> None:
    import dask
    import distributed  # noqa: F401 (loads while the solve starts the scheduler)

    import bnp.run.workers.job_runner  # noqa: F401

    dask.config.set(DASK_SETTINGS)
    logging.getLogger("distributed").setLevel(logging.CRITICAL + 1)
    if scheduler := sys.stdin.readline().strip():
        # On Windows, a pending read of standard input blocks each compiled library that is loaded later.
        pipe = os.dup(0)
        with open(os.devnull, "rb") as nothing:
            os.dup2(nothing.fileno(), 0)
        threading.Thread(target=_end_with, args=(pipe,), daemon=True).start()
        asyncio.run(_work(scheduler, sys.argv[1]))
    os._exit(0)


if __name__ == "__main__":
    main()
