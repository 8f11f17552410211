"""Forms, merge and refresh for a season."""

from datetime import date

import openpyxl
import pytest
from desks import type_into
from entries import edited
from small_seasons import SEASON_PLAN

import citrus_excel
from citrus_excel.workbook.cells.entries_book import EntriesBook
from citrus_excel.workbook.forms.edits import EditedBook
from citrus_excel.workbook.forms.refreshing import plan_refresh
from citrus_excel.workbook.inputs.reader import read_book
from citrus_excel.workbook.template.book import blank_entries, workbook_bytes
from citrus_excel.workbook.template.choice import SEASON

NORTH, SOUTH, VALENCIA = SEASON_PLAN["Crops"]


def tabs(path):
    return [sheet.title for sheet in openpyxl.load_workbook(path) if sheet.sheet_state == "visible"][2:]


def merged(desk, sheet):
    return citrus_excel.load(desk.out).entries[sheet]


def delete_row(path, sheet, row):
    book = openpyxl.load_workbook(path)
    book[sheet].delete_rows(row)
    book.save(path)


def replan(desk, **sheets):
    desk.book.write_bytes(workbook_bytes(SEASON_PLAN | sheets))


def test_each_kind_of_site_gets_its_own_sheets(desk):
    desk.send(SEASON_PLAN)
    assert not desk.capsys.readouterr().err
    assert tabs(desk.form("S1")) == ["Crops", "By period", "Lanes"]
    assert tabs(desk.form("P1")) == ["Investments", "On hand", "By period", "Lanes"]
    assert tabs(desk.form("R1")) == ["Orders", "Investments", "On hand", "By period", "Lanes"]
    assert tabs(desk.form("L1")) == ["By period", "Lanes"]
    assert desk.merge() == []


def test_only_the_payer_of_a_lane_sees_its_cost_and_currency(desk):
    desk.send(SEASON_PLAN)
    lanes = {site: openpyxl.load_workbook(desk.form(site))["Lanes"].values for site in ("P1", "R1")}
    shown = {site: next(row[8:11] for row in rows if "Suez" in row) for site, rows in lanes.items()}
    assert shown == {"P1": (7, None, None), "R1": (7, 0.1, "USD")}


def test_the_template_decides_the_forms_even_while_it_is_empty(desk):
    desk.book.write_bytes(workbook_bytes(blank_entries(2) | {"Suppliers": [{"Site": "S1"}]}, template=SEASON))
    desk.send(None)
    assert "Crops" in tabs(desk.form("S1"))
    desk.form("S1").unlink()
    desk.send()
    assert tabs(desk.form("S1")) == ["By period", "Lanes"]
    assert not any("Transit" in header for header in next(openpyxl.load_workbook(desk.form("S1"))["Lanes"].values))


def test_rows_are_changed_added_and_deleted_wherever_they_have_moved(desk):
    desk.send(SEASON_PLAN)
    delete_row(desk.form("S1"), "Crops", 2)
    new = {"Crops!A4": "s1", "Crops!B4": "Valencia", "Crops!C4": 50, "Crops!D4": date(2026, 11, 10)}
    type_into(desk.form("S1"), {"Crops!C2": 2500, **new})
    replan(desk, Crops=[VALENCIA | {"Crop": 3333}, SOUTH | {"Cost per kg": 1}, NORTH])
    changes = desk.merge()
    assert "Crops!C3: Crop of S1's Navel: 2,000 -> 2,500, from S1.xlsx" in changes
    assert "Crops!H4: Notes of S1's Navel (deleted row): north block -> blank, from S1.xlsx" in changes
    assert merged(desk, "Crops") == [
        VALENCIA | {"Crop": 3333},
        SOUTH | {"Crop": 2500, "Cost per kg": 1},
        {"Site": "S1", "Variety": "Valencia", "Crop": 50, "From period": 2},
    ]


def test_commitments_investments_stock_and_lanes_come_back(desk):
    desk.send(SEASON_PLAN)
    headers = [cell.value for cell in openpyxl.load_workbook(desk.form("P1"))["Packhouses"][1]]
    cost = openpyxl.utils.get_column_letter(headers.index("Season cost (EGP)") + 1)
    type_into(desk.form("P1"), {f"Packhouses!{cost}2": 9, "Investments!C2": "Storage capacity", "On hand!C2": 30})
    type_into(desk.form("R1"), {"Orders!B2": "Valencia", "Lanes!I4": 14})
    assert len(desk.merge()) == 5
    assert merged(desk, "Packhouses")[0]["Season cost"] == 9
    assert merged(desk, "Investments")[0]["Parameter"] == "Storage capacity"
    assert merged(desk, "On hand")[0]["Quantity"] == 30
    assert merged(desk, "Orders") == [SEASON_PLAN["Orders"][0] | {"Product": "Valencia"}]
    assert merged(desk, "Lanes")[-1]["Transit"] == 14


