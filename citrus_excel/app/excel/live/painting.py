"""One sheet of a report onto an emptied worksheet, in calls that each cover a whole range."""

from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import xlwings as xw

from citrus_excel.app.excel.live import grids
from citrus_excel.app.excel.live.native import native
from citrus_excel.app.excel.live.ranges import as_typed, cells_of, clipped, grid_area, put_values, rows_of
from citrus_excel.chain.text.language import is_right_to_left, say, speaking, word
from citrus_excel.chain.text.palette import FONT, GREEN, INK, ORANGE, PALE_GREEN, RULE, WHITE
from citrus_excel.report.kit import document as doc
from citrus_excel.report.kit.document import Chart, ChartKind, Picture, Sheet, Style, Table, Text
from citrus_excel.report.kit.formats import MARK, padded
from citrus_excel.workbook.cells.grid import Area, address

POINTS_PER_PIXEL = 0.75
_CHART_INSET = 6
_LONGEST_IN_FORMULA = _LONGEST_TITLE = _WIDEST_COLUMN = 255
_TALLEST_ROW_POINTS = 409
_CHART_TYPES = {
    ChartKind.BAR: "bar_clustered",
    ChartKind.STACKED_BAR: "bar_stacked",
    ChartKind.TORNADO: "bar_clustered",
    ChartKind.WATERFALL: "bar_stacked",
    ChartKind.COLUMN: "column_clustered",
    ChartKind.STACKED_COLUMN: "column_stacked",
    ChartKind.SCATTER: "xy_scatter_lines",
}


def paint(worksheet: xw.Sheet, sheet: Sheet) -> None:
    with speaking(sheet.language):
        _paint(worksheet, sheet)


def _paint(worksheet: xw.Sheet, sheet: Sheet) -> None:
    # Sizes first: charts and pictures are placed by where their cells then are.
    _set_sizes(worksheet, sheet)
    for block in sheet.blocks:
        if isinstance(block, Text) and block.lines:
            _text(worksheet, block)
        elif isinstance(block, Table):
            _table(worksheet, sheet, block)
        elif isinstance(block, doc.CellBlock):
            grids.paint_grid(worksheet, block)
        elif isinstance(block, doc.DropDown):
            grids.add_drop_down(worksheet, block)
        elif isinstance(block, doc.Shading):
            grids.add_shading(worksheet, block)
    for block in sheet.blocks:
        if isinstance(block, Chart):
            _chart(worksheet, block)
        elif isinstance(block, Picture):
            try:
                _picture(worksheet, block)
            except PermissionError:  # xlwings copies it into Excel's own folder, which macOS may guard.
                note = say("The picture is left out, as this computer did not let Citrus give it to Excel.")
                put_values(worksheet, block.row + 1, block.column + 1, [[note]])


def _set_sizes(worksheet: xw.Sheet, sheet: Sheet) -> None:
    for column, width in enumerate(sheet.widths, start=1):
        worksheet.range(address(1, column)).column_width = min(width, _WIDEST_COLUMN)
    tables = [block for block in sheet.blocks if isinstance(block, Table)]
    for row, pixels in sheet.heights.items():
        # Rows of data are fitted together, once they are filled.
        if not any(table.row < row <= table.area.last_row for table in tables):
            rows_of(worksheet, row + 1, row + 1).row_height = min(pixels * POINTS_PER_PIXEL, _TALLEST_ROW_POINTS)


def _set_font(cells: xw.Range, size: int, colour: str, bold: bool = False) -> None:
    font = cells.font
    font.name, font.size, font.color, font.bold = FONT, size, colour, bold
    cells.vertical_alignment = "center"


def _text(worksheet: xw.Sheet, text: Text) -> None:
    cells = cells_of(worksheet, Area(text.row + 1, text.column + 1, text.row + len(text.lines), text.column + 1))
    if text.style is Style.LINK:
        links = zip(text.lines, text.links, strict=True)
        native.set_formulas(cells, [[_link(str(line or ""), link)] for line, link in links])
    else:
        put_values(worksheet, text.row + 1, text.column + 1, ([line] for line in text.lines))
    size, colour, bold, fill, _ = doc.LOOKS[text.style]
    _set_font(cells, size, colour, bold)
    if text.number_format != doc.TEXT:
        native.set_number_format(cells, text.number_format)
    cells.horizontal_alignment = "center" if fill else doc.aligned("left")
    _set_reading_order(cells, text.is_right_to_left or is_right_to_left())
    if fill:
        cells.color = fill
        cells.borders.set(["edge_left", "edge_right"], line_style="continuous", weight="thick", color=WHITE)


def _set_reading_order(cells: xw.Range, is_reversed: bool) -> None:
    """Excel goes by the first letter, so a sentence that starts with a name in another script would run backwards."""
    with suppress(Exception):
        native.set_reading_order(cells, is_reversed)


def _link(label: str, reference: str | None) -> str:
    """A formula, since Excel's own links take a call each."""
    if reference is None or label != clipped(label, _LONGEST_IN_FORMULA):
        return str(as_typed(label))
    return '=HYPERLINK("#{}","{}")'.format(reference.replace('"', '""'), label.replace('"', '""'))


