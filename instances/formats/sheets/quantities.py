"""Numbers with units, such as ``12 kg`` or ``€ 80``, and conversions between units."""

import re
from dataclasses import replace
from fractions import Fraction

from bnp.instances.errors import quoted
from bnp.instances.formats.line import Line, is_number
from bnp.instances.model.decimals import exact

# A pattern for each unit's names, what it measures, and its size in that measure's first unit.
_SIZES = (
    ("kgs?|kilos?|kilograms?", "mass", "1"),
    ("g|grams?", "mass", "0.001"),
    ("t|tonnes?", "mass", "1000"),
    ("lbs?|pounds?", "mass", "0.45359237"),
    ("l|litres?|liters?", "volume", "1"),
    ("m3|cbm", "volume", "1000"),
    ("ft3|cuft", "volume", "28.316846592"),
    ("m|metres?|meters?|metros|metri", "length", "1"),
    ("km|kms|[kq]u?ilomet(?:re|er|ro)s?", "length", "1000"),
    ("mi|miles?|meilen|millas", "length", "1609.344"),
    ("ft|feet", "length", "0.3048"),
)
MEASURED = "|".join(names for names, _, _ in _SIZES)
_MONEY = r"[€$£]|eur|usd|gbp|chf"
_AMOUNT = re.compile(rf"(?:(?:{_MONEY}) ?)?([\d.,]+) ?(?:{_MONEY}|([^\W\d_]+[23²³]?)\.?)?", re.IGNORECASE)
# Thousands that cannot be decimals: 1 200, 1'200, 1,200.5, 1.200,5 or 1,200,000.
_GROUPED = re.compile(
    r"(?P<whole>[1-9]\d{0,2}(?:(?:[ '\u2019]\d{3})+|(?:,\d{3}){2,}|(?:\.\d{3}){2,}"
    r"|,\d{3}(?=\.\d)|\.\d{3}(?=,\d)))(?!\d)"
)
_DOTTED = re.compile(r"(?P<whole>[1-9]\d{0,2}\.\d{3})(?!\d)")
_COUNTED = re.compile(r"tons?|gal|pcs|pc|pieces?|pal|pallets?|units?|crates?|box(es)?|parcels?|cases?|items?|ldm|m2")


def measure(unit: str) -> str:
    """``mass``, ``volume``, ``length``, or the empty string."""
    return _size(unit)[0]


def length_unit(unit: str) -> str:
    """The symbol of a unit of length: ``m``, ``km``, ``mi`` or ``ft``. For any other unit, the empty string."""
    found = (names for names, what, _ in _SIZES if what == "length" and re.fullmatch(names, unit))
    return next(found, "").partition("|")[0]


def in_unit(value: float, unit: str, wanted: str) -> float:
    """The value in another unit of the same measure."""
    return float(Fraction(exact(value)) * _size(unit)[1] / _size(wanted)[1])


def amount(line: Line, cell: str, what: str) -> tuple[float, str]:
    """The number in a cell, and the unit that it bears, if any."""
    line, cell = ungrouped(line, cell)
    if not is_number(cell) and (found := _AMOUNT.fullmatch(cell)):
        unit = (found[2] or "").casefold().translate(str.maketrans("²³", "23"))
        if not unit or measure(unit) or _COUNTED.fullmatch(unit):
            return line.value(found[1], what), unit
    return line.value(cell, what), ""


def ungrouped(line: Line, cell: str) -> tuple[Line, str]:
    """The cell without the separators of its thousands, where they cannot be decimal marks."""
    if not (grouped := _GROUPED.match(cell) or (line.mark == "," and _DOTTED.match(cell))):
        return line, cell
    return replace(line, mark="."), re.sub(r"\D", "", grouped["whole"]) + cell[grouped.end() :].replace(",", ".")


def converted(line: Line, value: float, unit: str, wanted: str) -> float:
    """The value in another unit. Where either unit is not stated, they are taken to agree."""
    if not unit or not wanted or unit.removesuffix("s")[:3] == wanted.removesuffix("s")[:3] != "kil":
        return value
    if not measure(unit) or measure(unit) != measure(wanted):
        raise line.error(f"a number in {quoted(unit)} cannot be compared with those in {quoted(wanted)}")
    return in_unit(value, unit, wanted)


def _size(unit: str) -> tuple[str, Fraction]:
    sizes = ((what, Fraction(size)) for names, what, size in _SIZES if re.fullmatch(names, unit))
    return next(sizes, ("", Fraction(1)))
