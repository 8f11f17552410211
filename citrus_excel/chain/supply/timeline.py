"""Periods as days, dates and week numbers."""

import math
from dataclasses import dataclass
from datetime import date, timedelta

# Days are typed to a few digits, so sums of them that are this close are equal.
INSTANT = 1e-9


@dataclass(frozen=True)
class Timeline:
    """`start` is the first day of period 0, if periods have dates."""

    length: float
    start: date | None = None

    @property
    def is_weekly(self) -> bool:
        """Whether results call a period a week."""
        return self.start is not None and self.length == 7

    def day_of(self, period: int) -> float:
        return period * self.length

    def period_at(self, day: float) -> int:
        return math.floor(day / self.length + INSTANT)

    def periods_in(self, days: float) -> int:
        """To the nearest whole period, halves up. Check also asks for a cell in error, which counts as none."""
        return 0 if math.isnan(days) else self.period_at(days + self.length / 2)

    def date_of(self, period: int) -> date | None:
        return self.start and self.start + timedelta(math.floor(self.day_of(period) + INSTANT))

    def last_date_of(self, period: int) -> date | None:
        first, following = self.date_of(period), self.date_of(period + 1)
        return first and following and max(first, following - timedelta(1))

    def period_of(self, when: date) -> int | None:
        return None if self.start is None else self.period_at((when - self.start).days)

    def week_of(self, period: int) -> str:
        """The ISO week that holds most of the period's first seven days, as "W49". Empty without dates."""
        first = self.date_of(period)
        return "" if first is None else f"W{(first + timedelta(min(self.length, 7) // 2)).isocalendar().week}"
