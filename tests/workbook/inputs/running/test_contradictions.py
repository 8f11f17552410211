"""Facts that disagree get a warning with both cells, and a plan all the same."""

import pytest
from entries import edited, lanes, only_warning, warnings
from runs import results_of
from small_seasons import ORCHARD
from small_trades import SHIPPER

import citrus_excel
from citrus_excel.app.commands.check import check_book
from citrus_excel.report.readiness.json_keys import readiness_json
from citrus_excel.report.readiness.words import readiness_lines
from citrus_excel.workbook.cells.entries_book import EntriesBook

PICK = {"Date": 1, "Site": "S1", "Variety": "Navel", "Quantity": 600}
LOAD = {"Date": 2, "From": "P1", "To": "Q1", "Product": "Navel", "Quantity": 300}
STOCK = {"Site": "Q1", "Product": "Navel", "Quantity": 300}
TOTAL = {"Site": "Q1", "Product": "Navel", "Total": 500, "Price": 10}
# A crop of 1,000 kg, of which 600 are picked and 300 delivered against a Total of 500.
MIDWAY = edited(
    ORCHARD | {"Picked": [PICK], "Shipped": [LOAD], "Orders": [TOTAL]},
    Crops={"To period": 3},
    Q1={"Fruit demand": None},
    Settings={"Plan from": 3},
)
AT_SEA = edited(MIDWAY, Shipped={"Arrives": 3})
ABOARD = edited(
    SHIPPER | {"Shipped": [LOAD | {"Date": 1, "Vessel": "Aurora"}]}, Sailings={"Arrives": 3}, Settings={"Plan from": 2}
)

CONTRADICTIONS = {
    "picked beyond the crop": (edited(MIDWAY, {"Picked": [PICK]}, Orders={"Total": 300}), "Picked!D3", "Crops!C2"),
    "picked with no crop": (
        edited(MIDWAY, {"Varieties": [{"Variety": "Lime"}], "Picked": [PICK | {"Variety": "Lime"}]}),
        "Picked!C3",
        "Crops",
    ),
    "shipped beyond the picks": (edited(MIDWAY, Picked={"Quantity": 200}), "Shipped!E2", "Picked!D2"),
    "a farm sent more than it picked": (
        edited(MIDWAY, {"Shipped": [LOAD | {"From": "S1", "To": "P1", "Quantity": 400}] * 3}),
        "Shipped!E4",
        "Picked!D2",
    ),
    "last week's count": (MIDWAY | {"On hand": [STOCK | {"Site": "P1", "Quantity": 600}]}, "On hand!C2", "Picked!D2"),
    "beyond the Total": (edited(MIDWAY, {"Shipped": [LOAD]}), "Shipped!E3", "Orders!C2"),
    "beside the Total": (edited(MIDWAY, Orders={"From period": 3}), "Shipped!E2", "Orders!C2"),
    "on hand by its weight": (AT_SEA | {"On hand": [STOCK]}, "Shipped!E2", "On hand!C2"),
    "on hand as the sum of two loads": (
        AT_SEA | {"On hand": [STOCK], "Shipped": [LOAD | {"Arrives": 3, "Quantity": 150}] * 2},
        "Shipped!E2",
        "On hand!C2",
    ),
    "on hand as a delivery": (
        AT_SEA | {"On hand": [STOCK | {"Quantity": 200, "Arrives as": "delivery"}]},
        "Shipped!E2",
        "On hand!C2",
    ),
    "one ticket twice": (
        MIDWAY | {"Picked": [PICK | {"Quantity": 200, "Reference": name} for name in ("T1", "T2", "t1")]},
        "Picked!E4",
        "Picked!E2",
    ),
    "one container twice": (
        MIDWAY | {"Shipped": [LOAD | {"Quantity": 100, "Reference": 7}] * 2},
        "Shipped!F3",
        "Shipped!F2",
    ),
    "no lane": (edited(MIDWAY, Shipped={"From": "S1"}), "Shipped!C2", "Lanes"),
    "after the end": (edited(MIDWAY, Shipped={"Arrives": 9}), "Shipped!F2", "Periods"),
    "ahead of its vessel": (edited(ABOARD, Shipped={"Arrives": 2}), "Shipped!G2", "Sailings!E2"),
    "an unknown vessel": (edited(ABOARD, Shipped={"Vessel": "Arora"}), "Shipped!F2", 'Did you mean "Aurora"?'),
    "opening stock": (edited(MIDWAY, P1={"Opening stock": 50, "Storage capacity": 10}), "Packhouses!", "On hand"),
}


@pytest.mark.parametrize("name", CONTRADICTIONS)
def test_a_contradiction_names_both_cells_and_leaves_a_plan(name):
    entries, place, other = CONTRADICTIONS[name]
    warning = only_warning(entries)
    assert warning.startswith(place)
    assert other in warning.partition(": ")[2]
    assert results_of(entries).base.status == "optimal"


