"""Stacks blocks down a sheet, fits its columns, and keeps each section on one printed page."""

import math
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import pandas as pd

from citrus_excel.report.document import (
    LOOKS,
    ROW_PIXELS,
    TEXT,
    WIDEST_COLUMN,
    Area,
    Block,
    Cell,
    Chart,
    ChartKind,
    Picture,
    Sheet,
    Style,
    Table,
    Text,
)
from citrus_excel.report.formats import shown_length

# A sheet's main table has its header in row 6, so that users' formulas find it after every solve.
ANCHOR_ROW = 5
EXCEL_ROWS = 1_048_576
LINE_CHARACTERS = 160
DEFAULT_WIDTH = 12.0
TALLEST_ROW = 540  # Pixels: about the most that Excel allows.
FILTER_BUTTON = 3.5
# The printable part of a landscape A4 page, in pixels.
PAGE_WIDTH, PAGE_HEIGHT = 1040, 690

# Each column's header and number format.
Columns = Mapping[str, str]
Rows = Sequence[Sequence[Cell]]


class Page:
    """A sheet being built. `row` is the first free row; each method adds a block there and moves on."""

    def __init__(self, name: str, purpose: str, stamp: str, title: str = "", widths: Sequence[float] = ()) -> None:
        self.name, self.purpose = name, purpose
        self.blocks: list[Block] = [Text(0, 0, (title or name,), Style.TITLE), Text(1, 0, (stamp,), Style.NOTE)]
        self.row = 2
        self._widths = dict(enumerate(widths))
        self._sections = [0]

    def text(self, sentences: str | Iterable[str], style: Style = Style.BODY, bullet: str = "") -> None:
        wrapper = textwrap.TextWrapper(
            LINE_CHARACTERS, initial_indent=bullet, subsequent_indent="  " * len(bullet), break_on_hyphens=False
        )
        paragraphs = [sentences] if isinstance(sentences, str) else sentences
        lines = tuple(line for paragraph in paragraphs for line in wrapper.wrap(paragraph))
        if lines:
            self.blocks.append(Text(self.row, 0, lines, style))
            self.row += len(lines)

    def skip_to(self, row: int) -> None:
        self.row = max(self.row, row)

    def heading(self, text: str, style: Style = Style.HEADING) -> None:
        """Starts a section, after a blank row."""
        self.row += 1
        self._sections.append(self.row)
        self.text(text, style)

    def kpi(self, column: int, label: str, value: Cell, number_format: str = TEXT) -> None:
        """A headline figure in the next two rows. Stays in the row, so that others can stand beside it."""
        self.blocks.append(Text(self.row, column, (label,), Style.KPI_LABEL))
        self.blocks.append(Text(self.row + 1, column, (value,), Style.KPI, number_format))
        # Its letters are twice the usual width.
        self._widen(column, 2 * _length(value, number_format) + 2)

    def table(self, name: str, columns: Columns, rows: Rows, totals: Sequence[str] = ()) -> Table:
        frame = pd.DataFrame(list(rows), columns=list(columns))
        table = Table(self.row, 0, f"Citrus{name}", frame, tuple(columns.values()), tuple(totals if rows else ()))
        for index, (header, number_format) in enumerate(columns.items()):
            self._widen(index, _fitted_width(table, header, number_format))
        self.blocks.append(table)
        self.row = table.area.last_row + 1
        return table

    def chart_beside(self, table: Table, title: str, kind: ChartKind, width: int, rows: int) -> None:
        """A chart of the whole table to its right, with its title level with the table's heading."""
        column = table.area.last_column + 1
        self.blocks.append(Text(table.row - 1, column, (f"  {title}",), Style.HEADING))
        self._chart(table, table.row, column, kind, width, rows)

    def chart_below(self, table: Table, title: str, kind: ChartKind, width: int, rows: int) -> None:
        self.heading(title)
        self._chart(table, self.row, 0, kind, width, rows)

    def picture(self, png: bytes, width: int, height: int, description: str) -> None:
        self.blocks.append(Picture(self.row, 0, png, width, height, description))
        self.row += math.ceil(height / ROW_PIXELS)

    def sheet(self, freeze: tuple[int, int] = (0, 0), repeated_row: int | None = None) -> Sheet:
        widths = tuple(self._widths.get(index, DEFAULT_WIDTH) for index in range(max(self._widths, default=0) + 1))
        heights: dict[int, int] = {}
        for row, height in (need for block in self.blocks for need in _tall_rows(block, widths)):
            heights[row] = max(height, heights.get(row, 0))
        breaks = self._breaks(widths, heights)
        return Sheet(self.name, self.purpose, widths, heights, tuple(self.blocks), freeze, repeated_row, breaks)

    def _chart(self, table: Table, row: int, column: int, kind: ChartKind, width: int, rows: int) -> None:
        source = Area(table.row, table.column, table.row + len(table.frame), table.area.last_column)
        # A dash for zero suits a cell, but not an axis.
        number_format = table.formats[1].split(";")[0]
        self.blocks.append(Chart(row, column, kind, source, width, rows * ROW_PIXELS, number_format))
        self.skip_to(row + rows)

    def _widen(self, column: int, width: float) -> None:
        self._widths[column] = max(self._widths.get(column, 0), width)

    def _breaks(self, widths: Sequence[float], heights: Mapping[int, int]) -> tuple[int, ...]:
        """Before each section that would run over the foot of a page that it does not start."""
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
    """The page with one table at the anchor, continued on further sheets if Excel has too few rows for it."""
    page.skip_to(ANCHOR_ROW)
    header, opening = page.row, list(page.blocks)
    room = EXCEL_ROWS - header - 1
    sheets = []
    for part, start in enumerate(range(0, max(len(rows), 1), room), start=1):
        suffix = str(part) if part > 1 else ""
        page.blocks, page.row = list(opening), header
        page.table(page.name.title().replace(" ", "") + suffix, columns, rows[start : start + room])
        sheet = page.sheet(freeze=(header + 1, frozen_columns), repeated_row=header)
        if suffix:
            name = f"{page.name} ({part})"
            blocks = (Text(0, 0, (name,), Style.TITLE), *sheet.blocks[1:])
            sheet = replace(sheet, name=name, purpose=f"{page.name}, continued.", blocks=blocks)
        sheets.append(sheet)
    return sheets


def _length(value: Cell, number_format: str) -> float:
    if value is None:
        return 0
    if isinstance(value, str):
        return len(value) + 0.3 * sum(map(str.isupper, value)) + sum(letter >= "\u2e80" for letter in value)
    return shown_length(value, number_format)


def _fitted_width(table: Table, header: str, number_format: str) -> float:
    distinct = set(table.cells(header))
    words = [value for value in distinct if isinstance(value, str)]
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
        for header, width in zip(block.frame.columns, widths[block.column :], strict=False):
            if width >= WIDEST_COLUMN:
                cells = block.cells(header)
                lines = {cell: len(textwrap.wrap(cell, int(width))) for cell in set(cells) if isinstance(cell, str)}
                for row, cell in enumerate(cells, start=block.row + 1):
                    if isinstance(cell, str) and lines[cell] > 1:
                        yield row, min(lines[cell] * ROW_PIXELS, TALLEST_ROW)
