"""A report as the sheets of an .xlsx file."""

import re
from datetime import date
from io import BytesIO
from typing import Any

import xlsxwriter
from PIL import Image
from xlsxwriter.utility import xl_range_abs

from citrus_excel.chain.text.language import is_right_to_left, speaking, word
from citrus_excel.chain.text.palette import FONT, GREEN, INK, PALE_GREEN, RULE, WHITE
from citrus_excel.report.kit import document as doc
from citrus_excel.report.kit.document import Cell, Chart, Picture, Report, Sheet, Style, Table, Text
from citrus_excel.report.kit.formats import MARK, padded
from citrus_excel.report.writers.xlsx_charts import INSET, make_chart

_A4 = 9
_DAY_ZERO = date(1899, 12, 30)
_MOVE_BUT_KEEP_SIZE = 2
_LEFT_TO_RIGHT, _RIGHT_TO_LEFT = 1, 2


def add_report(book: xlsxwriter.Workbook, report: Report) -> None:
    for sheet in report.sheets:
        with speaking(sheet.language):
            _ResultSheetWriter(book, sheet).write()


class _ResultSheetWriter:
    def __init__(self, book: xlsxwriter.Workbook, sheet: Sheet) -> None:
        self.book, self.sheet = book, sheet
        self.worksheet = book.add_worksheet(sheet.name)
        self._formats: dict[tuple[tuple[str, Any], ...], Any] = {}

    def write(self) -> None:
        self._set_up_view()
        self._set_up_printing()
        for block in self.sheet.blocks:
            match block:
                case Text():
                    self._text(block)
                case Table():
                    self._table(block)
                case Chart():
                    self._chart(block)
                case Picture():
                    self._picture(block)
                case doc.CellBlock():
                    self._grid(block)
                case doc.DropDown():
                    self._drop_down(block)
                case doc.Shading():
                    self._shading(block)

    def _set_up_view(self) -> None:
        self.worksheet.hide_gridlines(2)
        if is_right_to_left():
            self.worksheet.right_to_left()
        self.worksheet.set_tab_color(self.sheet.tab_colour)
        if self.sheet.is_hidden:
            self.worksheet.hide()
        self.worksheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        for column, width in enumerate(self.sheet.widths):
            self.worksheet.set_column(column, column, width or None, options={"hidden": not width})
        for row, height in self.sheet.heights.items():
            self.worksheet.set_row_pixels(row, height)
        if any(self.sheet.freeze):
            self.worksheet.freeze_panes(*self.sheet.freeze)

    def _set_up_printing(self) -> None:
        self.worksheet.set_landscape()
        self.worksheet.set_paper(_A4)
        self.worksheet.set_margins(left=0.4, right=0.4, top=0.4, bottom=0.6)
        self.worksheet.fit_to_pages(1, 1 if self.sheet.one_page else 0)
        if self.sheet.one_page:
            self.worksheet.print_area(*self.sheet.one_page)
        self.worksheet.set_footer("&L{}&R{}".format(*doc.footers()))
        self.worksheet.set_h_pagebreaks(list(self.sheet.page_breaks[: doc.MOST_PAGE_BREAKS]))
        if self.sheet.repeated_row is not None:
            self.worksheet.repeat_rows(self.sheet.repeated_row, self.sheet.repeated_row + self.sheet.repeated_count - 1)

    def _format(self, **properties: Any) -> Any:
        key = tuple(properties.items())
        if key not in self._formats:
            # Without the sheet's own direction, a line that starts with a name in another script would run backwards.
            order = _RIGHT_TO_LEFT if is_right_to_left() else _LEFT_TO_RIGHT
            usual = {"font_name": FONT, "font_color": INK, "valign": "vcenter", "reading_order": order}
            self._formats[key] = self.book.add_format({**usual, **properties})
        return self._formats[key]

    def _cell(self, row: int, column: int, value: Cell, look: Any) -> None:
        if value is None:
            return
        if isinstance(value, date):
            self.worksheet.write_datetime(row, column, value, look)
        elif not isinstance(value, str):
            self.worksheet.write_number(row, column, value, look)
        elif value.startswith("<r>"):
            # XlsxWriter would take such a string for ready-made XML.
            self.worksheet.write_rich_string(row, column, value[0], self._format(), value[1:], look)
        else:
            self.worksheet.write_string(row, column, value, look)

    def _text(self, text: Text) -> None:
        size, colour, bold, fill, _ = doc.LOOKS[text.style]
        tile = {"bg_color": fill, "align": "center", "left": 5, "right": 5, "border_color": WHITE}
        look = self._format(
            font_size=size,
            font_color=colour,
            bold=bold,
            underline=text.style is Style.LINK,
            num_format=text.number_format,
            **(tile if fill else {"align": doc.aligned("left")}),
            **({"reading_order": _RIGHT_TO_LEFT} if text.is_right_to_left else {}),
        )
        for row, line in enumerate(text.lines, start=text.row):
            if text.style is Style.LINK:
                self.worksheet.write_url(row, text.column, f"internal:{text.links[row - text.row]}", look, line)
            else:
                self._cell(row, text.column, line, look)

    def _grid(self, grid: doc.CellBlock) -> None:
        properties: dict[str, Any] = {"num_format": grid.number_format, "align": doc.aligned(grid.align)}
        if grid.look:
            properties |= {"font_size": grid.look.size, "font_color": grid.look.colour, "bold": grid.look.bold}
            properties |= {"bg_color": grid.look.fill} if grid.look.fill else {}
        look = self._format(**properties, **({"bottom": 1, "bottom_color": RULE} if grid.is_ruled else {}))
        for row, cells in enumerate(grid.rows, start=grid.row):
            for column, cell in enumerate(cells, start=grid.column):
                if isinstance(cell, doc.Formula):
                    value = (cell.value - _DAY_ZERO).days if isinstance(cell.value, date) else cell.value
                    self.worksheet.write_formula(row, column, cell.text, look, "" if value is None else value)
                elif cell is not None:
                    self._cell(row, column, cell, look)
                elif grid.look:
                    self.worksheet.write_blank(row, column, None, look)

    def _drop_down(self, block: doc.DropDown) -> None:
        rule = {"validate": "list", "source": f"={doc.quoted(block.sheet)}{xl_range_abs(*block.choices)}"}
        self.worksheet.data_validation(block.row, block.column, block.row, block.column, rule)

    def _shading(self, block: doc.Shading) -> None:
        for shade in reversed(block.shades):  # The first rule that holds wins.
            look = self.book.add_format({"bg_color": shade.fill, "font_color": shade.colour})
            rule = {"type": "cell", "criteria": ">=", "value": shade.threshold, "format": look, "stop_if_true": True}
            self.worksheet.conditional_format(*block.area, rule)

    def _table(self, table: Table) -> None:
        headers = list(zip(table.headers, table.formats, strict=True))
        columns = [self._table_column(table, header, number_format) for header, number_format in headers]
        options = {"name": table.name, "columns": columns, "style": None, "total_row": bool(table.totals)}
        self.worksheet.add_table(*table.area, options)
        for column, (header, number_format) in enumerate(headers, start=table.column):
            wraps = self.sheet.widths[column] >= doc.WIDEST_COLUMN
            look = self._format(text_wrap=wraps, **_column_look(number_format))
            for row, value in enumerate(table.cells(header), start=table.row + 1):
                self._cell(row, column, value, look)
        self._rule_rows(table)
        if table.totals:
            self._totals(table, columns)

    def _totals(self, table: Table, columns: list[dict[str, Any]]) -> None:
        """XlsxWriter's sums leave out the table's name, without which LibreOffice fails on a header with spaces."""
        row = table.area.last_row
        for position, column in enumerate(columns, start=table.column):
            if "total_function" in column:
                header = re.sub(r"([\[\]#'@])", r"'\1", column["header"])
                formula = f"=SUBTOTAL(109,{table.name}[{header}])"
                self.worksheet.write_formula(row, position, formula, column["format"], column["total_value"])
            elif "total_string" not in column:
                self.worksheet.write_blank(row, position, None, column["format"])

    def _rule_rows(self, table: Table) -> None:
        """Draws the row borders with one conditional format, so that empty cells need not be written."""
        line = self.book.add_format({"bottom": 1, "bottom_color": RULE})
        body = table.area._replace(first_row=table.row + 1)
        self.worksheet.conditional_format(*body, {"type": "formula", "criteria": "=TRUE", "format": line})

    def _table_column(self, table: Table, header: str, number_format: str) -> dict[str, Any]:
        look = _column_look(number_format)
        banner = {"bold": True, "font_color": WHITE, "bg_color": GREEN, "text_wrap": True}
        if look["align"] == "right":
            banner["indent"] = 2  # Clear of the filter button.
        column = {"header": header, "header_format": self._format(**{**look, "num_format": doc.TEXT, **banner})}
        if table.totals:
            # The table gives this format to its totals row. The cells above it are written with their own.
            column["format"] = self._format(bold=True, bg_color=PALE_GREEN, **look)
            if header in table.totals:
                column |= {
                    "total_function": "sum",
                    "total_value": sum(each for each in table.cells(header) if isinstance(each, int | float)),
                }
            elif header == table.headers[0]:
                column["total_string"] = word("Total")
        return column

    def _chart(self, block: Chart) -> None:
        chart = make_chart(self.book, self.sheet.name, block)
        self.worksheet.insert_chart(
            block.row, block.column, chart, {"x_offset": INSET, "object_position": _MOVE_BUT_KEEP_SIZE}
        )

    def _picture(self, picture: Picture) -> None:
        with Image.open(BytesIO(picture.png)) as image:
            scales = {"x_scale": picture.width / image.width, "y_scale": picture.height / image.height}
        options = {"image_data": BytesIO(picture.png), "description": picture.description, **scales}
        self.worksheet.insert_image(picture.row, picture.column, "network.png", options)


def _column_look(number_format: str) -> dict[str, Any]:
    if number_format == doc.TEXT:
        return {"num_format": number_format, "align": doc.aligned("left")}
    if number_format == MARK:
        return {"num_format": number_format, "align": doc.aligned("left"), "font_color": GREEN}
    return {"num_format": padded(number_format), "align": "right"}
