"""Rows held in memory, as a book that the reader checks like any other."""

import math
from dataclasses import dataclass
from datetime import date
from numbers import Real

from citrus_excel.chain import schema
from citrus_excel.chain.schema import Entries, Row, Type
from citrus_excel.workbook.cells.grid import Content, Fault, Grid, LoadedGrid, Rows
from citrus_excel.workbook.cells.text import name_key, split_unit

_COLUMNS = (*(column for sheet in schema.SHEETS for column in sheet.columns), *schema.SETTING_ROWS)
_SHARES = {name_key(column.name) for column in _COLUMNS if column.type is Type.SHARE}


@dataclass(frozen=True)
class EntriesBook:
    """Each sheet has its header in row 1. Shares are fractions."""

    entries: Entries

    @property
    def sheet_names(self) -> list[str]:
        return list(self.entries)

    def grid(self, name: str) -> Grid:
        headers = dict.fromkeys(header for row in self.entries[name] for header in row)
        columns = {header: column for column, header in enumerate(headers, 1)}
        rows = {1: {column: _content(header) for header, column in columns.items()}}
        percent = set()
        for number, row in enumerate(self.entries[name], 2):
            rows[number] = {columns[header]: _content(value) for header, value in row.items() if value is not None}
            percent |= {(number, columns[header]) for header in _share_headers(row)}
        return LoadedGrid(rows, percent)

    def corner(self, name: str) -> Rows:
        return self.grid(name).rows


def _content(value: object) -> Content:
    if isinstance(value, Real) and not isinstance(value, bool):
        return "unlimited" if value == math.inf else float(value)
    return value if isinstance(value, bool | date | Fault) else str(value)


def _share_headers(row: Row) -> list[str | int]:
    if _names_share(row.get("Parameter") or row.get("Setting")):
        return [header for header in row if header == "Value" or isinstance(header, int)]
    return [header for header in row if _names_share(header)]


def _names_share(name: object) -> bool:
    return isinstance(name, str) and name_key(split_unit(name)[0]) in _SHARES
