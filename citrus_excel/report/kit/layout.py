"""Stacks blocks down a sheet, fits its columns, and keeps each section on one printed page."""

import math
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from itertools import cycle, islice, pairwise
from typing import NamedTuple

from citrus_excel.chain.text.language import is_right_to_left, say
from citrus_excel.chain.text.terms import terms
from citrus_excel.report.kit.document import (
    LOOKS,
    ROW_PIXELS,
    SERIES_COLOURS,
    TEXT,
    WIDEST_COLUMN,
    Block,
    Cell,
    CellBlock,
    CellRange,
    Chart,
    ChartKind,
    Picture,
    Shading,
    Sheet,
    Style,
    Table,
    Text,
)
from citrus_excel.report.kit.formats import DAY, MARK, Unshown, shown_length
from citrus_excel.report.kit.showing import Columns, Rows, shown

# A sheet's main table has its header in row 6, so that users' formulas find it after every solve.
ANCHOR_ROW = 5
EXCEL_ROWS = 1_048_576
LINE_CHARACTERS = 160
BULLET = "•  "
DEFAULT_WIDTH = 12.0
TALLEST_ROW = 540  # Pixels: about the most that Excel allows.
FILTER_BUTTON = 3.5
# The printable part of a landscape A4 page, in pixels.
PAGE_WIDTH, PAGE_HEIGHT = 1040, 690

__all__ = ["ANCHOR_ROW", "BULLET", "Columns", "Page", "Plot", "Rows", "table_sheets"]


class Plot(NamedTuple):
    """What to draw from a table: the `columns` from its categories to its last series, or else all of them."""

    title: str
    kind: ChartKind
    columns: range | None = None
    colours: Sequence[str] = SERIES_COLOURS