@pytest.mark.parametrize(
    "entries",
    [
        MIDWAY,
        ABOARD,
        MIDWAY | {"Picked": []},
        AT_SEA | {"On hand": [STOCK | {"Quantity": 40}]},
        edited(MIDWAY, Picked={"Quantity": 297}),
        MIDWAY | {"Shipped": [LOAD | {"Quantity": 100, "Reference": "C1", "# Imported": "loads.csv"}] * 3},
        edited(MIDWAY, Picked={"Quantity": 100}, Shipped={"Age": 8}),
        edited(MIDWAY, {"Shipped": [LOAD | {"From": "S1", "To": "P1", "Quantity": 600}]}),
        edited(MIDWAY, {"Shipped": [LOAD | {"Date": 3, "Quantity": 900}]}),
        ABOARD | {"Shipped": [LOAD | {"Date": 1, "Reference": "C1", "Size": size} for size in (48, 56)]},
        edited(MIDWAY, Orders={"To period": 2, "Demand rule": "must meet", "Quantity": 100}),
        edited(MIDWAY, Picked={"Quantity": 1000}, Orders={"Total": 300, "Demand rule": "must meet"}),
    ],
)
def test_facts_that_agree_get_no_warning(entries):
    assert warnings(entries) == []


def test_many_faults_of_a_kind_make_few_warnings():
    names = [f"V{number}" for number in range(9)]
    more = {
        "Varieties": [{"Variety": name} for name in names],
        "Picked": [PICK | {"Variety": name} for name in names] * 50,
    }
    found = warnings(edited(MIDWAY, more))
    assert len(found) == 3
    assert found[-1].endswith("There are 6 more such cases.")


@pytest.mark.parametrize(
    "changes",
    [
        {"S1": {"Status": "closed"}, "P1": {"Status": "closed"}},
        {"Q1": {"Status": "closed"}},
        {"P1": {"Capacity": 1, "Storage capacity": 0}, "S1": {"Harvest": 1}},
        {"Q1": {"Fruit storage capacity": 0}, "Orders": {"Total": 1}},
        {"P1": {"Status": "closed"}, "Shipped": {"From": "S1", "To": "P1"}},
        {"P1": {"Capacity": 1, "Storage capacity": 0}, "Shipped": {"From": "S1", "To": "P1"}},
        {"P1": {"Status": "optional", "Minimum": 5000}, "Shipped": {"From": "S1", "To": "P1"}},
        {"P1_to_Q1": {"Status": "closed", "Capacity": 1}},
        {"Shipped": {"Age": 900}},
        {"Shipped": {"Product": "juice"}},
        {"Shipped": {"Product": "fruit", "From": "Q1", "To": "P1"}},
        {"Orders": {"To period": 2, "Demand rule": "must meet"}},
        {"Orders": {"Total": 100, "Demand rule": "all or nothing"}},
        {"add": {"Limits": [{"Sites": "Suppliers", "At most": 0}]}},
    ],
)
@pytest.mark.parametrize("arrives", [2, 3])
def test_facts_that_break_a_limit_leave_a_plan(changes, arrives):
    entries = edited(AT_SEA | {"Lanes": lanes("S1>P1", "P1>Q1")}, Shipped={"Arrives": arrives})
    assert results_of(edited(entries, **changes)).base.status == "optimal"


def test_a_total_that_the_facts_leave_uneven_is_no_error_of_full_loads():
    order = {"Quantity": None, "Total": 1300, "Demand rule": "must meet"}
    assert results_of(edited(ABOARD, Orders=order)).base.status == "optimal"


def test_an_approval_may_be_held_only_by_a_load_under_way():
    assert warnings(edited(ABOARD, Orders={"Approval": "Japan"}, Shipped={"Approvals": "Japan"})) == []


def test_an_order_is_out_of_reach_once_the_crop_is_gone():
    entries = edited(MIDWAY | {"Shipped": []}, Picked={"Quantity": 1000})
    assert only_warning(entries).endswith("no Navel is left to pick, and none is on hand or under way.")


@pytest.mark.parametrize("case", ["picked", "already-paid", "delivered", "at-sea", "counted", "booked"])
def test_the_cases_of_each_rule_get_no_warning(shared, case):
    assert not citrus_excel.load(shared / "cases" / "running" / f"{case}.xlsx").warnings


def test_the_outlook_begins_at_plan_from_with_what_is_left_and_under_way():
    entries = edited(MIDWAY, {"Shipped": [LOAD | {"Quantity": 250, "Arrives": 3}]}, Orders={"Total": 2000})
    found = check_book(EntriesBook(entries))
    (week,) = readiness_json(found)["readiness"]["periods"]
    assert (week["period"], week["crop"], week["fruit_orders"], week["fruit_short"]) == (3, 400, 1700, 1050)
    assert "Fruit orders exceed what could be there in period 3, by 1,050 kg." in readiness_lines(found)
