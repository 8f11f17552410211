"""Forms, Merge and Refresh in an open workbook, against LibreOffice."""

import subprocess
from pathlib import Path

import pytest
from desks import PLAN, type_into
from entries import edited, scenario
from libreoffice.calls import calls
from libreoffice.fixtures import chosen, office, user  # noqa: F401
from libreoffice.portability import missing_from
from runs import solved

import citrus_excel
from citrus_excel import InputError
from citrus_excel.app.excel import dialogs
from citrus_excel.chain.text.language import speaking, word
from citrus_excel.workbook.cells.entries_book import EntriesBook
from citrus_excel.workbook.forms.edits import EditedBook
from citrus_excel.workbook.forms.refreshing import plan_refresh
from citrus_excel.workbook.inputs.reader import read_book

# ruff: noqa: F811


def test_forms_go_out_and_only_the_changed_cells_come_back_all_or_none(user, chosen):
    user.open(PLAN)
    user.cell("Suppliers", "C3").Formula = "=2*4"
    (message,) = user.press("forms")
    assert message.startswith(f'Wrote 7 forms to "{user.folder / "Plan forms"}".')
    assert user.press("merge") == []

    chosen += [user.folder / "Plan forms" / f"{site}.xlsx" for site in ("S1", "S2")]
    rows = {"By period!A3": "S1", "By period!B3": "Waste", "By period!C3": "5%"}
    type_into(chosen[0], {"Suppliers!C2": 1200, "Suppliers!B2": "007", **rows})
    type_into(chosen[1], {"Suppliers!C2": 9})
    before = user.everything()
    assert "Suppliers!C3: conflict: S2.xlsx sets Harvest of S2 to 9, but this cell holds" in user.press("merge")[0]
    chosen.pop()
    assert "not answering" in user.press("merge", fails=lambda _, call: call[:2] == ("Sheets", "add"))[0]
    assert user.everything() == before

    assert user.press("merge")[0].startswith("Made 3 changes.")
    assert [row[:5] for row in user.rows(user.showing)[6:9]] == [
        ["Suppliers!C2", "Harvest of S1", "1,000", "1,200", "S1.xlsx"],
        ["Suppliers!B2", "Name of S1", "blank", "007", "S1.xlsx"],
        ["By period!C3", "Waste of S1 in period 1 (new row)", "blank", "5%", "S1.xlsx"],
    ]
    assert [missing_from(source, calls.made) for source in ("_xlwindows.py", "_xlmac.py")] == [[], []]
    assert (user.rows("Suppliers")[1][:3], user.cell("Suppliers", "C3").Formula) == (["S1", "007", 1200], "=2*4")
    assert user.rows("By period")[2] == ["S1", "Waste", 0.05]
    assert user.tables()["InputByPeriod"].endswith("$A$1:$D$3")
    assert user.press("merge") == ["The forms hold no changes."]


def test_refresh_adds_periods_and_rows_for_a_new_site_and_changes_no_result(user):
    user.open(PLAN)
    user.cell("Settings", "B2").Value = 4
    by_period, lanes = user.rows("By period"), user.rows("Lanes")
    (message,) = user.press("refresh")
    assert "added 2 period columns and 1 row" in message
    assert [missing_from(source, calls.made) for source in ("_xlwindows.py", "_xlmac.py")] == [[], []]
    assert user.rows("By period") == [[*by_period[0], "3", "4"], by_period[1], ["S2", "Harvest"]]
    assert user.tables()["InputByPeriod"].endswith("$A$1:$F$3")
    assert user.cell("By period", "F1").CellBackColor == user.cell("By period", "D1").CellBackColor
    assert user.book._format(user.cell("By period", "F2").NumberFormat).FormatString == "#,##0"
    assert user.cell("By period", "F3").Validation.ShowErrorMessage
    assert user.rows("Lanes")[:10] == lanes
    assert [(*row[:2], row[5]) for row in user.rows("Lanes")[10:]] == [
        ("S2", to, "closed") for to in ("P1", "L1", "O1")
    ]
    study = citrus_excel.load(user.export(user.folder / "saved.xlsx", "Calc MS Excel 2007 XML"))
    assert citrus_excel.solve(study).base.profit == solved(edited(PLAN, Settings={"Periods": 4})).profit
    assert user.press("refresh") == ["By period and Lanes are up to date."]


def test_a_sheet_that_refresh_adds_to_an_arabic_workbook_runs_from_the_right_and_goes_on_a_failure(user):
    with speaking("ar"):
        user.open(edited({name: rows for name, rows in PLAN.items() if name != "By period"}, Settings={"Periods": 2}))
        tab = word("By period")
    user.book._sheet(tab).delete()
    tabs = user.tabs
    assert "not answering" in user.press("refresh", fails=lambda _, call: call == ("Range", "raw_value", "set"))[0]
    assert user.tabs == tabs
    user.press("refresh")
    assert user.sheet(tab).TableLayout == 1


def test_offered_lanes_give_way_to_coordinates():
    book = EntriesBook(PLAN)
    offered = read_book(EditedBook(book, plan_refresh(book).edits)).entries
    book = EntriesBook(edited(offered, **{site: {"Latitude": 30, "Longitude": 31} for site in ("S2", "P1")}))
    done = plan_refresh(book)
    lanes = read_book(EditedBook(book, done.edits)).network.lanes
    assert (done.lanes_cleared, done.lanes) == (1, 0)
    assert [lane.status[0] for lane in lanes if (lane.source, lane.target) == ("S2", "P1")] == ["open"]


def test_an_offered_lane_is_never_used_without_a_distance():
    book = EntriesBook({**PLAN, "Scenarios": [scenario("All", "Lanes", "Status", "set", "open")]})
    done = plan_refresh(book)
    study = read_book(EditedBook(book, done.edits))
    assert (done.lanes, study.network) == (3, read_book(book).network)
    study.entries["Lanes"][-1]["Status"] = "open"
    with pytest.raises(InputError, match="has no Distance"):
        read_book(EntriesBook(study.entries))


@pytest.mark.parametrize(
    ("answer", "paths"),
    [((0, "/a/S1.xlsx\n/a/ب.xlsx\n\n", ""), ["/a/S1.xlsx", "/a/ب.xlsx"]), ((1, "", "User canceled. (-128)"), [])],
)
def test_on_macos_the_systems_dialog_chooses_the_forms(monkeypatch, answer, paths):
    monkeypatch.setattr("sys.platform", "darwin")
    monkeypatch.setattr(subprocess, "run", lambda command, **_: subprocess.CompletedProcess(command, *answer))
    assert dialogs.choose_files(None, "Choose") == list(map(Path, paths))