class Page:
    """A sheet being built. `row` is the first free row; each method adds a block there and moves on."""

    def __init__(self, name: str, purpose: str, stamp: str, title: str = "", widths: Sequence[float] = ()) -> None:
        self.name, self.purpose = name, purpose
        self.blocks: list[Block] = [Text(0, 0, (title or name,), Style.TITLE), Text(1, 0, (stamp,), Style.NOTE)]
        self.row = 2
        self.headline = ""
        self.line_characters = LINE_CHARACTERS
        self._widths = dict(enumerate(widths))
        self._sections = [0]
        self._unshown: set[tuple[int, int]] = set()  # By a table's row, and the column.

    def text(
        self, sentences: str | Iterable[str], style: Style = Style.BODY, bullet: str = "", most_lines: int | None = None
    ) -> None:
        """Beyond `most_lines`, the last sentences are left out whole."""
        wrapper = textwrap.TextWrapper(
            self.line_characters, initial_indent=bullet, subsequent_indent="  " * len(bullet), break_on_hyphens=False
        )
        paragraphs = [*filter(None, map(wrapper.wrap, [sentences] if isinstance(sentences, str) else sentences))]
        left_out = 0
        while most_lines and paragraphs[1:] and sum(map(len, paragraphs)) + bool(left_out) > most_lines:
            paragraphs, left_out = paragraphs[:-1], left_out + 1
        lines = tuple(line for paragraph in paragraphs for line in paragraph)
        lines += (say("And {count:,} more.", count=left_out),) if left_out else ()
        if lines:
            self.blocks.append(Text(self.row, 0, lines, style, is_right_to_left=is_right_to_left()))
            self.row += len(lines)

    def skip_to(self, row: int) -> None:
        self.row = max(self.row, row)

    def heading(self, text: str, style: Style = Style.HEADING) -> None:
        """Starts a section, after a blank row."""
        self.row += 1
        self._sections.append(self.row)
        self.text(text, style)

    def kpi(self, column: int, label: str, value: Cell, number_format: str = TEXT, style: Style = Style.KPI) -> None:
        """A headline figure in the next two rows. Stays in the row, so that others can stand beside it."""
        self.blocks.append(Text(self.row, column, (label,), Style.KPI_LABEL))
        self.blocks.append(Text(self.row + 1, column, (value,), style, number_format))
        self._widen(column, LOOKS[style].size / 10 * _length(value, number_format) + 2)

    def table(self, name: str, columns: Columns, rows: Rows, totals: Sequence[str] = ()) -> Table:
        """Adds a table. The rows hold kg and period numbers, which are shown in the workbook's unit and dates."""
        columns, rows = shown(columns, rows, any(isinstance(block, Table) for block in self.blocks))
        cells = zip(*rows, strict=True) if rows else [()] * len(columns)
        by_header = {header: list(each) for header, each in zip(columns, cells, strict=True)}
        summed = tuple(map(terms().label, totals if rows else ()))
        table = Table(self.row, 0, f"Citrus{name}", by_header, tuple(map(str, columns.values())), summed)
        self._date_period_columns(columns)
        for index, (header, number_format) in enumerate(columns.items()):
            self._widen(index, _fitted_width(table, header, number_format))
            if isinstance(number_format, Unshown) or (rows and number_format != MARK and not any(table.cells(header))):
                self._unshown.add((table.row, index))
        self.blocks.append(table)
        self.row = table.area.last_row + 1
        return table

    def chart_beside(self, table: Table, plot: Plot, width: int, rows: int) -> None:
        """Adds a chart to the right of a table, with its title level with the table's heading."""
        column = table.area.last_column + 1
        self.blocks.append(Text(table.row - 1, column, (f"  {terms().label(plot.title)}",), Style.HEADING))
        self._chart(table, plot, table.row, column, width, rows)

    def chart_below(self, table: Table, plot: Plot, width: int, rows: int) -> None:
        self.heading(terms().label(plot.title))
        self._chart(table, plot, self.row, 0, width, rows)

    def chart_at(self, table: Table, plot: Plot, corner: tuple[int, int], width: int, rows: int) -> None:
        """Adds a chart in space that was left for it. Its title goes at `corner`, a row and a column."""
        row, column = corner
        self.blocks.append(Text(row, column, (terms().label(plot.title),), Style.HEADING))
        self._chart(table, plot, row + 1, column, width, rows)

    def picture(self, png: bytes, width: int, height: int, description: str) -> None:
        self.blocks.append(Picture(self.row, 0, png, width, height, description))
        self.row += math.ceil(height / ROW_PIXELS)

    def sheet(self, freeze: tuple[int, int] = (0, 0), repeated_row: int | None = None) -> Sheet:
        widths = tuple(self._widths.get(index, DEFAULT_WIDTH) for index in range(max(self._widths, default=0) + 1))
        widths = tuple(0.0 if self._says_nothing(index) else width for index, width in enumerate(widths))
        heights: dict[int, int] = {}
        for row, height in (need for block in self.blocks for need in _tall_rows(block, widths)):
            heights[row] = max(height, heights.get(row, 0))
        breaks = self._breaks(widths, heights)
        blocks = tuple(self.blocks)
        return Sheet(self.name, self.purpose, widths, heights, blocks, freeze, repeated_row, breaks, self.headline)

    def _says_nothing(self, column: int) -> bool:
        """Such a column is hidden and not removed, so that users' formulas still find it."""
        if not any(each == column for _, each in self._unshown):
            return False
        for block in self.blocks:
            if isinstance(block, Table):
                is_needed = column <= block.area.last_column and (block.row, column) not in self._unshown
            elif isinstance(block, Chart):
                is_needed = block.column == column or block.source.first_column <= column <= block.source.last_column
            elif isinstance(block, CellBlock | Shading):
                is_needed = block.area.first_column <= column <= block.area.last_column
            else:
                is_needed = block.column == column
            if is_needed:
                return False
        return True

    def _chart(self, table: Table, plot: Plot, row: int, column: int, width: int, rows: int) -> None:
        first, *series = plot.columns or range(len(table.formats))
        source = CellRange(table.row, table.column + first, table.row + table.length, table.column + series[-1])
        # A dash for zero suits a cell, but not an axis.
        x_format, number_format = (table.formats[index].split(";")[0] for index in (first, series[0]))
        from_zero = not any(
            isinstance(each, int | float) and each < 0 for at in series for each in table.cells(table.headers[at])
        )
        colours = tuple(islice(cycle(plot.colours), len(series)))
        chart = Chart(row, column, plot.kind, source, width, rows * ROW_PIXELS, number_format, from_zero, colours)
        if plot.kind is ChartKind.SCATTER:
            titles = table.headers[first], table.headers[series[0]]
            chart = replace(chart, from_zero=False, axis_titles=titles, x_format=x_format)
        self.blocks.append(chart)
        self.skip_to(row + rows)

    def _date_period_columns(self, columns: Columns) -> None:
        """Puts the date above each column of marks that is headed by a period's number."""
        timeline = terms().timeline
        used = max(block.row + len(block.lines) for block in self.blocks if isinstance(block, Text))
        for column, (header, number_format) in enumerate(columns.items()):
            if (
                number_format == MARK
                and header.isdigit()
                and (day := timeline.date_of(int(header) - 1))
                and self.row > used
            ):
                self.blocks.append(Text(self.row - 1, column, (day,), Style.NOTE, DAY))
                self._widen(column, 7)

    def _widen(self, column: int, width: float) -> None:
        self._widths[column] = max(self._widths.get(column, 0), width)

    def _breaks(self, widths: Sequence[float], heights: Mapping[int, int]) -> tuple[int, ...]:
        """The page breaks: one before each section that starts mid-page and would run over the foot of the page."""
        room = PAGE_HEIGHT * max(1, sum(7 * width + 5 for width in widths) / PAGE_WIDTH)
        breaks, used = [], 0
        for start, end in pairwise([*self._sections, self.row]):
            height = sum(heights.get(row, ROW_PIXELS) for row in range(start, end))
            if used and used + height > room:
                breaks.append(start)
                used = 0
            used += height
        return tuple(breaks)


