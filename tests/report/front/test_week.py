"""The Calendar, Week's work and the printable files, against the plan."""

import openpyxl
import pytest
from libreoffice.fixtures import office, user  # noqa: F401
from libreoffice.user import trimmed
from small_seasons import voyage

import citrus_excel
from citrus_excel.app.saving import reason_to_keep
from citrus_excel.report.front.calendar_bands import Band, BandKind, CalendarLine
from citrus_excel.report.front.work_files import work_files
from citrus_excel.report.kit.document import CellBlock
from citrus_excel.workbook.template.book import workbook_bytes

# ruff: noqa: F811
WORK = "Week's work"


def chain(farm="S1", packhouse="P1", customer="Q1"):
    names = {"S1": farm, "P1": packhouse, "Q1": customer}
    entries = voyage()
    for rows in entries.values():
        for row in rows:
            row.update({key: names[row[key]] for key in ("Site", "From", "To") if row.get(key) in names})
    return entries


def solved(folder, entries):
    (folder / "in.xlsx").write_bytes(workbook_bytes(entries))
    return citrus_excel.solve(citrus_excel.load(folder / "in.xlsx"))


def choose(user, week, site, tab=WORK):
    user.cell(tab, "B4").String, user.cell(tab, "B5").String = f"Period {week}", site
    user.document.calculateAll()
    return [row[:4] for row in trimmed(user.rows(tab)[7:])]


@pytest.mark.parametrize("names", [("A~?", "A*", "007"), ("مزرعة", 'The "P"', "7")])
def test_the_lines_follow_the_drop_downs(user, names):
    farm, packhouse, customer = names
    path = citrus_excel.save(solved(user.folder, chain(*names)), user.folder / "out.xlsx")
    cached = [row[:3] for row in openpyxl.load_workbook(path, data_only=True)[WORK].values][7:]
    assert cached == [(task, "Navel", 1000) for task in ("Expect", "Pack", "Load")]
    user.open_file(path)
    assert choose(user, 1, farm) == [["Pick", "Navel", 1000], ["Load", "Navel", 1000, f"to {packhouse}"]]
    expect, _, load = choose(user, 1, packhouse)
    assert (expect, load) == (["Expect", "Navel", 1000, f"from {farm}"], ["Load", "Navel", 1000, f"to {customer}"])
    assert choose(user, 3, farm) == []
    assert "Nothing is planned" in user.cell(WORK, "A6").String
    assert reason_to_keep(user.export(user.folder / "chosen.xlsx", "Calc MS Excel 2007 XML")) is None


def test_an_open_workbook_gets_formulas_that_follow_its_tabs(user):
    user.open(chain())
    user.add_sheet("Work list")
    for _ in range(2):
        user.press("solve")
        assert [row[0] for row in choose(user, 1, "S1")] == ["Pick", "Load"]
        assert "Work list (Citrus)" in user.cell(WORK, "B5").Validation.Formula1
        assert not user.sheet("Work list (Citrus)").IsVisible
        assert not user.sheet("Plan record").IsVisible
        assert user.cell("Calendar", "D7").ConditionalFormat.Count == 3


def test_the_calendar_sets_deliveries_against_orders(tmp_path):
    path = citrus_excel.save(solved(tmp_path, chain()), tmp_path / "out.xlsx")
    rows = [row[:6] for row in openpyxl.load_workbook(path)["Calendar"].values]
    assert ("S1", "Navel", 1000, 1000, 0, 0) in rows
    assert ("Ordered", None, 2000, 0, 2000, 0) in rows
    assert rows[-1] == ("Q1", "Navel", 1100, 0, 1100, 0)


def test_folded_lines_keep_their_sum():
    band = Band("", BandKind.FLOW, [CalendarLine(str(size), "", [size, 1]) for size in (1, 9, 2, 8)]).folded(3)
    assert [(line.owner, line.values) for line in band.lines] == [("9", [9, 1]), ("8", [8, 1]), ("2 others", [3, 2])]


def test_a_printable_file_has_only_its_own_work(tmp_path):
    results = solved(tmp_path, chain())
    (sheet,) = work_files(results)["S1"].sheets
    cells = {cell for block in sheet.blocks if isinstance(block, CellBlock) for row in block.rows for cell in row}
    assert {"Pick", "to P1"} <= cells
    assert not {"Pack", "to Q1"} & cells
    with pytest.raises(citrus_excel.InputError, match="no period 4"):
        work_files(results, 3)
