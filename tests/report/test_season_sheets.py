"""A season's results, against plans worked out by hand."""

from datetime import date, datetime
from io import BytesIO

import openpyxl
import pytest
from entries import edited, lanes, read_entries, scenario
from pytest import approx
from reports import blocks, rows, words
from runs import analysed
from small_chains import FRUIT_CHAIN
from small_seasons import TWO_VARIETIES, voyage

from citrus_excel.analyses.presenting import build_report, results_json
from citrus_excel.app.jobs import describe_results
from citrus_excel.app.saving import report_bytes
from citrus_excel.chain.text.problems import InputError
from citrus_excel.chain.text.words import kg
from citrus_excel.report.kit.document import Table, Text
from citrus_excel.report.plan.site_changes import site_changes

DATED_TONNES = {"Start date": "2026-12-21", "Show weights in": "t"}


def report_of(entries):
    return build_report(analysed("solve", entries))


def headers(report):
    return {header for table in blocks(report, Table) for header in table.headers}


@pytest.fixture(scope="module")
def two():
    return report_of(TWO_VARIETIES)


def test_a_simple_chain_gets_nothing_of_a_season():
    report = report_of(FRUIT_CHAIN)
    assert not {"Balance", "Picking by crop", "Order fill", "Commitments", "Sales"} & {s.name for s in report.sheets}
    assert not {"Variety", "Date", "Arrival period", "Season cost", "Culls landfilled (kg)"} & headers(report)


def test_the_balance_takes_each_variety_from_the_tree_to_its_end(two):
    assert rows(two, "Balance", "Line", "Navel (kg)", "Valencia (kg)") == [
        ("On the trees", 100, 260),
        ("Left on the trees", 0, 60),
        ("Culls pressed: juice", 20, 0),
        ("Culls pressed: peel", 30, 0),
        ("Sold fresh to customers", 50, 200),
    ]
    assert "Of 360 kg of fruit, 250 kg is sold fresh to customers, 50 kg is pressed and 60" in words(two, "Findings")


def test_picks_orders_and_contracts_are_listed_with_their_cells(two):
    assert rows(two, "PickingByCrop", "Picked (kg)", "Left on the trees (kg)", "Cell") == [
        (100, 0, "Crops!A2"),
        (200, 60, "Crops!A3"),
    ]
    assert rows(two, "OrderFill", "Sold (kg)", "Fill rate", "Price per kg", "Cell")[:2] == [
        (50, 0.625, 10, "Orders!A2"),
        (200, 1, 5, "Orders!A3"),
    ]
    assert rows(two, "Shortfalls", "Ordered as", "Demand (kg)", "Unmet (kg)") == [("Navel", 80, 30)]
    assert rows(two, "Commitments", "Site", "Decision", "Paid") == [("S1", "taken", 30)]
    assert ("Suppliers", 30) in rows(two, "ProfitByEchelon", "Echelon", "Season cost")
    assert "90% of the 300 kg ordered: 2 in full and 1 in part" in words(two, "Findings")


def test_an_investment_that_is_bought_counts_in_capacity():
    offers = [
        {"Investment": name, "Site": "P1", "Parameter": "Capacity", "Adds": 100, "Cost": cost}
        for name, cost in (("Line", 20), ("Hall", 9000))
    ]
    results = analysed("solve", edited(TWO_VARIETIES, {"Investments": offers}, P1={"Capacity": 50}))
    report = build_report(results)
    assert rows(report, "Commitments", "Commitment", "Decision", "Paid")[1:] == [
        ("Line", "bought", 20),
        ("Hall", "not bought", 0),
    ]
    assert ("P1", 150, 1) in rows(report, "Production", "Site", "Capacity (kg)", "Utilisation")
    assert results_json(results)["runs"][0]["investments"] == ["Line"]


