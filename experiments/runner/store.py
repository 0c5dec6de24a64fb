"""The file of records: one JSON object a line, each on disk before the next is written."""

import json
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import bnp
from bnp.experiments.runner.configuration import READING
from bnp.experiments.runner.job import Job, Record
from bnp.instances import InputError

FILE_NAME = "results.jsonl"
FORMAT_VERSION = 1
# A folder that was begun with these can still be resumed. They are by preset, and by a setting that was added when they
# changed: a folder that knows that setting has the former values only by choice.
_FORMER_DEFAULTS: dict[str, dict[str, dict[str, Any]]] = {
    "fast": {"side_lp": {"enumeration": 300_000}},
    "paper": {
        "local_search_tasks": {
            "local_search": False,
            "symmetry": False,
            "varied_columns": False,
            "columns_per_round": 100,
        }
    },
}


def load(folder: str | os.PathLike[str]) -> list[Record]:
    """A run's records, without a last line that was cut short. A job that ran again counts with its last record."""
    path = Path(folder) if Path(folder).is_file() else Path(folder) / FILE_NAME
    try:
        return list(_parse(path.read_bytes(), path).values())
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error


class Store:
    """Appends to a run's records.

    Attributes:
        records: By instance and configuration.
    """

    def __init__(self, file: BinaryIO, path: Path) -> None:
        self._file, self._path = file, path
        file.seek(0)
        content = file.read()
        self.records = _parse(content, path)
        if last := content.rpartition(b"\n")[2]:
            if _is_whole(last):
                file.write(b"\n")
            else:
                file.truncate(len(content) - len(last))

    def refuse_mixing(self, jobs: Iterable[Job]) -> None:
        """Raises if a job gives another meaning to the name of a configuration or an instance that is stored."""
        definitions = {record["configuration"]: record["definition"] for record in self.records.values()}
        settings = {name for record in self.records.values() for name in record.get("settings", ())}
        checksums = {record["instance"]: record["sha256"] for record in self.records.values()}
        for job in jobs:
            new = json.loads(json.dumps(job.definition))
            old = _as_of_today(definitions.get(job.configuration, new), job, settings)
            if changes := [f"{k} was {old.get(k)}, now {new.get(k)}" for k in old | new if old.get(k) != new.get(k)]:
                raise InputError(
                    f"{self._path} holds other settings for {job.configuration!r} ({'; '.join(changes)}); "
                    "choose another folder"
                )
            if checksums.get(job.instance, job.sha256) != job.sha256:
                raise InputError(f"{self._path} holds another file called {job.instance}; choose another folder")

    def append(self, record: Record) -> None:
        record = {"record_format": FORMAT_VERSION, **record}
        self._file.write(json.dumps(record).encode() + b"\n")
        self._file.flush()
        os.fsync(self._file.fileno())
        self.records[record["instance"], record["configuration"]] = record


@contextmanager
def open_store(folder: Path) -> Iterator[Store]:
    """Only one run at a time may hold a folder. The lock ends with the process, however that ends."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        file = (folder / FILE_NAME).open("a+b")
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}") from error
    with file:
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError as error:
                raise InputError(f"another run is writing to {folder}") from error
            except OSError:
                pass  # some cluster file systems have no locks
        yield Store(file, folder / FILE_NAME)


def _as_of_today(stored: dict[str, Any], job: Job, settings_then: set[str]) -> dict[str, Any]:
    """A definition without the settings that were retired since, and with new or changed defaults as they are now."""
    retired = settings_then - job.settings.keys() - {*READING, "method"}  # a result lists some of these as settings
    definition = {name: value for name, value in stored.items() if name not in retired}
    since = (values for added, values in _FORMER_DEFAULTS[job.settings["preset"]].items() if added not in settings_then)
    former = [item for values in since for item in values.items()]
    changed = {name for name, value in former if stored.get(name) == value != job.settings.get(name)}
    if added := (job.settings.keys() & job.definition.keys()) - (stored.keys() - changed):
        defaults = json.loads(json.dumps(bnp.Settings.make(preset=job.settings["preset"]).to_dict()))
        definition |= {name: defaults[name] for name in added}
    return definition


def _parse(content: bytes, path: Path) -> dict[tuple[str, str], Record]:
    *lines, last = content.split(b"\n")
    records = {}
    for number, line in enumerate([*lines, last] if _is_whole(last) else lines, start=1):
        if not line.strip():
            continue
        try:
            record = json.loads(line)
            newer = record["record_format"] > FORMAT_VERSION
            records[record["instance"], record["configuration"]] = record
        except (ValueError, KeyError, TypeError) as error:
            raise InputError(f"{path}, line {number}: not a record of bnp bench") from error
        if newer:
            raise InputError(f"{path}, line {number}: records of format {record['record_format']} need a newer bnp")
    return records


def _is_whole(line: bytes) -> bool:
    try:
        json.loads(line)
    except ValueError:
        return False
    return True
