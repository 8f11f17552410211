"""Picked, Shipped and Plan from, as typed."""

import pytest
from entries import edited, only_error, only_warning, read_entries, season, warnings
from runs import results_of
from small_trades import SHIPPER

from citrus_excel.app.commands.check import check_book
from citrus_excel.workbook import limits
from citrus_excel.workbook.cells.entries_book import EntriesBook

# Week 3 begins on 16 November. Aurora left on the 10th, and is due on the 24th, in week 4.
AURORA = {"Vessel": "Aurora", "Via": "Damietta", "To": "Q1", "Leaves": "2026-11-10", "Arrives": "2026-11-24"}
PICK = {"Date": "2026-11-09", "Site": "S1", "Variety": "Navel", "Quantity": 2500}
LOAD = {"Date": "2026-11-10", "From": "P1", "To": "Q1", "Product": "Navel", "Quantity": 1000, "Vessel": "Aurora"}
MONDAY = edited(SHIPPER | {"Sailings": [AURORA], "Picked": [PICK], "Shipped": [LOAD]}, Settings={"Plan from": 3})


def arrivals(entries):
    return [load.arrives + 1 for load in read_entries(entries).network.history.consignments]


def test_a_true_record_gets_no_warning():
    assert warnings(MONDAY) == []


@pytest.mark.parametrize("typed", [3, "2026-11-16", "2026-11-22", "16 Nov 2026", "W47"])
def test_plan_from_is_a_period_a_date_or_a_week(typed):
    assert read_entries(edited(MONDAY, Settings={"Plan from": typed})).network.planned == range(2, 6)


@pytest.mark.parametrize("typed", [7, "2026-12-14", 0, 2.5, "soon", "2026-10-01"])
def test_a_plan_from_outside_the_plan_is_an_error_at_its_cell(typed):
    assert only_error(edited(MONDAY, Settings={"Plan from": typed})).startswith("Settings!B7: ")


def test_names_are_spelt_as_on_their_own_sheets():
    typed = {"From": "p1", "Product": "navel", "Size": 56, "Approvals": "china", "Via": "DAMIETTA", "Vessel": "aurora"}
    money = {"Price": 2, "Currency": "eur", "Reference": "MSKU 1", "Age": 3, "Quantity": "1 t"}
    (load,) = season(edited(MONDAY, {"Currencies": [{"Currency": "EUR", "Rate": 50}]}, Shipped=typed | money)).shipped
    assert (load.source, load.product, load.size, load.approvals) == ("P1", "Navel", "56", ("China",))
    assert (load.via, load.vessel, load.currency, load.price) == ("Damietta", "Aurora", "EUR", 2)
    assert (load.period, load.day, load.age, load.quantity, load.reference) == (1, 8, 3, 1000, "MSKU 1")


def test_what_happened_before_the_start_date_counts():
    early = {"Leaves": "2026-10-27"}, {"Date": "2026-10-27"}
    network = read_entries(edited(MONDAY, Sailings=early[0], Shipped=early[1], Picked=early[1])).network
    assert (network.crop_left(1), [load.arrives for load in network.history.under_way]) == (6500, [3])


@pytest.mark.parametrize(
    ("changes", "start"),
    [
        ({"Picked": {"Date": "2027-03-01"}}, "Picked!A2: Date is"),
        ({"Picked": {"Date": None}}, "Picked!A2: "),
        ({"Picked": {"Site": "P1"}}, "Picked!B2: P1 is a packhouse"),
        ({"Picked": {"Variety": "Navle"}}, 'Picked!C2: there is no variety "Navle". Did you mean "Navel"?'),
        ({"Picked": {"Quantity": -5}}, "Picked!D2: "),
        ({"Shipped": {"To": "P1"}}, "Shipped!C2: From and To are the same"),
        ({"Shipped": {"To": "S1"}}, "Shipped!D2: S1 is a farm, and takes no Navel"),
        ({"Shipped": {"From": "L1"}}, "Shipped!B2: L1 is a landfill"),
        ({"Shipped": {"Arrives": "2026-11-09"}}, "Shipped!G2: this load arrives before it leaves"),
        ({"Shipped": {"Via": "Damieta"}}, 'Shipped!G2: there is no port "Damieta"'),
        ({"Shipped": {"Size": "56, 64"}}, "Shipped!G2: a row has one Size"),
        ({"Shipped": {"Currency": "XYZ"}}, "Shipped!G2: "),
    ],
)
def test_a_bad_cell_is_named_and_check_still_answers(changes, start):
    entries = edited(MONDAY, **changes)
    assert only_error(entries).startswith(start)
    assert check_book(EntriesBook(entries)).outlook.first == 2


