"""A workbook as read."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from citrus_excel.chain.inputs.scenarios import Scenario
from citrus_excel.chain.inputs.towns import MatchedTown
from citrus_excel.chain.inputs.uncertainty import Uncertainty
from citrus_excel.chain.schema import SETTING_ROWS, SHEETS, Entries, InputSheet, Row, Type
from citrus_excel.chain.supply.network import Network
from citrus_excel.chain.text.language import ENGLISH
from citrus_excel.chain.text.problems import Problem

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Study:
    """`entries` are the cleaned inputs: written to a workbook, they read back as this study."""

    name: str
    network: Network
    scenarios: tuple[Scenario, ...]
    entries: Entries
    warnings: tuple[Problem, ...] = ()
    path: Path | None = None
    language: str = ENGLISH  # That of most of its headers and sheet names.
    located: tuple[MatchedTown, ...] = ()  # The town that each typed Place was matched to.
    uncertainties: tuple[Uncertainty, ...] = ()

    def tables(self) -> dict[str, "pd.DataFrame"]:
        """Each input sheet by its English name, in kg and with shares as fractions. `load` takes them back."""
        import pandas as pd  # Slow to import, and only scripts need it.

        tables = {}
        for sheet in SHEETS:
            rows = self.entries.get(sheet.name, [])
            headers = dict.fromkeys([*(each.name for each in sheet.columns), *(name for row in rows for name in row)])
            table = pd.DataFrame(rows, columns=list(headers), dtype=object)
            numbers = [name for name in headers if _holds_numbers(sheet, name, rows)]
            tables[sheet.name] = table.astype(dict.fromkeys(numbers, float))
        return tables

    @cached_property
    def fingerprint(self) -> str:
        """Changes when an input does, but not with its format, its column's position or a default typed out."""
        defaults = [{"Setting": row.name, "Value": row.default} for row in SETTING_ROWS]
        rows = [
            (sheet, sorted((str(name), _plain(value)) for name, value in row.items() if value is not None))
            for sheet in sorted(self.entries)
            for row in self.entries[sheet]
            if row not in defaults and row.get("Setting") != "Format version"
        ]
        return hashlib.sha256(repr(rows).encode()).hexdigest()[:10]


def _holds_numbers(sheet: InputSheet, header: str | int, rows: list[Row]) -> bool:
    kind = next((each.type for each in sheet.columns if each.name == header), Type.NUMBER)
    is_numeric = kind not in (Type.TEXT, Type.CHOICE, Type.DATE, Type.ANY)
    return is_numeric and not any(isinstance(row.get(header), str) for row in rows)


def _plain(value: str | float) -> str:
    # Spreadsheets keep 15 digits, and may round the last when they save.
    return value if isinstance(value, str) else f"{value:.12g}"
