"""A workbook as a study, or as everything that is wrong with it."""

from dataclasses import replace
from pathlib import Path

from citrus_excel import schema
from citrus_excel.network import ECHELONS, Network
from citrus_excel.problems import InputError, Place, Problems
from citrus_excel.schema import Entries, Sheet
from citrus_excel.study import Study
from citrus_excel.workbook.changes import read_scenarios
from citrus_excel.workbook.checks import check_network, check_scenario
from citrus_excel.workbook.draft import Draft
from citrus_excel.workbook.grid import Book
from citrus_excel.workbook.lanes import read_lanes
from citrus_excel.workbook.memory import EntriesBook
from citrus_excel.workbook.settings import read_settings
from citrus_excel.workbook.sheets import find_sheets, load_table
from citrus_excel.workbook.sites import build_sites, read_by_period, read_site_rows
from citrus_excel.workbook.tables import Table


def read_file(path: Path) -> Study:
    """Read an .xlsx or .xlsm file. Raises InputError with all its errors and warnings."""
    from citrus_excel.workbook.xlsx import open_book  # openpyxl is slow to import, and only files need it.

    with open_book(path) as book:
        return read_book(book, path.stem, path)


def read_entries(entries: Entries, name: str = "") -> Study:
    """Read entries as if each sheet held them under a header in row 1."""
    return read_book(EntriesBook(entries), name, warn_of_missing_sheets=False)


def read_book(book: Book, name: str = "", path: Path | None = None, *, warn_of_missing_sheets: bool = True) -> Study:
    problems = Problems()
    draft = Draft(problems)
    names = find_sheets(book, problems, warn_of_missing_sheets)
    if not names:
        raise InputError(
            'This workbook has none of the input sheets, such as Settings and Suppliers: start from "citrus-excel new".'
        )

    def table(sheet: Sheet) -> Table | None:
        return load_table(book, sheet, names.get(sheet.name), problems)

    settings = read_settings(table(schema.SETTINGS), draft)
    for sheet in schema.SITE_SHEETS:
        read_site_rows(sheet, table(sheet), draft)
    _require_sites(draft, Place(names.get(schema.SUPPLIERS.name)))
    read_by_period(table(schema.BY_PERIOD), draft)
    network = Network(settings, build_sites(draft), places=draft.places)
    network = replace(network, listed_lanes=read_lanes(table(schema.LANES), network, draft))
    check_network(network, draft)
    scenarios = read_scenarios(table(schema.SCENARIOS), network, draft)
    for scenario in scenarios:
        check_scenario(network, scenario, draft)
    problems.raise_errors()
    return Study(name, network, scenarios, draft.entries, tuple(problems.found), path)


def _require_sites(draft: Draft, place: Place) -> None:
    if draft.has_all_ids and not any(site.kind in ECHELONS for site in draft.sites.values()):
        draft.problems.error(
            place,
            f"{'nothing' if place.sheet else 'Nothing'} is filled in yet. Give each farm a row on Suppliers, "
            "and each other site a row on its own sheet.",
        )
        draft.problems.raise_errors()