def table_sheets(page: Page, columns: Columns, rows: Rows, frozen_columns: int = 0) -> list[Sheet]:
    """The page with a table at the anchor or under an overview, continued on further sheets if it is too long."""
    page.skip_to(ANCHOR_ROW)
    header = page.row
    notes = [block for block in page.blocks[1:] if isinstance(block, Text) and block.style is Style.NOTE]
    # Freezing a header that lies under an overview would leave no room to scroll.
    freeze = (header + 1, frozen_columns) if header == ANCHOR_ROW else (0, 0)
    room, name, sheets = EXCEL_ROWS - header - 1, page.name.title().replace(" ", ""), []
    for part, start in enumerate(range(0, max(len(rows), 1), room), start=1):
        if part == 1:
            page.table(name, columns, rows[:room])
            sheets.append(page.sheet(freeze, repeated_row=header))
        else:
            title = f"{page.name} ({part})"
            page.blocks, page.row = [Text(0, 0, (title,), Style.TITLE), *notes], header
            page.table(f"{name}{part}", columns, rows[start : start + room])
            sheet = page.sheet(freeze, repeated_row=header)
            sheets.append(replace(sheet, name=title, purpose=f"{page.name}, continued.", headline=""))
    return sheets


def _length(value: Cell, number_format: str) -> float:
    if value is None:
        return 0
    if isinstance(value, str):
        return len(value) + 0.3 * sum(map(str.isupper, value)) + sum(letter >= "\u2e80" for letter in value)
    if isinstance(value, date):
        return len(number_format) + 1
    return shown_length(value, number_format)


def _fitted_width(table: Table, header: str, number_format: str) -> float:
    distinct = set(table.cells(header))
    words = [value for value in distinct if isinstance(value, str | date)]
    numbers = [value for value in distinct if isinstance(value, int | float)]
    if header in table.totals:
        numbers.append(sum(numbers))
    samples: list[Cell] = [*words, min(numbers, default=None), max(numbers, default=None)]
    content = max(_length(value, number_format) for value in samples) + (1.5 if number_format == TEXT else 3)
    # A header may take two lines.
    parts = header.split()
    two_lines = min(max(len(" ".join(parts[:cut])), len(" ".join(parts[cut:]))) for cut in range(len(parts)))
    return round(max(min(content, WIDEST_COLUMN), two_lines + FILTER_BUTTON + 1), 1)


def _tall_rows(block: Block, widths: Sequence[float]) -> Iterator[tuple[int, int]]:
    """The rows in which a block needs more than the usual height, and the pixels that it needs."""
    if isinstance(block, Text) and (height := LOOKS[block.style].height) > ROW_PIXELS:
        yield from ((block.row + line, height) for line in range(len(block.lines)))
    if isinstance(block, Table):
        yield block.row, 2 * ROW_PIXELS
        for header, width in zip(block.headers, widths[block.column :], strict=False):
            if width >= WIDEST_COLUMN:
                cells = block.cells(header)
                lines = {cell: len(textwrap.wrap(cell, int(width))) for cell in set(cells) if isinstance(cell, str)}
                for row, cell in enumerate(cells, start=block.row + 1):
                    if isinstance(cell, str) and lines[cell] > 1:
                        yield row, min(lines[cell] * ROW_PIXELS, TALLEST_ROW)
