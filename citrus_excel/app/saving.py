"""Where results may be written. Only an earlier results file that holds nothing to keep is ever replaced."""

import errno
import stat
import warnings
from io import BytesIO
from pathlib import Path

import openpyxl
import xlsxwriter

from citrus_excel.app.keeping_plans import is_complete, plans_at_stake
from citrus_excel.app.sealing import is_sealed, leave_room_for_seal, sealed
from citrus_excel.chain.plans.results import Results
from citrus_excel.chain.schema import SHEETS, Entries
from citrus_excel.chain.text.language import ENGLISH, speaking, spellings, word
from citrus_excel.chain.text.problems import InputError, OutputError
from citrus_excel.report.kit.document import Report, Stamp, parse_stamp
from citrus_excel.report.writers.xlsx import add_report
from citrus_excel.workbook.cells.grid import Book
from citrus_excel.workbook.file.book import FileBook, open_book
from citrus_excel.workbook.file.disk import is_open_in_a_spreadsheet, refuse_to_overwrite, unused_name, write_whole
from citrus_excel.workbook.inputs.reader import read_book
from citrus_excel.workbook.template.book import add_input_sheets, workbook_bytes
from citrus_excel.workbook.template.start import START

# Windows denies access to a file that is open. A share that macOS has mounted says that it is busy.
_IN_USE = (errno.EACCES, errno.EPERM, errno.EBUSY)

_Stamps = dict[str, Stamp | None]


def report_bytes(report: Report, entries: Entries | None = None, language: str = ENGLISH) -> bytes:
    """The result sheets and then any inputs, so that the file is a full record and can itself be solved."""
    file = BytesIO()
    book = xlsxwriter.Workbook(file, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False})
    add_report(book, report)
    if entries is not None:
        leave_room_for_seal(book)
        with speaking(language):
            add_input_sheets(book, entries)
            empty = {word(sheet.name) for sheet in SHEETS if not entries.get(sheet.name)}
        for worksheet in (each for each in book.worksheets() if each.name in empty):
            worksheet.hide()
    book.worksheets()[0].activate()
    book.close()
    return file.getvalue() if entries is None else sealed(file.getvalue())


def write_results(target: Path, content: bytes, results: Results) -> Path:
    """Returns `target`, or the new name that was used because the file there had to be kept."""
    check_target(target, results.study.path)
    if not reason_to_keep(target, results):
        try:
            write_whole(target, content)
            return target
        except OutputError as error:
            if getattr(error.__cause__, "errno", None) not in _IN_USE or not target.exists():
                raise
    spare = unused_name(target)
    write_whole(spare, content)
    return spare


def check_target(target: Path, book: Path | None) -> bool:
    """Refuses `book` under any name, and any other file that is not a results file. Returns whether it is one."""
    refuse_to_overwrite(target, book)
    if not (_has_content(target) and _can_be_read(target)):
        return False
    if is_sealed(target):
        return True
    stamps = _stamps(target)
    # A user's workbook solved from the ribbon also begins with a result sheet. Its Start sheet tells it apart.
    if not next(iter(stamps.values()), None) or stamps.keys() & spellings(START):
        raise InputError(
            f'"{target}" already exists and is not a Citrus results file, so it is never overwritten. '
            "Move or rename it, or choose another name for the results."
        )
    return True


def is_results_file(path: Path) -> bool:
    try:
        return check_target(path, None)
    except InputError:
        return False


def reason_to_keep(target: Path, results: Results | None = None) -> str | None:
    """Why a file that passed `check_target` must not be replaced by `results`, as words that follow its name."""
    if not _has_content(target):
        return None
    if is_open_in_a_spreadsheet(target):
        return "is open in Excel or another program"
    if not _can_be_read(target):
        return "is in use or is not yours to read"
    if not target.stat().st_mode & stat.S_IWUSR:
        return "is read-only"
    if not is_sealed(target) and _is_edited(target, _stamps(target)):
        return "has changes of yours"
    if results is None or is_complete(results):
        return None
    with open_book(target) as earlier:
        plans = plans_at_stake(results, earlier)
    return plans and f"has {plans}"


def _has_content(path: Path) -> bool:
    return path.is_dir() or (path.exists() and path.stat().st_size > 0)


def _can_be_read(path: Path) -> bool:
    try:
        if path.is_file():
            path.open("rb").close()
    except OSError:
        return False
    return True


def _stamps(path: Path) -> _Stamps:
    """Each sheet in order, with its stamp if it is a result sheet under its own name. Empty for any other file."""
    try:
        # The reader's own checks come first. Then openpyxl reads two rows of a sheet, however long it is.
        with open_book(path), path.open("rb") as file, warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(file, read_only=True, keep_links=False)
            stamps: _Stamps = dict.fromkeys(book.sheetnames)
            for sheet in book.worksheets:
                if str(sheet["A1"].value).partition(":")[0] == sheet.title:
                    stamps[sheet.title] = parse_stamp(sheet["A2"].value)
            return stamps
    except Exception:  # A damaged file can make openpyxl raise anything.
        return {}


def _is_edited(path: Path, stamps: _Stamps) -> bool:
    """Whether an input differs from what was solved, or a sheet or a note on an input sheet has been added."""
    try:
        with open_book(path) as book:
            study = read_book(book)
            if {stamp.fingerprint for stamp in stamps.values() if stamp} != {study.fingerprint}:
                return True
            with speaking(study.language):
                as_written = FileBook(path, BytesIO(workbook_bytes(study.entries)))
            return any(
                name not in as_written.sheet_names or _filled_cells(book, name) > _filled_cells(as_written, name)
                for name, stamp in stamps.items()
                if not stamp
            )
    except InputError:  # The inputs had no errors when they were saved, so they have been edited.
        return True


def _filled_cells(book: Book, name: str) -> int:
    return sum(len(row) for row in book.grid(name).rows.values())