def test_an_added_row_is_added_once_however_often_its_form_is_merged(desk):
    desk.send(SEASON_PLAN)
    type_into(desk.form("R1"), {"Orders!A3": "R1", "Orders!B3": "fruit", "Orders!C3": 5})
    copy = desk.form("R1").with_stem("R1 again")
    copy.write_bytes(desk.form("R1").read_bytes())
    desk.merge()
    assert len(merged(desk, "Orders")) == 2
    desk.out.replace(desk.book)
    assert desk.merge() == []
    desk.out.unlink()
    type_into(copy, {"Orders!C3": 6})
    assert "[R1 again.xlsx]Orders!C3: conflict: a row of fruit is added here, but the workbook" in desk.refusal(copy)


def test_an_added_row_that_was_corrected_since_is_not_added_again(desk):
    desk.send(SEASON_PLAN)
    order = {"Orders!A3": "R1", "Orders!B3": "fruit", "Orders!C3": 5, "Orders!E3": 1}
    lane = {"Lanes!A9": "P1", "Lanes!B9": "R1", "Lanes!C9": 40, "Lanes!E9": "Damietta"}
    type_into(desk.form("R1"), order | lane)
    desk.merge()
    desk.out.replace(desk.book)
    type_into(desk.form("R1"), {"Orders!E3": 2, "Lanes!E9": "Port Said"})
    refusal = desk.refusal(desk.form("R1"))
    assert "Orders!E3: conflict: a row of fruit is added here" in refusal
    assert "Lanes!E9: conflict: a row of P1 > R1 is added here" in refusal


@pytest.mark.parametrize(
    ("typed", "crops", "message"),
    [
        ({"Crops!C3": 2500}, [NORTH, SOUTH | {"Crop": 2100}], "Crops!C3 has changed from 2,000 to 2,100"),
        ({"Crops!C3": 2500}, [NORTH, VALENCIA], "changed here, but the workbook has lost that row"),
        (None, [NORTH, SOUTH | {"Crop": 2100}], "deleted here, but Crops!C3 has changed"),
        ({"Crops!A3": "P1"}, [NORTH, SOUTH], "this form is for"),
        ({"Crops!B3": "Lemon"}, [NORTH, SOUTH], 'there is no variety "Lemon"'),
    ],
)
def test_what_cannot_be_merged_is_refused(desk, typed, crops, message):
    desk.send(SEASON_PLAN)
    type_into(desk.form("S1"), typed) if typed else delete_row(desk.form("S1"), "Crops", 3)
    replan(desk, Crops=crops)
    assert message in desk.refusal()


def test_a_form_of_another_calendar_is_refused(desk):
    desk.send(SEASON_PLAN)
    desk.book.write_bytes(workbook_bytes(edited(SEASON_PLAN, Settings={"Start date": "2026-11-09"})))
    assert "Start date or Period length has changed" in desk.refusal(desk.form("S1"))


def test_refresh_offers_direct_lanes_and_lists_new_ports():
    more = {"Local retailers": [{"Site": "R2"}], "Lanes": [{"From": "P1", "To": "R1", "Via": "Safaga", "Distance": 9}]}
    book = EntriesBook(edited(SEASON_PLAN, add=more))
    entries = read_book(EditedBook(book, plan_refresh(book).edits)).entries
    offered = [(row["From"], row["To"]) for row in entries["Lanes"] if row.get("Status") == "closed"]
    assert {("P1", "R2"), ("X1", "R2")} <= set(offered)
    assert entries["Ports"] == [*SEASON_PLAN["Ports"], {"Port": "Safaga"}]


def test_a_currency_in_a_header_reaches_the_form_and_never_changes_a_new_price(desk):
    desk.book.write_bytes(workbook_bytes(SEASON_PLAN))
    type_into(desk.book, {"Orders!G1": "Price (USD/kg)", "Orders!H2": None})
    desk.send(None)
    assert openpyxl.load_workbook(desk.form("R1"))["Orders"]["H2"].value == "USD"
    type_into(desk.form("R1"), {"Orders!A3": "R1", "Orders!B3": "fruit", "Orders!C3": 5, "Orders!G3": 90})
    assert "this row would be in USD" in desk.refusal()
    type_into(desk.form("R1"), {"Orders!H3": "EGP"})
    desk.merge()
    assert [order.currency for order in citrus_excel.load(desk.out).network.season.orders] == ["USD", None]
