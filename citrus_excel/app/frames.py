"""Inputs and results as pandas tables, for scripts."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from citrus_excel.analyses.presenting import build_report
from citrus_excel.chain.plans.results import Results
from citrus_excel.chain.schema import Entries
from citrus_excel.chain.text.problems import InputError
from citrus_excel.report.kit.document import Table


def entries_in(tables: Mapping[str, pd.DataFrame]) -> Entries:
    """Empty tables and columns are left out. An index counts as a column only if it has a name."""
    entries: Entries = {}
    for name, table in tables.items():
        if not isinstance(table, pd.DataFrame):
            raise InputError(f'The table "{name}" is a {type(table).__name__}. It must be a pandas DataFrame.')
        table = table.reset_index(drop=not any(table.index.names))
        if repeated := table.columns[table.columns.duplicated()].tolist():
            raise InputError(f'The table "{name}" has two columns called "{repeated[0]}". Keep one.')
        table = table.dropna(axis="columns", how="all")
        rows: list[Any] = table.astype(object).where(table.notna(), None).to_dict("records")
        if len(table.columns):
            entries[str(name)] = rows
    return entries


def result_tables(results: Results) -> dict[str, pd.DataFrame]:
    """Of a sheet with several tables, its main one: that with the sheet's name, or else the longest."""
    found = {}
    for sheet in build_report(results).sheets:
        own = "Citrus" + sheet.name.title().replace(" ", "")
        tables = [block for block in sheet.blocks if isinstance(block, Table)]
        if tables and sheet.name != "Summary":
            main = max(tables, key=lambda table: (table.name == own, table.length))
            found[sheet.name] = pd.DataFrame(dict(main.columns))
    return found
