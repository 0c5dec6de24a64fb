"""Values to bytes and back: one line of JSON, and then the numbers of all arrays.

Only plain values and the types named here can be packed, so reading runs no code of the file's. An object that several
nodes share is stored once. A field that a type gains later takes its default when an older file is read.
"""

import json
import math
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import numpy as np

from bnp.engine.evidence import Stored
from bnp.engine.node import Domain, Node
from bnp.engine.path_decisions import PrefixRow, TaskPair, Threshold
from bnp.master import Rank1Cut, Row
from bnp.pricing.penalty import Subset
from bnp.pricing.ragged import Ragged
from bnp.pricing.relaxation import Relaxation

_TYPES: dict[str, Any] = {
    kind.__name__: kind
    for kind in (Node, Domain, Ragged, Subset, Relaxation, PrefixRow, Row, Rank1Cut, TaskPair, Threshold, Stored)
}
_FORMER_FIELDS: dict[str, Any] = {"bound": ("evidence", Stored), "harden_below": ("tighten_below", float)}
"""Of a ``Node`` in format 1: the field that each has become, and what makes its value."""
_ARGUMENTS = {
    Row: ("terms", "coefficients", "lower", "upper"),
    Rank1Cut: ("subset",),
    PrefixRow: ("prefix", "lower", "upper"),
}
_NARROW = "<u1", "<u2", "<i4"


def pack(value: object) -> bytes:
    """Raises ``TypeError`` for a value that is not data."""
    packer = _Packer()
    top = packer.packed(value)
    return b"".join([json.dumps([packer.objects, top], separators=(",", ":")).encode(), b"\n", *packer.numbers])


def unpack(data: bytes) -> Any:
    end = data.index(b"\n")
    stored, top = json.loads(data[:end])
    objects: list[Any] = []

    def unpacked(value: Any) -> Any:
        if isinstance(value, list):
            return [unpacked(item) for item in value]
        if not isinstance(value, dict):
            return value
        ((tag, content),) = value.items()
        return objects[content] if tag == "object" else {"tuple": tuple, "dict": dict}[tag](unpacked(content))

    for kind, content in stored:
        if kind == "array":
            numbers = np.frombuffer(data, content["stored_as"], content["count"], end + 1 + content["at"])
            if len(numbers) != math.prod(content["shape"]):
                numbers = np.repeat(numbers, math.prod(content["shape"]))
            objects.append(numbers.astype(content["type"]).reshape(content["shape"]))
        else:
            given = {name: unpacked(item) for name, item in content.items()}
            for former, (name, made) in _FORMER_FIELDS.items() if kind == "Node" else ():
                given |= {name: made(given.pop(former))} if former in given else {}
            objects.append(_TYPES[kind](**given))
    return unpacked(top)


class _Packer:
    """Collects the objects and the numbers of one value."""

    def __init__(self) -> None:
        self.objects: list[tuple[str, dict[str, Any]]] = []
        self.numbers: list[bytes] = []
        self._size = 0
        self._seen: dict[int, tuple[int, object]] = {}  # an object is kept, so that no other gets its id

    def packed(self, value: Any) -> Any:
        if isinstance(value, np.generic):
            return value.item()
        if value is None or isinstance(value, bool | int | float | str):
            return value
        if isinstance(value, list | tuple):
            items = [self.packed(item) for item in value]
            return items if isinstance(value, list) else {"tuple": items}
        if isinstance(value, Mapping):
            return {"dict": [[self.packed(key), self.packed(item)] for key, item in value.items()]}
        if id(value) not in self._seen:
            self.objects.append(("array", self._array(value)) if isinstance(value, np.ndarray) else self._object(value))
            self._seen[id(value)] = len(self.objects) - 1, value
        return {"object": self._seen[id(value)][0]}

    def _object(self, value: Any) -> tuple[str, dict[str, Any]]:
        kind = next((kind for kind in _TYPES.values() if isinstance(value, kind)), None)
        if kind is None:
            raise TypeError(f"a {type(value).__name__} cannot be stored")
        names = _ARGUMENTS.get(kind) or [item.name for item in fields(kind) if item.init]
        return kind.__name__, {name: self.packed(getattr(value, name)) for name in names}

    def _array(self, array: Any) -> dict[str, Any]:
        """Equal numbers are stored once, and integers in the narrowest type that holds them."""
        numbers, stored_as = array.ravel(), array.dtype.newbyteorder("<").str
        if array.size:
            least, most = numbers.min(), numbers.max()
            numbers = numbers[:1] if least == most else numbers
            if array.dtype.kind == "i":
                fitting = (name for name in _NARROW if np.iinfo(name).min <= least and most <= np.iinfo(name).max)
                stored_as = next(fitting, stored_as)
        self.numbers.append(numbers.astype(stored_as, copy=False).tobytes())
        at, self._size = self._size, self._size + len(self.numbers[-1])
        return {"type": array.dtype.name, "shape": array.shape, "stored_as": stored_as, "count": len(numbers), "at": at}
