"""Calendar: the base plan with its periods across, shaded so that peaks and gaps show."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from citrus_excel.chain.text.language import speaking, spoken, word
from citrus_excel.chain.text.palette import GREEN, GREY, INK, LIGHT_GREEN, ORANGE, PALE_GREEN, RUST, WHITE
from citrus_excel.chain.text.terms import KG_PER_TONNE, terms
from citrus_excel.chain.text.words import NOTABLE, period_count
from citrus_excel.report.front import week_words as words
from citrus_excel.report.front.calendar_bands import Band, BandKind, CalendarLine, bands_of
from citrus_excel.report.kit.document import ROW_PIXELS, Cell, CellBlock, CellRange, Look, Shade, Shading, Sheet, Style
from citrus_excel.report.kit.facts import Facts
from citrus_excel.report.kit.formats import DAY
from citrus_excel.report.kit.layout import PAGE_HEIGHT, PAGE_WIDTH, Page

MOST_COLUMNS, MOST_PAGES, WIDEST_POSSIBLE = 36, 4, 250
_HEADER_ROW, _FIRST_PERIOD = 4, 3
_BANNER, _TITLE = Look(10, WHITE, bold=True, fill=GREEN), Look(12, GREEN, bold=True)
_PLAIN, _BOLD = Look(11, INK), Look(11, INK, bold=True)
_GREENS = (PALE_GREEN, "#BFDDBE", LIGHT_GREEN)
_SHARES = (Shade(0.5, "#FDE9CF"), Shade(0.85, "#F9C584"), Shade(0.995, ORANGE))
_SHORT = Shade(0.0, RUST, WHITE)
_PAST = Shade(0.0, "#ECEEED", GREY)


def calendar_sheets(facts: Facts) -> list[Sheet]:
    with speaking(facts.results.study.language):
        return [replace(sheet, language=spoken()) for sheet in _sheets(facts)]


def _sheets(facts: Facts) -> list[Sheet]:
    if not (base := facts.base) or not (bands := bands_of(base)):
        return []
    calendar = _CalendarSheet(bands, base.network.periods, base.network.start)
    page = Page(words.CALENDAR, words.CALENDAR_PURPOSE, facts.stamp, words.title_of(words.CALENDAR), calendar.widths)
    notes = {
        words.best_effort(base.run): not base.run.meets_demand,
        words.PAST_NOTE: base.network.start > 0,
        words.NONE_SHORT_AHEAD if base.network.start else words.NONE_SHORT: not base.run.unmet,
        word(words.FOLDED).format(count=period_count(calendar.step)): calendar.step > 1,
    }
    page.text(" ".join(word(note) for note, applies in notes.items() if applies), Style.NOTE)
    return [calendar.sheet(page)]


class _CalendarSheet:
    def __init__(self, bands: Sequence[Band], periods: range, start: int) -> None:
        self.bands, self.start, self.step = bands, start, math.ceil(len(periods) / MOST_COLUMNS)
        parts = periods[:start], periods[start:]
        self.spans = [part[at : at + self.step] for part in parts for at in range(0, len(part), self.step)]
        self.past_columns = math.ceil(start / self.step)
        weights = [
            (band, line) for band in bands if band.measure is not BandKind.SHARE for line in (*band.lines, *band.totals)
        ]
        peak = max(value or 0 for band, line in weights for value in self._values(band, line)[1:])
        # Six-digit amounts in kg would not fit across a page.
        in_tonnes = terms().in_tonnes or (terms().unit == "kg" and peak >= 100_000 and len(self.spans) > 12)
        self.unit = "t" if in_tonnes else terms().unit
        self.scale = KG_PER_TONNE if in_tonnes else terms().carton if terms().in_cartons else 1
        decimals = 0 if not in_tonnes or peak >= 100_000 else 1 if peak >= 10_000 else 3
        digits = f"#,##0.{'0' * decimals}".rstrip(".")
        # An amount that would round to 0 must not look like none.
        self.number_format = f'[=0]"·";[<0.5]"<1";{digits}' if not decimals else f'{digits};;"·"'
        length = len(f"{peak / self.scale:,.{decimals}f}")
        lines = [line for band in bands for line in band.lines]
        self.widths = (
            min(max(20, *(len(line.owner) for line in lines)), WIDEST_POSSIBLE),
            min(max(9, *(len(line.what) for line in lines)), WIDEST_POSSIBLE),
            length + 4,
            *[max(length + 1, 5.7 if len(self.spans) > 12 else 9)] * len(self.spans),
        )
        self.header_rows = 2 if terms().has_dates else 1

    def sheet(self, page: Page) -> Sheet:
        self._add_header(page)
        top = page.row = _HEADER_ROW + self.header_rows
        bands, breaks = self._fitted(top)
        for band in bands:
            self._add_band(page, band)
        self._add_key(page)
        sheet = page.sheet((top, _FIRST_PERIOD), _HEADER_ROW)
        return replace(sheet, page_breaks=breaks, repeated_count=self.header_rows)

    def _fitted(self, top: int) -> tuple[list[Band], tuple[int, ...]]:
        """Folds the bands to fit the pages, without splitting one. Also returns the rows at which pages start."""
        shrink = max(1.0, sum(7 * width + 5 for width in self.widths) / PAGE_WIDTH)
        room = int(PAGE_HEIGHT * shrink / ROW_PIXELS) - 2
        for most in range(room - top - 4, 1, -1):
            bands, breaks = [band.folded(most) for band in self.bands], []
            row = used = top
            for band in bands:
                height = len(band.lines) + len(band.totals) + 2
                if used + height > room:
                    breaks.append(row)
                    used = self.header_rows
                row, used = row + height, used + height
            if len(breaks) < MOST_PAGES:
                break
        return bands, tuple(breaks)

    def _values(self, band: Band, line: CalendarLine) -> list[float | None]:
        """The line's value for the periods planned, and then for each column."""
        spans = (line.values[span.start : span.stop] for span in self.spans)
        return [band.measure.over(values) for values in (line.values[self.start :], *spans)]

    def _add_header(self, page: Page) -> None:
        timeline = terms().timeline
        numbers: list[Cell] = [
            span[0] + 1 if len(span) == 1 else f"{span[0] + 1}–{span[-1] + 1}" for span in self.spans
        ]
        rows: list[list[Cell]] = [
            [None, None, words.period_word(timeline), *numbers],
            [None, None, word(words.STARTS), *(timeline.date_of(span[0]) for span in self.spans)],
        ]
        for at, row in enumerate(rows[: self.header_rows]):
            look = _BANNER._replace(size=9, bold=False) if at else _BANNER._replace(size=11)
            banner = CellBlock(_HEADER_ROW + at, 0, [row], look, DAY if at else "General", "right")
            page.blocks += self._with_past_in(look._replace(fill=GREY), banner)

    def _with_past_in(self, look: Look, block: CellBlock) -> list[CellBlock]:
        """The block, cut so that the columns before Plan from have their own look."""
        if not self.past_columns:
            return [block]
        first = _FIRST_PERIOD - block.column
        cuts = pairwise((0, first, first + self.past_columns, len(block.rows[0])))
        return [
            replace(block, column=block.column + left, rows=[row[left:right] for row in block.rows], look=own)
            for (left, right), own in zip(cuts, (block.look, look, block.look), strict=True)
        ]

    def _add_key(self, page: Page) -> None:
        """Adds the colour key above the header. Each colour spans as many columns as its label needs."""
        shades = (*(Shade(0, fill) for fill in _GREENS), *_SHARES, _SHORT, *[_PAST] * bool(self.start))
        labels = (*words.KEY_AMOUNTS, *words.KEY_SHARES, words.KEY_SHORT, *[words.KEY_PAST] * bool(self.start))
        page.blocks.append(CellBlock(_HEADER_ROW - 1, 0, [[f"{word(words.KEY)}:  "]], _BOLD, align="right"))
        column, widths = 1, [*self.widths, *[9] * 3 * len(labels)]
        for shade, label in zip(shades, map(word, labels), strict=True):
            span = next(count for count in range(1, 9) if sum(widths[column : column + count]) >= 0.85 * len(label))
            look = Look(9, shade.colour, fill=shade.fill)
            page.blocks.append(CellBlock(_HEADER_ROW - 1, column, [[label, *[None] * (span - 1)]], look))
            column += span

    def _add_band(self, page: Page, band: Band) -> None:
        is_share = band.measure is BandKind.SHARE
        scale, number_format = (1, '0%;;"·"') if is_share else (self.scale, self.number_format)
        overall = word(words.PEAK) if is_share or band.measure is BandKind.LEVEL else words.total(self.start)
        page.blocks.append(CellBlock(page.row, 0, [[word(band.title).format(unit=word(self.unit))]], _TITLE))
        page.blocks.append(CellBlock(page.row, 2, [[overall]], _TITLE._replace(size=10), align="right"))
        page.row += 1
        for lines, look in ((band.lines, _PLAIN), (band.totals, _BOLD)):
            if not lines:
                continue
            names = [[line.owner, line.what or None] for line in lines]
            rows = [[value and round(value / scale, 6) for value in self._values(band, line)] for line in lines]
            numbers = CellBlock(page.row, 2, rows, look, number_format, "right", is_ruled=True)
            page.blocks += [CellBlock(page.row, 0, names, look, is_ruled=True)]
            page.blocks += self._with_past_in(look._replace(colour=_PAST.colour, fill=_PAST.fill), numbers)
            if lines is band.lines:
                area: CellRange = numbers.area._replace(first_column=_FIRST_PERIOD + self.past_columns)
                peak = max(value or 0 for row in rows for value in row[1 + self.past_columns :])
                page.blocks.append(Shading(area, self._shades(band, peak)))
            page.row += len(lines)
        page.row += 1

    def _shades(self, band: Band, peak: float) -> tuple[Shade, ...]:
        least = NOTABLE / self.scale
        if band.measure is BandKind.SHARE:
            return _SHARES
        if band.measure is BandKind.SHORTFALL:
            return (_SHORT._replace(least=least),)
        return tuple(Shade(max(least, peak * third / 3), fill) for third, fill in enumerate(_GREENS))
