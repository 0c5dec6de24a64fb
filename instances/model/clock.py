"""Times as the user wrote them."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

_SECONDS_PER_DAY = 24 * 3600


@dataclass(frozen=True)
class Clock:
    """Says that an instance's times are minutes after a midnight.

    Attributes:
        day: The date that begins at that midnight, if the input had dates.
        seconds: Whether the input had seconds.
    """

    day: date | None = None
    seconds: bool = False

    def show(self, minutes: float) -> str:
        """``08:30``; on the next day ``01:15 +1``; with a date ``2026-03-01 08:30``."""
        days, rest = divmod(round(minutes * 60) if self.seconds else 60 * round(minutes), _SECONDS_PER_DAY)
        moment = datetime.combine(self.day or date.min, time()) + timedelta(seconds=rest)
        text = moment.strftime("%H:%M:%S" if self.seconds else "%H:%M")
        if self.day is not None and days <= (date.max - self.day).days:
            return f"{self.day + timedelta(days)} {text}"
        return f"{text} +{days}" if days else text
