"""Scripts for bnp bench that wait to be told, and ways to wait for them."""

import time

import psutil


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def logging(tmp_path, name):
    return f"open({str(tmp_path / 'started')!r}, 'a').write('{name} ')"


def waiting(tmp_path):
    """Notes its own process and its worker's, and goes on once ``go`` exists, or after ``wait_for`` has given up."""
    return (
        f"import psutil; worker = psutil.Process().parent().ppid()\n"
        f"open({str(tmp_path / 'pids')!r}, 'a').write(f'{{os.getpid()}} {{worker}} ')\n"
        f"for _ in range(6000): os.path.exists({str(tmp_path / 'go')!r}) or time.sleep(0.02)"
    )


def waiting_processes(tmp_path):
    wait_for(lambda: (tmp_path / "pids").exists() and (tmp_path / "pids").read_text())
    return [psutil.Process(int(pid)) for pid in (tmp_path / "pids").read_text().split()]
