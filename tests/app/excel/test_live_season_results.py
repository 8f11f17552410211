"""A season's results in an open workbook, against LibreOffice."""

from datetime import datetime

import openpyxl
from libreoffice.fixtures import office, user  # noqa: F401
from libreoffice.user import comparable
from openpyxl.utils.datetime import to_excel
from small_seasons import voyage

import citrus_excel

# ruff: noqa: F811


def test_dates_and_tonnes_are_as_in_a_results_file(user):
    entries = voyage(Settings={"Start date": "2026-12-21", "Show weights in": "t"})
    entries["Orders"][0]["Quantity"] = 450
    entries["Crops"][0]["Cost per kg"] = 1
    path = user.open(entries)
    user.format(user.cell("Settings", "B4"), "yyyy-mm-dd")  # The stand-in for Excel looks for dates only where told.
    user.press("solve")
    results = citrus_excel.save(citrus_excel.solve(citrus_excel.load(path)), user.folder / "results.xlsx")
    book = openpyxl.load_workbook(results, data_only=True)
    for tab in ("Balance", "Picking by period", "Order fill", "Sales", "Flows"):
        rows = [[to_excel(cell) if isinstance(cell, datetime) else cell for cell in row] for row in book[tab].values]
        assert comparable(user.rows(tab)) == comparable(rows), tab
    assert user.cell("Picking by period", "D7").String.strip() == "21 Dec 2026"
    assert user.cell("Open sites", "G5").String == "21 Dec"
    assert "counts as 7 days" in str(user.rows("Summary"))
