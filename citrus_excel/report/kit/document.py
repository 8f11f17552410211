"""A report as data: sheets of positioned blocks that any writer can copy out. Rows and columns count from 0."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from enum import Enum, auto
from typing import Literal, NamedTuple

from citrus_excel.chain.text.language import ENGLISH, is_right_to_left, word
from citrus_excel.chain.text.palette import GREEN, GREY, INK, LIGHT_GREEN, MID_GREY, ORANGE, PALE_GREEN, RUST, WHITE
from citrus_excel.chain.text.problems import CellRef
from citrus_excel.chain.version import VERSION

SERIES_COLOURS = (GREEN, ORANGE, LIGHT_GREEN, "#F6C453", "#3E7CA6", RUST, MID_GREY)
ROW_PIXELS = 20
MARKER_POINTS = 8
BAR_GAP = 45  # Between bars, in percent of a bar's width.
MOST_PAGE_BREAKS = 1023
WIDEST_COLUMN = 46.0  # A table's text wraps in a column this wide, and fits on one line in any other.
# The number format of a column or line of text. Its values are never read as formulas, links or numbers.
TEXT = "@"

Cell = str | float | date | None


class Look(NamedTuple):
    size: int
    colour: str
    bold: bool = False
    fill: str | None = None
    height: int = ROW_PIXELS


class Style(Enum):
    TITLE = auto()
    HEADING = auto()
    STRONG = auto()
    BODY = auto()
    NOTE = auto()
    WARNING = auto()
    KPI_LABEL = auto()
    KPI = auto()
    KPI_WORDS = auto()  # A headline that is a phrase, in smaller letters.
    FRONT_GROUP = auto()  # These head the groups of the index, in the colours of their tabs.
    ANALYSIS_GROUP = auto()
    RISK_GROUP = auto()
    PLAN_GROUP = auto()
    MONEY_GROUP = auto()
    LINK = auto()  # Each line is the name of a sheet, and leads to it.


LOOKS = {
    Style.TITLE: Look(18, GREEN, bold=True, height=34),
    Style.HEADING: Look(13, GREEN, bold=True, height=26),
    Style.STRONG: Look(11, INK, bold=True),
    Style.BODY: Look(11, INK),
    Style.NOTE: Look(10, GREY),
    Style.WARNING: Look(11, RUST),
    Style.KPI_LABEL: Look(11, WHITE, bold=True, fill=GREEN, height=24),
    Style.KPI: Look(20, GREEN, bold=True, fill=PALE_GREEN, height=48),
    Style.KPI_WORDS: Look(12, GREEN, bold=True, fill=PALE_GREEN, height=48),
    Style.FRONT_GROUP: Look(11, WHITE, bold=True, fill=GREEN),
    Style.ANALYSIS_GROUP: Look(11, WHITE, bold=True, fill="#6B4C9A"),
    Style.RISK_GROUP: Look(11, WHITE, bold=True, fill=RUST),
    Style.PLAN_GROUP: Look(11, WHITE, bold=True, fill="#2F6690"),
    Style.MONEY_GROUP: Look(11, INK, bold=True, fill="#F6C453"),
    Style.LINK: Look(11, GREEN, bold=True),
}


class CellRange(NamedTuple):
    """A range of cells, both corners included."""

    first_row: int
    first_column: int
    last_row: int
    last_column: int


@dataclass(frozen=True)
class Text:
    """Lines in consecutive rows. They are already wrapped, and spill over the empty cells to their right."""

    row: int
    column: int
    lines: tuple[Cell, ...]
    style: Style
    number_format: str = TEXT
    cells: tuple[CellRef, ...] = ()  # Where each line of links leads, if not to the sheet that it names.
    # May differ from the sheet's direction, as with Arabic warnings among English results.
    is_right_to_left: bool = False

    @property
    def links(self) -> list[str | None]:
        """For each line, a reference such as 'By period'!B4, or None if it leads nowhere."""
        refs = self.cells or [CellRef(str(line)) for line in self.lines]
        return [sheet and "'{}'!{}".format(sheet.replace("'", "''"), cell or "A1") for sheet, cell in refs]


@dataclass(frozen=True, eq=False)
class Table:
    """An Excel table with a filter, with its header at `row`. `totals` names the columns summed in a last row."""

    row: int
    column: int
    name: str
    columns: Mapping[str, list[Cell]]
    formats: tuple[str, ...]
    totals: tuple[str, ...] = ()

    @property
    def area(self) -> CellRange:
        # Excel wants a row under the header even when there is no data.
        height = max(self.length, 1) + bool(self.totals)
        return CellRange(self.row, self.column, self.row + height, self.column + len(self.formats) - 1)

    @property
    def headers(self) -> list[str]:
        return list(self.columns)

    @property
    def length(self) -> int:
        return len(next(iter(self.columns.values())))

    def cells(self, header: str) -> list[Cell]:
        return self.columns[header]


class ChartKind(Enum):
    BAR = auto()
    STACKED_BAR = auto()
    TORNADO = auto()  # Bars that share a line, to either side of 0.
    WATERFALL = auto()  # Stacked bars with no scale, which float on a first series in white.
    COLUMN = auto()
    STACKED_COLUMN = auto()
    SCATTER = auto()  # Points joined by lines.

    @property
    def is_horizontal(self) -> bool:
        return self in (ChartKind.BAR, ChartKind.STACKED_BAR, ChartKind.TORNADO, ChartKind.WATERFALL)


@dataclass(frozen=True)
class Chart:
    """`source` has a header row, categories or x values in its first column and a series in each other.

    Sizes are pixels. Bars that are never negative are drawn `from_zero`: left alone, Excel starts them near the least
    and so magnifies differences. Only a scatter chart has `axis_titles`, for x and y, and an `x_format`.
    """

    row: int
    column: int
    kind: ChartKind
    source: CellRange
    width: int
    height: int
    number_format: str
    from_zero: bool
    colours: tuple[str, ...]
    axis_titles: tuple[str, str] | None = None
    x_format: str = TEXT

    @property
    def has_legend(self) -> bool:
        return len(self.colours) > 1 and self.kind is not ChartKind.WATERFALL


@dataclass(frozen=True)
class Picture:
    """Shown at `width` by `height` pixels, which is fewer than the PNG has, so that it prints sharply."""

    row: int
    column: int
    png: bytes
    width: int
    height: int
    description: str


class Formula(NamedTuple):
    """`value` is shown until it is calculated. `text` holds none of a user's words, and names sheets by `quoted`."""

    text: str
    value: Cell


