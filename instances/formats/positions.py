"""Latitudes and longitudes as people and maps write them."""

import re

_NUMBER = r"\d+(?:[.,]\d+)?"
# 52.37, 52.37° N, N 52.37 or 52°22'12"N
_ANGLE = re.compile(
    rf"""([NSEW]?)\s*([+-]?)({_NUMBER})\s*(?:[°º]\s*(?:({_NUMBER})\s*['\u2032\u2019]\s*"""
    rf"""(?:({_NUMBER})\s*(?:["\u2033\u201d]|'')\s*)?)?)?([NSEW]?)"""
)
_POINT = re.compile(r"POINT\s*\(\s*(\S+)\s+(\S+)\s*\)", re.IGNORECASE)
_MAX_LENGTH = 100


def degrees(text: str, sides: str) -> float | None:
    """One angle. ``sides`` is ``NS`` or ``EW``: the letters that it may bear, of which the second makes it negative."""
    if len(text) > _MAX_LENGTH or not (angle := _ANGLE.fullmatch(text.strip().upper())):
        return None
    before, sign, *parts, after = angle.groups("")
    whole, minutes, seconds = (float(part.replace(",", ".") or 0) for part in parts)
    side = before + after
    if len(side + sign) > 1 or side not in sides or max(minutes, seconds) >= 60:
        return None
    return (whole + minutes / 60 + seconds / 3600) * (-1 if sign == "-" or side == sides[1] else 1) + 0.0


def position(text: str) -> tuple[float, float] | None:
    """Latitude and longitude in ``52.37, 4.89``, ``52,37; 4,89``, ``52.37 N 4.89 E`` or ``POINT (4.89 52.37)``."""
    if len(text) > _MAX_LENGTH:
        return None
    if point := _POINT.fullmatch(text.strip()):
        text = f"{point[2]};{point[1]}"
    text = text.strip("()[] ")
    readings = set()
    for gap in re.finditer(r"\s*[,;/|]\s*|\s+", text):
        first, second = text[: gap.start()], text[gap.end() :]
        for north, east in [(first, second), *([(second, first)] if re.search("[EWew]", first) else [])]:
            latitude, longitude = degrees(north, "NS"), degrees(east, "EW")
            if latitude is not None and longitude is not None:
                readings.add((latitude, longitude))
    return readings.pop() if len(readings) == 1 else None
