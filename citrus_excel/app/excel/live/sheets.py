"""Adding a worksheet, and how it shows and prints. No result depends on the last two, so Excel may refuse them."""

from contextlib import ExitStack, suppress

import xlwings as xw
from PIL import ImageColor

from citrus_excel.app.excel.live.native import native
from citrus_excel.app.excel.live.ranges import grid_area, reference, rows_of
from citrus_excel.app.excel.live.undoing import with_second_try
from citrus_excel.chain.text.language import is_right_to_left, speaking
from citrus_excel.report.kit.document import MOST_PAGE_BREAKS, Sheet


def add_sheet(book: xw.Book, name: str, before: str) -> xw.Sheet:
    """The new sheet has the current language's direction, whatever this Excel's default is."""
    with suppress(Exception):
        native.ungroup_sheets(book)
    with ExitStack() as settings:
        with suppress(Exception):  # An Excel with no right-to-left language may lack the choice.
            settings.enter_context(native.adding_sheets(book.app, is_right_to_left()))
        worksheet = book.sheets.add(before=book.sheets[before])
    try:
        worksheet.name = name
    except BaseException:
        with_second_try(worksheet.delete)  # The caller cannot, as it does not know the sheet's name.
        raise
    return worksheet


def add_result_sheet(book: xw.Book, sheet: Sheet, before: str) -> None:
    """Sets once what a user may then change to their taste."""
    with speaking(sheet.language):
        worksheet = add_sheet(book, sheet.name, before)
        with suppress(Exception):
            worksheet.activate()
            worksheet.show_gridlines = False
            if any(sheet.freeze):
                native.freeze_active_sheet(book.app, *sheet.freeze)
        first = sheet.repeated_row
        with suppress(Exception):  # A PC with no printer has no page set-up.
            native.set_up_printing(worksheet, "" if first is None else f"${first + 1}:${first + sheet.repeated_count}")


def finish(book: xw.Book, sheet: Sheet) -> None:
    """Sets what follows from the sheet's contents and language, which change from one solve to the next."""
    for step in (_turn, _colour_tab, _break_pages, _fit_one_page, _show_or_hide):
        with suppress(Exception), speaking(sheet.language):
            step(book.sheets[sheet.name], sheet)


def _turn(worksheet: xw.Sheet, sheet: Sheet) -> None:
    native.set_direction(worksheet, is_right_to_left())


def _colour_tab(worksheet: xw.Sheet, sheet: Sheet) -> None:
    red, green, blue, *_ = ImageColor.getrgb(sheet.tab_colour)
    native.colour_tab(worksheet, (red, green, blue))


def _break_pages(worksheet: xw.Sheet, sheet: Sheet) -> None:
    starts = sheet.page_breaks[:MOST_PAGE_BREAKS]
    native.break_pages(worksheet, (rows_of(worksheet, row + 1, row + 1) for row in starts))


def _fit_one_page(worksheet: xw.Sheet, sheet: Sheet) -> None:
    if sheet.one_page:
        native.print_on_one_page(worksheet, reference(grid_area(sheet.one_page)))


def _show_or_hide(worksheet: xw.Sheet, sheet: Sheet) -> None:
    worksheet.visible = not sheet.is_hidden
