"""Whether the rows of a fleet without counts are single vehicles, or types of which any number may drive."""

import re
from collections import defaultdict

from bnp.instances.errors import quoted
from bnp.instances.formats.sheets.headings import key, words
from bnp.instances.formats.sheets.table import Table
from bnp.instances.formats.tables.spellings import CLASS, DRIVER, PLATE, VEHICLE_NUMBER
from bnp.instances.formats.tables.vocabulary import CLASS_WORD, VEHICLE

# Three groups of capitals and digits, as in B-XY 123 and AB-123-CD; or the British AB12 CDE and the Spanish 1234 BCD.
_LIKE_A_PLATE = re.compile(
    r"(?=.*\d)(?=.*[A-Z])([A-ZÄÖÜ]{1,3}|\d{1,4})([ -]([A-Z]{1,3}|\d{1,4}[EH]?)){2}"
    r"|[A-Z]{2}\d\d ?[A-Z]{3}|\d{4}[ -]?[A-Z]{3}|[A-Z]{2}\d{3}[A-Z]{2}"
)
# Ann's van, and Van II.
_ONE_OF_ITS_KIND = re.compile(r"\w['\u2019]s \w| II$")
_MOST_OF_A_TYPE = 100
_NUMBERED = re.compile(r"(?P<stem>.*?[^\W\d_])(?:[ #_.-]*(?P<number>\d{1,6})|[ #_-]+(?P<letter>[A-Z]))(?: ?\(.*\))?")


def why_single(fleet: Table) -> str | None:
    """What shows that each row is one vehicle, if anything plainly does."""
    for place, heading in enumerate(fleet.header.cells):
        cells = fleet.cells(place)
        is_distinct = len(set(cells) - {""}) == len(cells)
        if re.fullmatch(PLATE, key(heading)) or (
            is_distinct and re.fullmatch(f"{VEHICLE_NUMBER}|{DRIVER}", key(heading))
        ):
            return f"there is a column {quoted(heading)}"
        if is_distinct and not re.fullmatch(CLASS, key(heading)) and all(map(_LIKE_A_PLATE.fullmatch, cells)):
            return f"{quoted(cells[0])} looks like a number plate"
        if key(heading) == "number" and is_distinct and place in fleet.spare():
            return f"there is a column {quoted(heading)}"
    # Under a heading that is not known, the names most likely come first.
    for place in fleet.places.get("name") or fleet.spare()[:1]:
        heading = fleet.header.cells[place]
        stem = f"{heading} " if VEHICLE.search(" ".join(words(heading))) else ""
        names = [stem + cell if re.fullmatch(r"\d+|[A-Z]", cell) else cell for cell in fleet.cells(place)]
        if name := _numbered(names):
            return f"{quoted(name)} is one of a series"
        for name in filter(_ONE_OF_ITS_KIND.search, names):
            return f"{quoted(name)} names one vehicle"
    if len({tuple(row.cells) for row in fleet.rows}) < len(fleet.rows):
        return "a row is repeated"
    return None


def is_serial_number(fleet: Table) -> bool:
    """Whether a column ``Number`` tells the vehicles apart, and does not count them."""
    cells = fleet.cells(fleet.columns["count"]) if fleet.is_guessed("count") else []
    if len(cells) < 2 or key(fleet.heading("count")) != "number" or not all(map(str.isdecimal, cells)):
        return False
    numbers = list(map(int, cells))
    is_series = numbers == list(range(numbers[0], numbers[0] + len(numbers)))
    return is_series and (numbers[0] > _MOST_OF_A_TYPE or why_single(fleet.with_role("count", [])) is not None)


def _numbered(names: list[str]) -> str | None:
    """One of ``Van 1, Van 2``, ``Van A, Van B`` or ``Van 1, Truck 1``. In ``Truck 12, Truck 18`` they are sizes."""
    series: dict[str, dict[int, str]] = defaultdict(dict)
    numbers = []
    for name in names:
        found = _NUMBERED.fullmatch(name[:100])
        if found and not CLASS_WORD.fullmatch("".join(words(found["stem"])[-1:])):
            numbers.append(int(found["number"]) if found["number"] else ord(found["letter"]) - ord("A") + 1)
            series[key(found["stem"])][numbers[-1]] = name
    for members in series.values():
        for number, name in members.items():
            if number + 1 in members or name.endswith((" 1", " A", f"0{number}")) or "#" in name:
                return name
    counted = sorted(set(numbers)) == list(range(1, len(set(numbers)) + 1))
    return names[0] if len(numbers) == len(names) > 1 and counted else None
