"""The Calendar's bands of rows, folded to fit its pages."""

from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

from citrus_excel.chain.fruit.commodities import Product
from citrus_excel.chain.text.language import say, word
from citrus_excel.chain.text.words import NOTABLE
from citrus_excel.report.front import week_words as words
from citrus_excel.report.front.past import strips_with_past
from citrus_excel.report.front.strips import Section, Strip
from citrus_excel.report.front.tasks import site_label
from citrus_excel.report.kit.facts import Solved

Values = Sequence[float | None]


class BandKind(Enum):
    FLOW = auto()
    LEVEL = auto()
    SHARE = auto()
    SHORTFALL = auto()

    def over(self, values: Values) -> float | None:
        """Combines the values of several periods into one."""
        known = [value for value in values if value is not None]
        return None if not known else max(known) if self in (BandKind.LEVEL, BandKind.SHARE) else sum(known)


class CalendarLine(NamedTuple):
    owner: str
    what: str
    values: Values


class Band(NamedTuple):
    title: str
    measure: BandKind
    lines: Sequence[CalendarLine]
    totals: Sequence[CalendarLine] = ()

    def folded(self, most: int) -> "Band":
        """Keeps the largest lines in order, and joins the rest into one line: their sum, or their highest share."""
        if len(self.lines) <= most:
            return self
        ranked = sorted(range(len(self.lines)), key=lambda at: -(self.measure.over(self.lines[at].values) or 0))
        rest = [self.lines[at] for at in ranked[most - 1 :]]
        across = BandKind.SHARE if self.measure is BandKind.SHARE else BandKind.FLOW
        others = _combined(say("{count} others", count=len(rest)), rest, across.over)
        return self._replace(lines=[*(self.lines[at] for at in sorted(ranked[: most - 1])), others])


def bands_of(solved: Solved) -> list[Band]:
    return [band for band in _bands(solved) if band.lines]


def _combined(
    name: str, lines: Sequence[CalendarLine], how: Callable[[Values], float | None] = BandKind.FLOW.over
) -> CalendarLine:
    return CalendarLine(name, "", [how(column) for column in zip(*(line.values for line in lines), strict=True)])


def _bands(solved: Solved) -> Iterator[Band]:
    strips, sites, start = strips_with_past(solved), solved.network.sites, solved.network.start

    def known(values: Values) -> Values:
        """Nothing in a past period only means that no sheet tells of it."""
        return [*(value or None for value in values[:start]), *values[start:]]

    def lines(section: Section, values: Callable[[Strip], Values]) -> list[CalendarLine]:
        is_site = section is not Section.SAILINGS
        found = (
            CalendarLine(site_label(sites[strip.owner]) if is_site else strip.owner, _what(strip), known(values(strip)))
            for strip in strips
            if strip.section is section
        )
        return [line for line in found if any(line.values)]

    def amounts(title: str, measure: BandKind, found: list[CalendarLine]) -> Band:
        return Band(title, measure, found, [_combined(word(words.TOTAL), found)] if len(found) > 1 else [])

    def shares(title: str, section: Section) -> Band:
        return Band(title, BandKind.SHARE, lines(section, lambda strip: strip.shares))

    yield amounts(words.PICKING, BandKind.FLOW, lines(Section.PICKING, lambda strip: strip.kg))
    # No total, which would count culls twice: as packed and as pressed.
    yield Band(words.LOAD, BandKind.FLOW, lines(Section.PLANTS, lambda strip: strip.kg))
    yield shares(words.LOAD_SHARE, Section.PLANTS)
    yield amounts(words.STOCK, BandKind.LEVEL, lines(Section.STOCK, lambda strip: strip.kg))
    yield shares(words.STOCK_SHARE, Section.STOCK)
    # A strip with limits covers a whole port, so it repeats the other strips.
    yield amounts(
        words.SAILINGS, BandKind.FLOW, lines(Section.SAILINGS, lambda strip: () if strip.limits else strip.kg)
    )
    yield shares(words.PORT_SHARE, Section.SAILINGS)
    sold = lines(Section.DELIVERIES, lambda strip: strip.kg)
    wanted = _combined(word(words.ORDERED), lines(Section.DELIVERIES, lambda strip: strip.limits or ()))
    yield Band(words.DELIVERIES, BandKind.FLOW, sold, [_combined(word(words.TOTAL), sold), wanted])
    yield amounts(words.SHORT, BandKind.SHORTFALL, lines(Section.DELIVERIES, _short))


def _short(strip: Strip) -> Values:
    pairs = zip(strip.kg, strip.limits or strip.kg, strict=True)
    return [wanted - kg if wanted - kg >= NOTABLE else 0.0 for kg, wanted in pairs]


def _what(strip: Strip) -> str:
    """A variety keeps its name."""
    return word(strip.what) if strip.what in (Product.FRUIT, Product.JUICE) else strip.what
