"""A seal shows at once that a results file is still as it was written. Any other must be read to see what changed."""

import hashlib
from io import BytesIO
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from xlsxwriter import Workbook

_PROPERTIES, _BLANK = "docProps/custom.xml", "0" * 64
_LONGEST_PROPERTIES, _QUICK_COMPRESSION = 10_000, 2


def leave_room_for_seal(book: Workbook) -> None:
    book.set_custom_property("Citrus seal", _BLANK)


def sealed(content: bytes) -> bytes:
    """The seal is a document property. Excel keeps it when it saves, but it then no longer fits the other parts."""
    file = BytesIO()
    with ZipFile(BytesIO(content)) as plain, ZipFile(file, "w") as package:
        for part in plain.infolist():
            data = plain.read(part)
            if part.filename == _PROPERTIES:
                data = data.replace(_BLANK.encode(), _seal_of(plain))
            package.writestr(ZipInfo(part.filename), data, ZIP_DEFLATED, _QUICK_COMPRESSION)
    return file.getvalue()


def is_sealed(path: Path) -> bool:
    try:
        with ZipFile(path) as package, package.open(_PROPERTIES) as properties:
            return _seal_of(package) in properties.read(_LONGEST_PROPERTIES)
    except Exception:  # A damaged file can make zipfile raise anything.
        return False


def _seal_of(package: ZipFile) -> bytes:
    parts = sorted(
        (each.filename, each.file_size, each.CRC) for each in package.infolist() if each.filename != _PROPERTIES
    )
    return hashlib.sha256(repr(parts).encode()).hexdigest().encode()
