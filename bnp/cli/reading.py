"""The options that say how to read an instance: the keywords of ``read``."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from bnp.cli.command import group

READING = group(
    ("customers", int, "N", "Only the first N customers."),
    ("vehicles", str, "K|MIN:MAX", "Exactly K routes, or a range with either end open."),
    ("rounding", str, "RULE", "Of Euclidean distances: trunc1, nint or none."),
    ("capacity", float, "Q", "The vehicles' capacity, for a table or a map."),
    ("depot", list[str], "NAME|LAT,LON", "Its row in a table (may be repeated), its junction, or its place on a map."),
    ("speed", str, "V", "Distance per hour, or with a unit as in 20mph. Beside metres, 30 is km/h."),
    ("column", list[str], "ROLE=HEADING", "What a column is, as in demand=Crates; may be repeated."),
    ("sheet", str, "NAME", "Of a workbook with several such tables."),
    ("serve", str, "KINDS", "On a map: the kinds of highway to serve, as in residential,tertiary."),
    ("demand", str, "length|FIELD", "On a map: each street's demand; by default its length in metres."),
    ("two_way", bool, None, "Ignore one-way rules, as someone on foot does."),
    ("distance_unit", str, "m|km|mi", "Of a matrix, of coordinates or of streets that do not say."),
    ("strict", bool, None, "Refuse a file in which anything plays no part, unless --column ignore= names it."),
    ("encoding", str, "NAME", "The code page of a file that is not Unicode."),
)
# These belong to one instance, so a benchmark has none.
FILES = group(
    ("matrix", Path, "FILE", "Distances between the customers of a table."),
    ("roads", Path, "MAP", "Measure distances and times between the customers along this map's roads."),
    ("durations", Path, "FILE", "Travel times, laid out like --matrix."),
    ("duration_unit", str, "s|min|h", "Of --durations, if the file does not say."),
    ("fleet", Path, "FILE", "A table with a row for each kind of vehicle."),
)


def take_reading(options: dict[str, Any]) -> dict[str, Any]:
    """Removes the keywords of ``read`` from the options, and returns them."""
    reading = {item.name: options.pop(item.name) for item in READING + FILES if item.name in options}
    if isinstance(depots := reading.get("depot"), list) and len(depots) == 1:
        reading["depot"] = depots[0]
    with suppress(KeyError, ValueError):
        reading["speed"] = float(reading["speed"])
    return reading