def test_check_answers_whichever_cell_is_in_error():
    entries = edited(
        MONDAY,
        Shipped={"Age": 1, "Vessel": None, "Price": 3, "Date": 1},
        Varieties={"Storage loss": 0.01},
        P1_to_Q1={"Transit": 14},
    )
    entries["Shipped"].append(LOAD | {"From": "S1", "To": "P1", "Arrives": 3})
    for sheet in ("Picked", "Shipped", "Lanes", "Vehicles", "Varieties", "Crops", "Sailings", "Orders"):
        for column in (name for name, typed in entries[sheet][-1].items() if not str(typed).isalpha()):
            assert check_book(EntriesBook(edited(entries, **{sheet: {column: "#N/A"}}))).study is None


def test_too_many_rows_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_RECORDED_ROWS", 2)
    assert only_error(MONDAY | {"Picked": [PICK] * 3}).startswith("Picked: this sheet has 3 rows, and the limit is 2.")


@pytest.mark.parametrize(("arrives", "period"), [("2026-11-24", 4), ("2026-12-02", 5), (6, 6), ("2026-12-20", 7)])
def test_a_late_vessel_is_one_edit(arrives, period):
    loads = [LOAD, LOAD | {"Date": "2026-11-06"}, LOAD | {"Vessel": None}, LOAD | {"Date": 2}, LOAD | {"Arrives": 3}]
    assert arrivals(edited(MONDAY | {"Shipped": loads}, Sailings={"Arrives": arrives})) == [period] * 4 + [3]


def test_a_late_vessel_moves_the_sale_and_leaves_other_vessels_alone():
    other = AURORA | {"Vessel": "Boreas", "Leaves": "2026-11-11"}
    entries = MONDAY | {"Sailings": [other, AURORA], "Shipped": [LOAD, LOAD | {"Vessel": "Boreas"}]}
    entries = edited(entries, Orders={"To period": 4}, Q1={"Fruit demand": 5000, "Fruit price": 1})
    late = edited(entries, Sailings={"Arrives": "2026-12-02"})
    assert arrivals(late) == [5, 4]
    assert (results_of(entries).base.profit, results_of(late).base.profit) == pytest.approx((20_000, 11_000))


def test_one_voyage_of_a_weekly_service_is_late_by_a_row_of_its_own():
    rows = [AURORA | {"Leaves": "2026-11-03", "Arrives": "2026-11-17", "Every": 7}, AURORA | {"Arrives": 6}]
    assert arrivals(MONDAY | {"Sailings": rows, "Shipped": [LOAD | {"Date": "2026-11-03"}, LOAD]}) == [3, 6]


def test_a_load_follows_its_lane_where_no_vessel_is_named():
    entries = edited(MONDAY | {"Sailings": []}, P1_to_Q1={"Transit": 21})
    assert (arrivals(entries), warnings(entries)[1:]) == ([5], [])


def test_on_hand_that_was_due_before_plan_from_is_counted_once_with_a_warning():
    rows = [{"Site": "P1", "Product": "Navel", "Quantity": kg, "Arrives": 1} for kg in (10, 20)]
    assert only_warning(MONDAY | {"On hand": rows}).startswith("On hand!D2: this is before Plan from")
    assert [row.arrives for row in season(MONDAY | {"On hand": rows}).on_hand] == [2, 2]
