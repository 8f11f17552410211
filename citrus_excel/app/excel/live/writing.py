"""Sheets into an open workbook: all of them, or after a failure none."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count, islice

import xlwings as xw

from citrus_excel.app.excel.live import painting
from citrus_excel.app.excel.live.native import native
from citrus_excel.app.excel.live.ownership import OwnSheet, require_writable, with_tab_names
from citrus_excel.app.excel.live.ranges import grid_area
from citrus_excel.app.excel.live.refilling import HEADER_ROW, Backup, MainTable, empty, main_table
from citrus_excel.app.excel.live.sheets import add_result_sheet, add_sheet, finish
from citrus_excel.app.excel.live.undoing import with_second_try
from citrus_excel.report.kit.document import TEXT, CellBlock, Sheet, Style, Table, Text
from citrus_excel.report.kit.layout import ANCHOR_ROW, Page

_SPARE = "Citrus backup"


class RestoreError(Exception):
    """Writing failed, and so did putting the old sheets back."""


def write_sheets(book: xw.Book, sheets: Sequence[Sheet], ours: dict[str, OwnSheet]) -> list[str]:
    """Refills those that exist and adds the rest. Returns their names in the workbook."""
    old_tabs = [ours[sheet.name].tab for sheet in sheets if sheet.name in ours]
    require_writable(book, old_tabs)
    placed = with_tab_names(book, list(sheets), ours)
    with native.entering_plainly(book.app):
        _replace(book, placed, old_tabs, {own.tab for own in ours.values()})
    for sheet in placed:
        finish(book, sheet)
    return [sheet.name for sheet in placed]


def _replace(book: xw.Book, placed: list[Sheet], old_tabs: list[str], own_tabs: set[str]) -> None:
    tabs, showing = [sheet.name for sheet in placed], book.sheets.active
    first_of_the_users = next(worksheet.name for worksheet in book.sheets if worksheet.name not in own_tabs)
    spares = _spare_names(book, len(old_tabs))
    backups: dict[str, Backup] = {}
    touched: list[Backup] = []
    try:
        for tab, spare in zip(old_tabs, spares, strict=True):
            backups[tab] = Backup(book.sheets[tab], add_sheet(book, spare, before=first_of_the_users))
        for index, sheet in enumerate(placed):
            if sheet.name not in backups:
                following = next((later.name for later in placed[index:] if later.name in backups), first_of_the_users)
                add_result_sheet(book, sheet, before=following)
        # Done last, since a formula may name a sheet that was added after its own.
        for sheet in placed:
            if sheet.name in backups:
                touched.append(backups[sheet.name])
            _fill(book.sheets[sheet.name], sheet)
    except BaseException as error:
        _roll_back(book, touched, [*spares, *(tab for tab in tabs if tab not in old_tabs)], error)
        with suppress(Exception):
            showing.activate()
        raise
    # The new results are complete, so a failure from here on does not restore the old ones.
    for backup in touched:
        with_second_try(backup.delete_old_drawings)
    with_second_try(_delete_sheets, book, spares)


def emptied_sheet(worksheet: xw.Sheet, name: str, stamp: str) -> Sheet:
    """For a result sheet that the new results do not have. Deleting it would break formulas that point at it."""
    page = Page(name, "", stamp)
    page.text("The latest results have nothing for this sheet. You may delete it.", Style.NOTE)
    if table := main_table(worksheet):
        page.skip_to(table.area.top - 1)
        header = page.table(name.title().replace(" ", ""), dict.fromkeys(table.headers, TEXT), []).row
        return replace(page.sheet(repeated_row=header), is_hidden=not worksheet.visible)
    return replace(page.sheet(), is_hidden=not worksheet.visible)


def _fill(worksheet: xw.Sheet, sheet: Sheet) -> None:
    wanted, bottom = None, HEADER_ROW
    for block in sheet.blocks:
        if isinstance(block, Table):
            bottom = max(bottom, block.area.last_row + 1)
            if (block.row, block.column) == (sheet.repeated_row or ANCHOR_ROW, 0) and not block.totals:
                wanted = MainTable(block.name, grid_area(block.area), block.headers)
        elif isinstance(block, CellBlock):
            bottom = max(bottom, block.area.last_row + 1)
        else:
            bottom = max(bottom, block.row + (len(block.lines) if isinstance(block, Text) else 1))
    empty(worksheet, bottom, wanted)
    painting.paint(worksheet, sheet)


def _spare_names(book: xw.Book, how_many: int) -> list[str]:
    taken = {name.casefold() for name in native.tab_names(book)}
    names = (f"{_SPARE} {number}" for number in count(1))
    return list(islice((name for name in names if name.casefold() not in taken), how_many))


def _roll_back(book: xw.Book, touched: Iterable[Backup], added: list[str], cause: BaseException) -> None:
    try:
        for backup in touched:
            with_second_try(backup.restore)
    except Exception as error:
        raise RestoreError(
            f'{str(cause).rstrip(".")}. The result sheets are incomplete; the earlier ones are on the "{_SPARE}" sheets'
        ) from error
    with suppress(Exception):  # The first failure is the one to report.
        with_second_try(_delete_sheets, book, added)


def _delete_sheets(book: xw.Book, tabs: list[str]) -> None:
    for name in [worksheet.name for worksheet in book.sheets]:
        if name in tabs:
            book.sheets[name].delete()
