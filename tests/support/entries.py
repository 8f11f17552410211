"""Typing a chain as rows on sheets, editing it, and reading it with the product's reader."""

import copy

from citrus_excel import InputError
from citrus_excel.chain import schema
from citrus_excel.chain.inputs.study import Study
from citrus_excel.chain.schema import Entries
from citrus_excel.workbook.cells.entries_book import EntriesBook
from citrus_excel.workbook.inputs.reader import read_book


def settings(**values):
    return [{"Setting": name.replace("_", " "), "Value": value} for name, value in values.items()]


def lanes(*pairs, distance=10):
    return [{"From": pair.split(">")[0], "To": pair.split(">")[1], "Distance": distance} for pair in pairs]


def scenario(name, target, parameter, change, value, **more):
    row = {"Scenario": name, "Target": target, "Parameter": parameter, "Change": change, "Value": value}
    return {**row, **{key.replace("_", " "): value for key, value in more.items()}}


def edited(entries, add=None, **changes):
    """A copy with the rows of `add` appended to their sheets, and with cells set in the rows that `changes` name.

    `S1={"Harvest": 5}` names a site, `S1_to_P1={...}` a lane, and `Crops={...}` the last row that a sheet had.
    `Settings={"Periods": 2}` sets settings. None leaves a cell blank.
    """
    entries = copy.deepcopy(entries)
    last_rows = {sheet: rows[-1] for sheet, rows in entries.items() if rows}
    for sheet, rows in (add or {}).items():
        entries.setdefault(sheet, []).extend(copy.deepcopy(rows))
    for name, value in changes.pop("Settings", {}).items():
        others = [row for row in entries["Settings"] if row["Setting"] != name]
        entries["Settings"] = [*others, {"Setting": name, "Value": value}]
    for name, cells in changes.items():
        (last_rows.get(name.replace("_", " ")) or _site_or_lane(entries, name)).update(cells)
    return entries


def _site_or_lane(entries, name):
    sites = [row for sheet in schema.SITE_SHEETS for row in entries.get(sheet.name, ()) if row.get("Site") == name]
    (row,) = sites or [row for row in entries["Lanes"] if f"{row['From']}_to_{row['To']}" == name]
    return row


def without_columns(entries, sheet, *columns):
    rows = [{column: cell for column, cell in row.items() if column not in columns} for row in entries[sheet]]
    return {**entries, sheet: rows}


def read_entries(entries: Entries, name: str = "") -> Study:
    """Read entries as if each sheet held them under a header in row 1."""
    return read_book(EntriesBook(entries), name, warn_of_missing_sheets=False)


def season(entries):
    return read_entries(entries).network.season


def only_error(entries):
    try:
        read_entries(entries)
    except InputError as error:
        (only,) = (problem for problem in error.problems if problem.level == "error")
        return str(only)
    raise AssertionError("the entries were read with no error")


def warnings(entries):
    return [str(problem) for problem in read_entries(entries).warnings]


def only_warning(entries):
    (only,) = warnings(entries)
    return only
