"""Forms, merge and refresh with sizes, approvals, cartons and fruit buyers."""

import openpyxl
import pytest
from desks import type_into
from entries import edited, lanes
from small_seasons import ORCHARD

import citrus_excel
from citrus_excel.chain.text.language import speaking, word
from citrus_excel.workbook.cells.entries_book import EntriesBook
from citrus_excel.workbook.forms.edits import EditedBook
from citrus_excel.workbook.forms.refreshing import plan_refresh
from citrus_excel.workbook.inputs.reader import read_book
from citrus_excel.workbook.offers import offered_splits
from citrus_excel.workbook.template.book import workbook_bytes

PLAN = edited(
    ORCHARD,
    S1={"Approvals": "China"},
    add={
        "Suppliers": [{"Site": "S2", "Harvest": 0}],
        "Outlets": [{"Site": "B1", "Kind": "fruit buyer", "Price": 2}],
        "Lanes": lanes("P1>B1", "S2>P1"),
    },
) | {
    "Varieties": [{"Variety": "Navel", "Carton": 10}],
    "Sizes": [
        {"Variety": "Navel", "56": 0.2, "72": 0.5, "88": 0.3},
        {"Variety": "Navel", "Site": "S1", "56": 0.6, "72": 0.4},
    ],
}


def cell(path, sheet, header, row=2):
    names = (each for each in openpyxl.load_workbook(path)[word(sheet)][1] if each.value)
    (found,) = (each for each in names if each.value.partition(" (")[0] == word(header))
    return f"{word(sheet)}!{found.column_letter}{row}"


def fill(path, sheet, values, row=2):
    type_into(path, {cell(path, sheet, header, row): value for header, value in values.items()})


@pytest.mark.parametrize("language", ["en", "ar"])
def test_each_firm_gives_its_own_terms(desk, language):
    with speaking(language):
        desk.book.write_bytes(workbook_bytes(PLAN))
    desk.send(None)
    with speaking(language):
        fill(desk.form("S1"), "Suppliers", {"Approvals": "China, Organic", "Largest change": 500, "Payment days": 14})
        fill(desk.form("S1"), "Sizes", {"56": None, "88": 0.6})
        fill(desk.form("S2"), "Sizes", {"Variety": "Navel", "Site": "S2", "72": 1})
        fill(desk.form("Q1"), "Orders", {"Sizes": "56-72", "Approval": "China", "Quantity": "7 cartons"})
        fill(desk.form("B1"), "Outlets", {"Total": 300, "Payment days": 7})
    assert len(desk.merge()) == 13
    network = citrus_excel.load(desk.out).network
    farm, (order,) = network.sites["S1"], network.season.orders
    assert (set(farm.approvals), farm.largest_change[0], farm.payment_days) == ({"China", "Organic"}, 500, 14)
    assert [network.season.split("Navel", each) for each in ("S1", "S2")] == [(("72", 0.4), ("88", 0.6)), (("72", 1),)]
    assert (order.sizes, order.approval, order.quantity[0]) == (("56", "72"), "China", 70)
    assert (network.sites["B1"].total, network.sites["B1"].payment_days) == (300, 7)


def test_a_farm_sees_only_its_own_sizes_and_may_delete_them(desk):
    desk.send(PLAN)
    assert not desk.capsys.readouterr().err
    rows = [row[:6] for row in openpyxl.load_workbook(desk.form("S1"))["Sizes"].values if any(row)]
    assert rows == [("Variety", "Site", "Notes", "56", "72", "88"), ("Navel", "S1", None, 0.6, 0.4, None)]
    assert "Sizes" not in openpyxl.load_workbook(desk.form("Q1")).sheetnames
    fill(desk.form("S1"), "Sizes", dict.fromkeys(("Variety", "Site", "56", "72")))
    assert "Sizes!D3: size 56 of S1's Navel (deleted row): 60% -> blank, from S1.xlsx" in desk.merge()
    assert dict(citrus_excel.load(desk.out).network.season.split("Navel", "S1"))["56"] == pytest.approx(0.2)


@pytest.mark.parametrize(
    ("cells", "said"),
    [
        ({"Sizes!G1": "64", "Sizes!G2": 0.4, "Sizes!E2": None}, '[S1.xlsx]Sizes!G2: the workbook has no size "64"'),
        ({"Sizes!D2": 0.3}, "add up to 70%"),
        ({"Sizes!B2": None}, '[S1.xlsx]Sizes!B2: this form is for "S1"'),
    ],
)
def test_sizes_that_the_workbook_cannot_take_are_refused(desk, cells, said):
    desk.send(PLAN)
    type_into(desk.form("S1"), cells)
    assert said in desk.refusal()


def test_orders_kept_in_cartons_go_out_in_kg_and_come_back_in_cartons(desk):
    desk.book.write_bytes(workbook_bytes(PLAN))
    type_into(desk.book, {cell(desk.book, "Orders", "Quantity", 1): "Quantity (cartons)"})
    desk.send(None)
    assert openpyxl.load_workbook(desk.form("Q1"))["Orders"]["C2"].value == 1000
    fill(desk.form("Q1"), "Orders", {"Quantity": 500})
    fill(desk.form("Q1"), "Orders", {"Site": "Q1", "Product": "Navel", "Quantity": 80, "Price": 9, "Carton": 8}, row=3)
    desk.merge()
    assert [each.value for each in openpyxl.load_workbook(desk.out)["Orders"]["C"][1:3]] == [50, 10]


def test_offered_sizes_stay_with_the_planner(desk):
    desk.send(PLAN | {"Sizes": offered_splits()})
    assert not desk.capsys.readouterr().err
    assert not any(any(row) for row in list(openpyxl.load_workbook(desk.form("S1"))["Sizes"].values)[1:])
    assert desk.merge() == []


def test_refresh_offers_lanes_to_a_new_fruit_buyer():
    book = EntriesBook(edited(PLAN, add={"Outlets": [{"Site": "B2", "Kind": "fruit buyer", "Price": 1}]}))
    rows = read_book(EditedBook(book, plan_refresh(book).edits)).entries["Lanes"]
    assert {row["From"] for row in rows if row["To"] == "B2"} == {"S1", "S2", "P1"}