def test_a_lot_is_followed_over_the_sea_and_into_store():
    results = analysed("solve", voyage(transit=7, life_left=0, sold_in=3))
    report, (run,) = build_report(results), results_json(results)["runs"]
    shown = "Variety", "Arrival period", "Age on arrival (days)", "Amount (kg)", "Arriving (kg)"
    assert rows(report, "Flows", *shown)[-1] == ("Navel", 2, 7, 1000, 900)
    assert rows(report, "Stock", "Period", "Age (days)", "Life left (days)", "Closing stock (kg)") == [(2, 7, 14, 900)]
    assert rows(report, "WasteAndSideSales", "Site", "Lost in store (kg)") == [("Q1", 90)]
    lot = {"product": "fruit", "variety": "Navel", "size": None, "approvals": [], "picked": 1}
    assert {"from": "P1", "to": "Q1", "via": None, **lot, "period": 1, "arrives": 2, "kg": approx(1000)} in run["flows"]
    assert run["stock"] == [{"site": "Q1", **lot, "period": 2, "kg": approx(900)}]
    assert [(each["ordered_kg"], each["sold_kg"]) for each in run["orders"]] == [approx((2000, 810))]
    assert sum(line["kg"] for line in run["balance"] if line["side"] == "to") == approx(1000)


def test_loads_that_differ_only_in_pack_out_are_one():
    block = {"Site": "S1", "Variety": "Navel", "Crop": 20, "Pack-out": 1}
    results = analysed("solve", edited(TWO_VARIETIES, {"Crops": [block]}))
    flows = results_json(results)["runs"][0]["flows"]
    assert [each["kg"] for each in flows if (each["from"], each["variety"]) == ("S1", "Navel")] == [approx(120)]
    assert ("S1", "Navel", 120) in rows(build_report(results), "Flows", "From", "Variety", "Amount (kg)")


def test_tonnes_and_dates_reach_every_sheet_but_not_the_json():
    results = analysed("solve", voyage(transit=7, Settings=DATED_TONNES, Q1={"Demand rule": "must meet"}))
    report = build_report(results)
    assert not [header for header in headers(report) if "(kg)" in header]
    assert all("Date" in table.headers for table in blocks(report, Table) if "Period" in table.headers)
    shown = "Amount (t)", "Date", "Week", "Arrival date", "Arrival week"
    assert rows(report, "Flows", *shown)[-1] == (1, date(2026, 12, 21), "W52", date(2026, 12, 28), "W53")
    assert rows(report, "OrderFill", "From date", "To date") == [(date(2026, 12, 28), date(2027, 1, 3))]
    assert (date(2027, 1, 4),) in [text.lines for text in blocks(report, Text, "Open sites")]
    assert "sells 0.9 t of fruit" in words(report, "Findings")
    console = " ".join(describe_results(results))
    assert "1.1 t short" in console and "in week 2 (28 Dec 2026)" in console
    assert results_json(results)["runs"][0]["shortfall_kg"] == approx(1100)
    assert kg(1100) == "1,100 kg"
    sheet = openpyxl.load_workbook(BytesIO(report_bytes(report, {})))["Picking by period"]
    assert (sheet["D6"].value, sheet["D7"].value) == ("Date", datetime(2026, 12, 21))


def test_dates_leave_the_other_columns_in_place():
    plain, dated = (report_of(edited(FRUIT_CHAIN, Settings=each)) for each in ({}, {"Start date": "2026-12-21"}))
    for before, after in zip(blocks(plain, Table), blocks(dated, Table), strict=True):
        if not before.name.startswith("CitrusSummary") or before.name == "CitrusSummaryProfit":  # Not a chart's own.
            assert (before.row, before.headers) == (after.row, after.headers[: len(before.formats)])