def _table(worksheet: xw.Sheet, sheet: Sheet, table: Table) -> None:
    area, headers = grid_area(table.area), table.headers
    columns = [(header, *table.cells(header)) for header in headers]
    put_values(worksheet, area.top, area.left, zip(*columns, strict=True))
    whole = cells_of(worksheet, area)
    _set_font(whole, 11, INK)
    _set_reading_order(whole, is_right_to_left())
    whole.borders.set(["inside_horizontal", "edge_bottom"], line_style="continuous", weight="thin", color=RULE)
    wraps = [width >= doc.WIDEST_COLUMN for width in sheet.widths[table.column : area.right]]
    for column, (number_format, wrap) in enumerate(zip(table.formats, wraps, strict=True), start=area.left):
        _format_column(cells_of(worksheet, area._replace(left=column, right=column)), number_format, wrap)
    banner = cells_of(worksheet, area._replace(bottom=area.top))
    _set_font(banner, 11, WHITE, bold=True)
    banner.color, banner.wrap_text = GREEN, True
    if table.totals:
        _totals(worksheet, table, area)
    if any(wraps):
        rows_of(worksheet, area.top + 1, area.bottom).rows.autofit()


def _format_column(cells: xw.Range, number_format: str, wrap: bool) -> None:
    cells.horizontal_alignment = doc.aligned("left") if number_format in (doc.TEXT, MARK) else "right"
    cells.wrap_text = wrap
    if number_format == MARK:
        native.set_number_format(cells, MARK)
        cells.font.color = GREEN
    elif number_format != doc.TEXT:  # Text stays General: in a Text cell, Excel would not calculate a link.
        native.set_number_format(cells, padded(number_format))


def _totals(worksheet: xw.Sheet, table: Table, area: Area) -> None:
    sums = [
        f"=SUBTOTAL(109,{address(area.top + 1, column)}:{address(area.bottom - 1, column)})"
        if header in table.totals
        else (word("Total") if column == area.left else "")
        for column, header in enumerate(table.headers, start=area.left)
    ]
    cells = cells_of(worksheet, area._replace(top=area.bottom))
    native.set_formulas(cells, [sums])
    cells.color, cells.font.bold = PALE_GREEN, True


def _chart(worksheet: xw.Sheet, block: Chart) -> None:
    corner, source = worksheet.range(address(block.row + 1, block.column + 1)), grid_area(block.source)
    chart = worksheet.charts.add(
        corner.left + _CHART_INSET,
        corner.top,
        block.width * POINTS_PER_PIXEL - _CHART_INSET,
        (block.height - 2) * POINTS_PER_PIXEL,
        chart_type=_CHART_TYPES[block.kind],
        # Excel would take a first column of numbers or dates for one more series.
        source=cells_of(worksheet, source._replace(left=source.left + 1)),
        plot_by="columns",
        style=None,
    )
    chart.title = None
    if block.has_legend:
        chart.legend.position = "bottom"
    else:
        chart.legend.visible = False
    chart.set_x_axis_values(cells_of(worksheet, source._replace(top=source.top + 1, right=source.left)))
    native.set_axis_format(chart.value_axis, block.number_format)
    if block.kind is ChartKind.SCATTER:
        _style_points(chart, block)
    else:
        _style_bars(chart, block)
    with suppress(Exception):
        native.put_labels_low(chart.category_axis)


def _style_points(chart: xw.Chart, block: Chart) -> None:
    for series, colour in zip(chart.series, block.colours, strict=False):
        series.set(line_color=colour, marker_style="circle", marker_size=doc.MARKER_POINTS)
        series.set(marker_foreground_color=ORANGE, marker_background_color=ORANGE)
    native.set_axis_format(chart.category_axis, block.x_format)
    if block.axis_titles:
        chart.category_axis.title, chart.value_axis.title = (
            clipped(each, _LONGEST_TITLE) for each in block.axis_titles
        )


def _style_bars(chart: xw.Chart, block: Chart) -> None:
    for series, colour in zip(chart.series, block.colours, strict=False):
        series.fill_color = colour
    with suppress(Exception):
        native.space_evenly(chart.category_axis)
    if block.from_zero:
        chart.value_axis.minimum_scale = 0
    if block.kind.is_horizontal:
        # In the table's order, with the scale still at the foot.
        chart.category_axis.reverse_order, chart.category_axis.crosses = True, "maximum"
    if block.kind is ChartKind.WATERFALL:
        with suppress(Exception):  # They would show where the white bars lie.
            native.hide_gridlines(chart.value_axis)
        chart.value_axis.visible = False
    if block.kind is ChartKind.TORNADO:
        with suppress(Exception):  # Side by side, the bars still say the same.
            native.overlap_bars(chart)


def _picture(worksheet: xw.Sheet, picture: Picture) -> None:
    with TemporaryDirectory(prefix="citrus-excel-", ignore_cleanup_errors=True) as folder:
        path = Path(folder, "network.png")
        path.write_bytes(picture.png)
        worksheet.pictures.add(
            path,
            anchor=worksheet.range(address(picture.row + 1, picture.column + 1)),
            width=picture.width * POINTS_PER_PIXEL,
            height=picture.height * POINTS_PER_PIXEL,
        )
