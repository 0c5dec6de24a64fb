"""The units that an instance's distances and times may be known to have."""

from collections.abc import Collection

from bnp.instances.errors import InputError, quoted

DISTANCE_UNITS = ("m", "km", "mi")
TIME_UNITS = ("s", "min", "h")


def known_unit(unit: str | None, what: str, units: Collection[str]) -> str | None:
    """One of the units, or ``None`` for an unknown one."""
    if unit is not None and not (isinstance(unit, str) and unit in units):
        raise InputError(f"{what} must be one of {', '.join(units)}, not {quoted(unit)}")
    return unit