def test_fruit_of_farms_that_are_not_taken_is_not_left_on_the_trees():
    offers = {
        "Suppliers": [{"Site": "S2", "Season cost": 9000}, {"Site": "S3", "Status": "backup"}],
        "Crops": [{"Site": "S2", "Variety": "Navel", "Crop": 500}, {"Site": "S3", "Variety": "Navel", "Crop": 70}],
        "Lanes": lanes("S2>P1", "S3>P1"),
    }
    report = report_of(edited(TWO_VARIETIES, offers))
    lines = dict(rows(report, "Balance", "Line", "All fruit (kg)"))
    assert (lines["At farms not contracted or only backups"], lines["Left on the trees"]) == (570, 60)
    assert rows(report, "PickingByCrop", "Left on the trees (kg)", "Not taken (kg)")[1:] == [(60, 0), (0, 500), (0, 70)]
    assert "picks 300 kg of the 360 kg at the farms that it takes" in words(report, "Findings")


def test_a_frost_before_the_window_opens_counts_as_lost():
    entries = edited(TWO_VARIETIES, Settings={"Periods": 2})
    entries["Crops"][1]["From period"] = 2
    entries["Scenarios"] = [scenario("Frost", "Valencia", "Crop", "scale", 0.25, From_period=2)]
    report = report_of(entries)
    lines = rows(report, "Balance", "Scenario", "Line", "Valencia (kg)")
    assert {("Frost", "On the trees", 260), ("Frost", "Lost on the trees", 195)} <= set(lines)
    assert rows(report, "PickingByCrop", "Crop (kg)", "Picked (kg)", "Lost on the trees (kg)")[-1] == (260, 65, 195)


def test_with_varieties_dates_and_lots_stand_beside_what_they_explain():
    report = report_of(edited(TWO_VARIETIES, Settings=DATED_TONNES))
    columns = {table.name: "|".join(table.headers) for table in blocks(report, Table)}
    assert "Period|Date|Week|From|" in columns["CitrusFlows"]
    assert "Product|Variety|Grade|Age (days)|Amount (t)" in columns["CitrusFlows"]
    assert "Product|Variety|Sold (t)" in columns["CitrusMargins"]


def test_a_scenario_is_told_in_the_currency_of_the_row_that_it_changes():
    dearer = scenario("Dearer", "R1", "Price", "add", 0.5), scenario("Dearer", "R2", "Price", "add", 2)
    said = words(report_of(edited(TWO_VARIETIES, {"Scenarios": list(dearer)})), "Resilience")
    assert "R1: Price + 0.5 USD or EGP/kg; R2: Price + 2 EGP/kg" in said


def test_a_failed_scenario_is_reported_though_the_base_plan_works_in_it(monkeypatch):
    def break_down(trial, progress):
        raise ArithmeticError(f"{kg(20_000)} went missing")

    monkeypatch.setattr("citrus_excel.analyses.trials._solve_trial", break_down)
    boom = {"Scenarios": [scenario("Devaluation", "USD", "Rate", "scale", 2)]}
    results = analysed("solve", edited(TWO_VARIETIES, boom, Settings=DATED_TONNES))
    assert results.outcomes[0].run.profit == approx(results.base.profit + 1000)
    for said in (" ".join(describe_results(results)), words(build_report(results), "Findings")):
        assert "This run failed: 20 t went missing. Its figures are those of another run's plan" in said


def test_harvest_may_be_unlimited_only_at_a_farm_with_crops():
    assert analysed("solve", edited(TWO_VARIETIES, S1={"Harvest": "unlimited"})).base.profit == approx(1205)
    with pytest.raises(InputError, match="S1 has no row on Crops, so its Harvest cannot be unlimited"):
        analysed("solve", edited(FRUIT_CHAIN, S1={"Harvest": "unlimited"}))


def test_other_weeks_are_a_change_of_sites_only_where_a_week_costs_something():
    network = read_entries(edited(TWO_VARIETIES, Settings={"Periods": 2})).network
    before, after = {("S1", 0), ("C1", 0), ("P1", 0)}, {("S1", 1), ("C1", 1)}
    assert site_changes(network, before, after) == "Opens C1 (period 2). Closes P1 (period 1) and C1 (period 1)."
