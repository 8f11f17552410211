"""A table of kg and period numbers in the workbook's terms: in tonnes, and with dates."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from citrus_excel.chain.fruit.commodities import SHOWN_ATTRIBUTES
from citrus_excel.chain.text.terms import terms
from citrus_excel.report.kit.document import TEXT, Cell
from citrus_excel.report.kit.formats import DATE, WEEK_NUMBER, Period, Unshown, Weight

# Each column's header and number format.
Columns = Mapping[str, str]
Rows = Sequence[Sequence[Cell]]
_OF_A_LOT = (*SHOWN_ATTRIBUTES.values(), "Grade", "Age (days)", "Life left (days)")


class _ShownColumn(NamedTuple):
    header: str
    number_format: str
    cells: Sequence[Cell]


def shown(columns: Columns, rows: Rows, is_under_another: bool = False) -> tuple[Columns, Rows]:
    """The table in the workbook's unit, with dates added.

    Date columns come last, so that the others stay where users' formulas expect them. In a chain with varieties,
    each date stands beside its period. The calendar's own week, such as W5, is hidden, so that a week has one name.
    """
    if not (terms().unit != "kg" or terms().has_dates or terms().has_varieties):
        return columns, rows
    table = [_ShownColumn(*column, [row[index] for row in rows]) for index, column in enumerate(columns.items())]
    weights = [cell for column in table if isinstance(column.number_format, Weight) for cell in column.cells]
    heaviest = max((abs(cell) for cell in weights if isinstance(cell, int | float)), default=0.0)
    kept: list[_ShownColumn] = []
    added: list[_ShownColumn] = []
    for column in _lots_beside_product(table):
        is_beside = isinstance(column.number_format, Period) and (
            column.number_format.is_beside or terms().has_varieties
        )
        if is_beside:
            kept, added = kept + added, []  # So that a departure's date comes before the arrival's.
        if isinstance(column.number_format, Period) and terms().timeline.is_weekly:
            kept.append(column._replace(number_format=WEEK_NUMBER))
        else:
            kept.append(_in_unit(column, heaviest) if isinstance(column.number_format, Weight) else column)
        if isinstance(column.number_format, Period) and terms().has_dates:
            (kept if is_beside else added).extend(_dates(column, column.number_format))
    table = kept + added
    if is_under_another:  # A column can be hidden only beyond the other table.
        table.sort(key=lambda column: isinstance(column.number_format, Unshown))
    formats = {column.header: column.number_format for column in table}
    return formats, list(zip(*(column.cells for column in table), strict=True))


def _lots_beside_product(table: list[_ShownColumn]) -> list[_ShownColumn]:
    headers = [column.header for column in table]
    if "Product" not in headers or "Variety" not in headers:
        return table
    after = headers.index("Product") + 1
    return table[:after] + sorted(table[after:], key=lambda column: column.header not in _OF_A_LOT)


def weight_format(number_format: str, heaviest_kg: float) -> str:
    """The number format for a column of weights. Tonnes get more decimals when all amounts are small."""
    decimals = 1 if heaviest_kg >= 10_000 else 3
    return number_format.replace("#,##0", f"#,##0.{'0' * decimals}") if terms().in_tonnes else str(number_format)


def _in_unit(column: _ShownColumn, heaviest: float) -> _ShownColumn:
    with (own := terms().of_column(column.header)).applied():
        cells = [own.weight(cell) if isinstance(cell, int | float) else cell for cell in column.cells]
        return _ShownColumn(own.label(column.header), weight_format(column.number_format, heaviest), cells)


def _dates(column: _ShownColumn, kind: Period) -> Iterator[_ShownColumn]:
    timeline = terms().timeline
    is_main = column.header in ("Period", "In period")
    name = column.header.removesuffix(" period").removesuffix(" in")
    day = timeline.last_date_of if kind.shows_last_day else timeline.date_of
    periods = {cell: int(cell) - 1 for cell in set(column.cells) if isinstance(cell, int | float)}
    added = ("Date", DATE, day), ("Week", Unshown(TEXT), timeline.week_of)
    for header, number_format, of in added if kind.keeps_iso_week else added[:1]:
        known: dict[Cell, Cell] = {cell: of(period) for cell, period in periods.items()}
        yield _ShownColumn(
            header if is_main else f"{name} {header.lower()}", number_format, [*map(known.get, column.cells)]
        )
