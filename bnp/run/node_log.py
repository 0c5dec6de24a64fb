"""The node log: a CSV file with a row for each node that was begun, which a later solve can replay."""

import csv
import io
import os
from collections.abc import Callable, Sequence
from dataclasses import astuple, fields

from bnp.engine.branching.replay import Replay
from bnp.engine.observers import NodeRecord
from bnp.instances import InputError, write_whole
from bnp.instances.errors import FilePath
from bnp.instances.formats.text import read_text


class NodeLog:
    """Writes each record as it comes, and then hands it on.

    Args:
        goes_on: Whether a solve is resumed, whose earlier nodes are to stay in the file.
    """

    def __init__(self, path: FilePath, goes_on: bool, on_node: Callable[[NodeRecord], None] | None) -> None:
        self._path, self._on_node = path, on_node
        if not (goes_on and os.path.exists(path)):
            write_whole(path, _line([item.name for item in fields(NodeRecord)]))

    def __call__(self, record: NodeRecord) -> None:
        try:
            with open(self._path, "a", encoding="utf-8", newline="") as file:
                file.write(_line(astuple(record)))
        except OSError as error:
            raise InputError(f"cannot be written: {error.strerror}", path=self._path) from None
        if self._on_node:
            self._on_node(record)


def read_replay(path: FilePath) -> Replay:
    rows = csv.DictReader(io.StringIO(read_text(path).content))
    try:
        return Replay((int(row["number"]), int(row["parent"] or 0), row["decision"] or "") for row in rows)
    except (KeyError, ValueError, TypeError, csv.Error):
        cause = "is not a node log, with whole numbers in the columns number and parent, and a column decision"
        raise InputError(cause, rows.line_num, path) from None


def _line(cells: Sequence[object]) -> str:
    csv.writer(text := io.StringIO(), lineterminator="\n").writerow(cells)
    return text.getvalue()
