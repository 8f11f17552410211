"""Figures and names as they stand in a sentence."""

import math
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from functools import reduce
from itertools import groupby
from typing import Literal

from citrus_excel.chain.supply.timeline import Timeline
from citrus_excel.chain.text.language import say, say_count, word
from citrus_excel.chain.text.terms import terms

NOTABLE = 0.5  # Less money or fewer kg than this is rounding.
MILLION = 1_000_000

_LONGEST_QUOTE = 60


def quoted(text: str) -> str:
    return f'"{text}"' if len(text) <= _LONGEST_QUOTE else f'"{text[:_LONGEST_QUOTE]}…"'


def figure(number: float) -> str:
    return f"{number:,.12g}"


def amount(number: float) -> str:
    """Whole units, except where that would turn a real amount into 0."""
    whole = int(number + math.copysign(0.5, number))  # Halves round as in a cell.
    return f"{number:.2g}" if 0.005 <= abs(number) < 1 else f"{whole:,}"


def money(number: float, currency: str) -> str:
    """Rounded for reading, as "182.6 million EGP"."""
    if abs(number) < MILLION - 0.5:
        return exact_money(number, currency)
    millions = f"{number / MILLION:,.{decimals_of_millions(number)}f}".rstrip("0").rstrip(".")
    return say("{number} million {currency}", number=millions, currency=currency)


def decimals_of_millions(number: float) -> int:
    return 2 if abs(number) < 10 * MILLION else 1


def exact_money(number: float, currency: str) -> str:
    """For a figure that the user may type."""
    return f"{amount(number)} {currency}"


def rate(number: float, currency: str) -> str:
    """Money per kg, with two digits that count."""
    return f"{number:.2g} {currency}" if 1e-4 <= abs(number) < 0.1 else f"{number:z,.2f} {currency}"


def weight(kilograms: float) -> str:
    """In the unit that results are shown in, without its name."""
    number = terms().weight(kilograms)
    if not terms().in_tonnes or abs(number) >= 1000:
        return amount(number)
    if 0 < abs(number) < 0.001:
        return f"{number:.5f}".rstrip("0").rstrip(".")
    return f"{number:z,.{1 if abs(number) >= 10 else 2 if abs(number) >= 1 else 3}f}".rstrip("0").rstrip(".")


def kg(kilograms: float) -> str:
    """Such as "1,500 kg", "1.5 t" or "100 cartons"."""
    number = weight(kilograms)
    if terms().in_cartons:
        return say("1 carton") if number == "1" else say("{number} cartons", number=number)
    return say("{number} t", number=number) if terms().in_tonnes else say("{number} kg", number=number)


def bulk(kilograms: float) -> str:
    """As `kg`, for what no carton holds, such as juice or CO2."""
    with terms().by_weight.applied():
        return kg(kilograms)


def kg_of(kilograms: float, product: str) -> str:
    """Such as "100 cartons of fruit" or "2 t of juice"."""
    weighed = bulk(kilograms) if product in ("juice", "peel") else kg(kilograms)
    return say("{weight} of {goods}", weight=weighed, goods=word(product) if product in ("fruit", "juice") else product)


def percent(share: float) -> str:
    """Never rounds a part to all or to nothing."""
    if 1e-9 < share < 0.0001:
        return say("under 0.01%")
    if 0.9999 < share < 1 - 1e-9:
        return say("over 99.99%")
    shown = f"{share * 100:,.{decimals_of_percent(share)}f}"
    return (shown.rstrip("0").rstrip(".") if "." in shown else shown) + "%"


def decimals_of_percent(share: float) -> int:
    """None, unless the share is near to nothing or to all."""
    distance = min(abs(share), 10 * abs(1 - share))
    return 0 if distance >= 0.1 or distance < 1e-8 else 1 if distance >= 0.01 else 2


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def period_name(period: int) -> str:
    """Such as "period 3", or with dates "week 3 (16 Nov 2026)"."""
    return _periods([period])


def in_periods(periods: Iterable[int]) -> str:
    """Such as "in periods 1 to 4 and 7", or with dates "in weeks 1 to 4 and 7 (from 2 Nov 2026)"."""
    ordered = sorted(set(periods))
    return say("in {periods}", periods=_periods(ordered)) if ordered else say("over all periods")


def period_numbers(ordered: Sequence[int]) -> str:
    """Such as "1 to 4 and 7"."""
    return _spans(ordered, lambda period: str(period + 1))


def short_period_name(timeline: Timeline, period: int) -> str:
    """Such as "week 3" or "period 3"."""
    return numbered(timeline, [period])


def period_count(count: int) -> str:
    if terms().timeline.is_weekly:
        return say_count("{count:,} week", "{count:,} weeks", count)
    return say_count("{count:,} period", "{count:,} periods", count)


def numbered(timeline: Timeline, ordered: Sequence[int]) -> str:
    numbers = period_numbers(ordered)
    if timeline.is_weekly:
        return say("weeks {numbers}", numbers=numbers) if ordered[1:] else say("week {number}", number=numbers)
    return say("periods {numbers}", numbers=numbers) if ordered[1:] else say("period {number}", number=numbers)


def _periods(ordered: Sequence[int]) -> str:
    timeline = terms().timeline
    if (first := timeline.date_of(ordered[0])) is None:
        return numbered(timeline, ordered)
    day = say("from {date}", date=spelt(first)) if ordered[1:] else spelt(first)
    return f"{numbered(timeline, ordered)} ({day})"


def spelt(when: date) -> str:
    """Such as "2 Nov 2026"."""
    months = say("Jan, Feb, Mar, Apr, May, Jun, Jul, Aug, Sep, Oct, Nov, Dec").split(",")
    return f"{when.day} {months[when.month - 1].strip()} {when.year}" if len(months) == 12 else f"{when:%Y-%m-%d}"


def _spans(periods: Sequence[int], name: Callable[[int], str]) -> str:
    spans: list[str] = []
    for _, pairs in groupby(enumerate(periods), key=lambda pair: pair[1] - pair[0]):
        span = [name(period) for _, period in pairs]
        is_range = len(span) > 2 and span[0] != span[-1]
        spans += [say("{first} to {last}", first=span[0], last=span[-1])] if is_range else span
    return joined(dict.fromkeys(spans), "and")


def exact_percent(share: float) -> str:
    return f"{figure(share * 100)}%"


def with_commas(words: Iterable[str]) -> str:
    return reduce(lambda others, word: say("{others}, {next}", others=others, next=word), words)


def joined(words: Iterable[str], last: Literal["and", "or"] = "or") -> str:
    *most, final = [*words] or [""]
    if not most:
        return final
    others = with_commas(most)
    if last == "and":
        return say("{others} and {last}", others=others, last=final)
    return say("{others} or {last}", others=others, last=final)


def listed(names: Iterable[str], most: int = 6) -> str:
    """Names as a phrase: "A, B and C", or "A, B and 7 more"."""
    parts = list(names)
    if len(parts) > most:
        parts[most - 1 :] = [say("{count} more", count=len(parts) - most + 1)]
    return joined(parts, "and")