def quoted(sheet: str) -> str:
    """As a formula names it before a range."""
    return "'{}'!".format(sheet.replace("'", "''"))


@dataclass(frozen=True)
class CellBlock:
    """Rows of equal length, of values and formulas that all look the same."""

    row: int
    column: int
    rows: Sequence[Sequence[Cell | Formula]]
    look: Look | None = None
    number_format: str = "General"
    align: Literal["left", "center", "right"] = "left"
    is_ruled: bool = False

    @property
    def area(self) -> CellRange:
        return CellRange(self.row, self.column, self.row + len(self.rows) - 1, self.column + len(self.rows[0]) - 1)


@dataclass(frozen=True)
class DropDown:
    """Offers in a cell the `choices` that are on another sheet."""

    row: int
    column: int
    sheet: str
    choices: CellRange


class Shade(NamedTuple):
    least: float
    fill: str
    colour: str = INK

    @property
    def threshold(self) -> str:
        """With no decimal mark, since an open Excel reads a rule in its user's language."""
        return f"={round(self.least * 1_000_000)}/1000000"


@dataclass(frozen=True)
class Shading:
    """Conditional formats: a number takes the last of the rising `shades` that it reaches."""

    area: CellRange
    shades: tuple[Shade, ...]

    row = property(lambda self: self.area.first_row)


Block = Text | Table | Chart | Picture | CellBlock | DropDown | Shading


@dataclass(frozen=True)
class Sheet:
    """Prints in landscape, one page wide. `widths` are in characters.

    `heights` are the pixels of the rows that need more than `ROW_PIXELS`. A writer that can autofit rows may do that.

    `freeze` counts the rows and columns that stay in view, `repeated_row` heads each printed page, and a new page
    starts at each row of `page_breaks`. `purpose` is the sheet's line in the guide on Findings, and `headline` a
    sentence for the findings there. A column whose width is 0 is hidden.
    """

    name: str
    purpose: str
    widths: tuple[float, ...]
    heights: Mapping[int, int]
    blocks: tuple[Block, ...]
    freeze: tuple[int, int] = (0, 0)
    repeated_row: int | None = None
    page_breaks: tuple[int, ...] = ()
    headline: str = ""
    is_hidden: bool = False
    tab_colour: str = ORANGE
    one_page: CellRange | None = None  # All that is printed, shrunk to fit a page.
    repeated_count: int = 1  # How many rows head each page, from `repeated_row`.
    language: str = ENGLISH  # The writer uses this language, and mirrors the sheet if it runs from right to left.


@dataclass(frozen=True)
class Report:
    """The first sheet is the one to show."""

    sheets: tuple[Sheet, ...]


class Stamp(NamedTuple):
    computed: datetime
    fingerprint: str


_STAMP = re.compile(r"citrus-excel · computed (.+) · inputs (\w+)(?: · version \S+)?")  # 0.1.0 gave no version.
_STAMP_TIME = "%Y-%m-%d %H:%M"


def footers() -> tuple[str, str]:
    """The left and the right footer."""
    name, page = "&9&A", "&9" + word("Page &P of &N")
    return (page, name) if is_right_to_left() else (name, page)


def aligned(align: Literal["left", "center", "right"]) -> Literal["left", "center", "right"]:
    """The alignment in the sheet's direction. In a block, "left" means the side where a line starts."""
    return "right" if align == "left" and is_right_to_left() else align


def make_stamp(computed: datetime, fingerprint: str) -> str:
    """The text of A2, which tells a result sheet from a sheet of the user's."""
    return f"citrus-excel · computed {computed.strftime(_STAMP_TIME)} · inputs {fingerprint} · version {VERSION}"


def parse_stamp(cell: object) -> Stamp | None:
    """What a stamp says, or None if the cell holds anything else."""
    match = _STAMP.fullmatch(cell) if isinstance(cell, str) else None
    try:
        return Stamp(datetime.strptime(match[1], _STAMP_TIME), match[2]) if match else None
    except ValueError:
        return None
