"""A workbook file as grids. Each sheet that is asked for is streamed once."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any
from xml.etree.ElementTree import Element

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser

from citrus_excel.problems import InputError
from citrus_excel.workbook.grid import Area, Content, Fault, Grid, LoadedGrid, is_percent_format

# Both .xls files and encrypted .xlsx files start with these bytes.
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_NEVER_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")


@contextmanager
def open_book(path: Path) -> Iterator["FileBook"]:
    with _opened(path) as file:
        with _reading(path):
            _refuse_compound_file(path, file)
            book = FileBook(path, file)
        yield book


class FileBook:
    def __init__(self, path: Path, file: IO[bytes]) -> None:
        reader: Any = ExcelReader(file, keep_links=False)
        reader.read_manifest()
        reader.read_strings()
        reader.read_workbook()
        apply_stylesheet(reader.archive, reader.wb)
        self._path, self._reader = path, reader
        sheets = reader.parser.find_sheets()
        self._parts = {sheet.name: link.target for sheet, link in sheets if link.Type.endswith("/worksheet")}
        self._percent_styles = _percent_styles(reader.wb)
        self._never_calculated = bool(_NEVER_CALCULATED.search(reader.archive.read(reader.parser.workbook_part_name)))

    @property
    def sheet_names(self) -> list[str]:
        return list(self._parts)

    def grid(self, name: str) -> Grid:
        rows: dict[int, dict[int, Content]] = {}
        percent = set()
        with _reading(self._path), self._reader.archive.open(self._parts[name]) as source:
            parser: Any = _Parser(source, self._reader, self._never_calculated)
            for cell in (cell for _, cells in parser.parse() for cell in cells if cell["value"] is not None):
                rows.setdefault(cell["row"], {})[cell["column"]] = _content(cell["value"], cell["data_type"])
                if cell["style_id"] in self._percent_styles:
                    percent.add((cell["row"], cell["column"]))
        merged = parser.merged_cells.mergeCell if parser.merged_cells else ()
        return LoadedGrid(rows, percent, [Area(m.min_row, m.min_col, m.max_row, m.max_col) for m in merged])


class _Parser(WorkSheetParser):
    """Reads saved values, and tells a formula that has none from a blank cell."""

    def __init__(self, source: IO[bytes], reader: Any, never_calculated: bool) -> None:
        book = reader.wb
        super().__init__(source, reader.shared_strings, True, book.epoch, book._date_formats, book._timedelta_formats)
        self._never_calculated = never_calculated

    def parse_cell(self, element: Any) -> Any:
        cell: Any = super().parse_cell(element)
        if element.find(FORMULA_TAG) is not None and self._has_no_result(element):
            cell["value"] = Fault()
        return cell

    def _has_no_result(self, element: Element) -> bool:
        saved = element.findtext(VALUE_TAG)
        if saved == "0":
            # Programs that cannot calculate save 0 for each formula, and ask Excel to calculate on opening.
            return self._never_calculated
        return saved is None or (saved == "" and element.get("t") != "str")


def _content(value: Any, data_type: str) -> Content:
    if data_type == "e" and isinstance(value, str):
        return Fault(value)
    content: Content = float(value) if type(value) is int else value
    return content


def _percent_styles(book: Any) -> set[int]:
    formats = {**BUILTIN_FORMATS, **dict(enumerate(book._number_formats, BUILTIN_FORMATS_MAX_SIZE))}
    codes = (formats.get(style.numFmtId, "") for style in book._cell_styles)
    return {index for index, code in enumerate(codes) if is_percent_format(code)}


def _opened(path: Path) -> IO[bytes]:
    if path.is_dir():
        raise InputError(f'"{path}" is a folder, not a workbook.')
    try:
        return path.open("rb")
    except FileNotFoundError as error:
        raise InputError(f'There is no file "{path}".') from error
    except OSError as error:
        raise InputError(f'"{path}" could not be opened: {error.strerror or error}.') from error


def _refuse_compound_file(path: Path, file: IO[bytes]) -> None:
    if file.read(len(_COMPOUND_FILE)) == _COMPOUND_FILE:
        raise InputError(
            f'"{path}" has a password or is in the old .xls format: save it from Excel as .xlsx with no password.'
        )


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of features that it would lose on saving.
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # A damaged file can make zipfile, the XML parser or openpyxl raise anything.
        raise InputError(f'"{path}" is damaged or is not an .xlsx workbook: save it from Excel as .xlsx.') from error
