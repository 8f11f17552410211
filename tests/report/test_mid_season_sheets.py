"""What a planner reads in mid-season."""

import json

import pytest
from entries import edited, lanes, read_entries
from random_trade import random_trade
from reports import blocks, rows, words
from small_seasons import EXPORT, ORCHARD
from small_trades import SHIPPER
from weekly_exports import facts_of

import citrus_excel
from citrus_excel.analyses.comparison.comparing import compare
from citrus_excel.analyses.presenting import build_report, results_json
from citrus_excel.app.cli.commands import main
from citrus_excel.chain.text.problems import InputError
from citrus_excel.report.front.calendar_bands import bands_of
from citrus_excel.report.front.tasks import tasks_of
from citrus_excel.report.front.work_files import work_files
from citrus_excel.report.html.page import html_report
from citrus_excel.report.kit.document import CellBlock, Shading
from citrus_excel.report.kit.facts import Facts
from citrus_excel.workbook.template.book import workbook_bytes

# 100 kg a week are picked at 1, sent at 2 and sold at 10: 700 a week for three weeks.
WEEKLY = edited(ORCHARD, Crops={"To period": 3}, P1={"Storage capacity": 0}, P1_to_Q1={"Cost per kg": 2})
BY_SEA = edited(EXPORT, Settings={"Periods": 9}, Rotterdam={"Demand rule": "may lose"})


def solve(entries, last=None, start=1, firm=0, **sheets):
    sheets = {name.replace("_", " "): each for name, each in sheets.items()}
    entries = edited(entries, sheets, Settings={"Plan from": start, "Firm periods": firm})
    return citrus_excel.solve(read_entries(entries), start=last)


def picked(date, kg, **more):
    return {"Date": date, "Site": "S1", "Variety": "Navel", "Quantity": kg, **more}


def shipped(date, kg, to="Q1", **more):
    return {"Date": date, "From": "P1", "To": to, "Product": "Navel", "Quantity": kg, **more}


def summary(results):
    return words(build_report(results), "Summary")


def instructions(results):
    return [each["instruction"] for each in results_json(results)["changes"]]


@pytest.fixture(scope="module")
def first():
    return solve(WEEKLY)


@pytest.fixture(scope="module")
def second(first):
    return solve(WEEKLY, first, 2, Picked=[picked(1, 80)], Shipped=[shipped(1, 80)])


def test_summary_opens_with_the_forecast_and_then_says_that_nothing_changes(second):
    said, report = summary(second), build_report(second)
    parts = "Season forecast", "is 1,960 EGP, 140 EGP below the budget", "Keep as budget", "Nothing changes: the picks"
    places = [said.index(part) for part in parts]
    assert places == sorted(places)
    assert (instructions(second), words(report, "What changed")) == ([], "")


def test_without_a_last_plan_summary_has_the_rest_of_the_season_and_no_changes():
    results = solve(WEEKLY, start=2)
    assert "The forecast from period 2 on is 1,400 EGP." in summary(results)
    assert "must change" not in summary(results)
    assert "changes" not in results_json(results)


def test_a_firm_period_that_gives_way_is_said_with_its_instructions(first):
    results = solve(WEEKLY, first, 3, firm=1, Picked=[picked(1, 100), picked(2, 830)])
    assert instructions(results) == [
        "Pick 30 kg less Navel at S1 in period 3: 70 kg instead of 100 kg.",
        "Send 30 kg less Navel from S1 to P1 in period 3: 70 kg instead of 100 kg.",
        "Send 30 kg less Navel from P1 to Q1 in period 3: 70 kg instead of 100 kg.",
    ]
    assert "Firm periods had to give way, with 3 changes." in summary(results)
    assert instructions(results)[0] in summary(results)


def test_changes_after_the_firm_period_are_only_counted_on_summary(first):
    results = solve(edited(WEEKLY, Orders={"Quantity": 120}), first, 2, firm=1)
    assert 'Nothing changes this period. •  "What changed" lists 3 changes in later periods.' in summary(results)
    assert "give way" not in summary(results)
    assert rows(build_report(results), "WhatChanged", "Period", "Change (kg)") == [(3, 20)] * 3


def test_an_order_that_a_firm_period_leaves_short_is_not_called_unprofitable(first):
    results = solve(edited(WEEKLY, Orders={"Quantity": 120}, Settings={"Carton": 10}), first, 2, firm=1)
    assert rows(build_report(results), "Shortfalls", "Period", "Cause") == [(2, "firm period")]


@pytest.mark.parametrize("full_loads", ["yes", "mixed"])
def test_containers_are_cancelled_and_booked_by_the_vessel_s_date(full_loads):
    entries = edited(SHIPPER, Vehicles={"Full loads": full_loads}, Sailings={"Leaves": "2026-11-04", "Until": None})
    entries = edited(entries, Sailings={"Arrives": "2026-11-10"})
    last, way = solve(entries), "of Navel from P1 to Q1 on 18 Nov, by Aurora via Damietta"
    assert f"Cancel 1 of 2 containers {way}." in instructions(
        solve(edited(entries, Orders={"Quantity": 1000}), last, 3)
    )
    more = solve(edited(entries, Orders={"Quantity": 3000}), last, 3)
    assert f"Book 1 more container {way}: 3 instead of 2." in instructions(more)


def test_the_loads_of_a_deleted_lane_are_cancelled(first):
    results = solve(WEEKLY | {"Lanes": lanes("S1>P1", "P1>L1")}, first, 3)
    assert "Cancel the 100 kg of Navel from P1 to Q1 in period 3." in instructions(results)


def test_saved_results_keep_their_instructions_and_their_broken_bookings(tmp_path):
    book, out = tmp_path / "plan.xlsx", tmp_path / "plan.json"
    later = edited(WEEKLY, {"Shipped": [shipped(3, 150)]}, Orders={"Quantity": 120}, Settings={"Plan from": 2})
    for entries in (WEEKLY, edited(later, P1={"Capacity": 120})):
        book.write_bytes(workbook_bytes(entries))
        assert main(["solve", str(book), "--json", str(out)]) == 0
    assert main(["budget", str(book)]) == main(["report", str(book), "--out", str(tmp_path / "page.html")]) == 0
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert json.loads(out.read_text())["changes"][0]["instruction"] in page
    assert "<li>The plan keeps 120 kg of this booking of 150 kg." in page


def test_a_broken_booking_is_on_summary():
    results = solve(edited(WEEKLY, P1={"Capacity": 100}), start=2, Shipped=[shipped(2, 150)])
    assert "Shipped!E2: the plan keeps 100 kg of this booking of 150 kg." in summary(results)


def test_the_calendar_shows_the_facts_as_past_and_never_as_short(second):
    bands = {band.title: [list(line.values) for line in band.lines] for band in bands_of(Facts(second).base)}
    assert bands == {
        "Picking ({unit})": [pytest.approx([80, 100, 100])],
        "Plant load ({unit})": [[None, pytest.approx(100), pytest.approx(100)]],
        "Delivered ({unit})": [pytest.approx([80, 100, 100])],
    }
    report = build_report(second)
    assert {each.area.first_column for each in blocks(report, Shading, "Calendar")} == {4}
    assert {each.rows[0][0] for each in blocks(report, CellBlock, "Calendar") if each.column == 2} > {"To come", 200}
    assert '<td class="past">80</td>' in html_report(second, [])


def test_a_long_calendar_never_folds_a_past_period_with_a_planned_one():
    report = build_report(solve(edited(WEEKLY, Settings={"Periods": 40}, Crops={"To period": 40}), start=4))
    header = [cell for each in blocks(report, CellBlock, "Calendar") if each.row == 4 for cell in each.rows[0]]
    assert header[3:7] == ["1–2", 3, "4–5", "6–7"]


def test_what_is_past_is_not_lost_idle_or_untaken(first):
    entries = edited(WEEKLY, S1={"Season cost": 50})
    report = build_report(solve(entries, first, 2, Picked=[picked(1, 800)]))
    amounts = "Already picked (kg)", "To pick (kg)", "Lost on the trees (kg)", "Share picked"
    assert rows(report, "PickingByCrop", *amounts) == [(800, 200, 0, 1)]
    assert "The plan picks all 200 kg that is not yet picked" in words(report, "Findings")
    assert rows(report, "Commitments", "Decision", "Paid") == [("already paid", 0)]
    with pytest.raises(KeyError):
        rows(report, "OpenSites", "1")


def test_work_lists_start_at_plan_from_and_leave_out_the_customers():
    count = [{"Site": "P1", "Product": "Navel", "Quantity": 5}]
    results = solve(BY_SEA, start=2, Shipped=[shipped(1, 400, "Rotterdam", Reference="MSKU1")], On_hand=count)
    tasks = tasks_of(Facts(results).base)
    assert "Rotterdam" not in {site for site, _ in tasks}
    assert "on its way at the start" not in [each.other for each in tasks["P1", 1]]
    cells = {
        (each.row, each.column): each.rows[0][0] for each in blocks(build_report(results), CellBlock, "Week's work")
    }
    assert cells[3, 1] == "Period 2"
    with pytest.raises(InputError, match="Period 1 is past"):
        work_files(results, 0)


@pytest.mark.parametrize(
    ("arrives", "order", "fault"),
    [
        (3, {"Life left": 21}, None),
        (5, {"Life left": 21}, "too old for the order at Orders!A2: it has 14 days of life left, and needs 21."),
        (5, {"To period": 4}, "after its last order there has ended."),
        (8, {}, "too old to sell: it is past its Shelf life."),
    ],
)
def test_a_late_container_is_named(arrives, order, fault):
    loads = [
        shipped(1, 400, "Rotterdam", Reference="MSKU1", Arrives=arrives),
        shipped(1, 9, "Rotterdam", Reference="B2"),
    ]
    said = summary(solve(edited(BY_SEA, Orders=order), start=2, Shipped=loads))
    expected = f"•  MSKU1: 400 kg of Navel will reach Rotterdam in period {arrives}, {fault}"
    assert (expected in said) if fault else ("MSKU1" not in said)
    assert "B2" not in said


def test_margins_count_stock_and_loads_at_what_they_cost():
    entries = edited(WEEKLY, Crops={"Pack-out": 0.5}, P1={"Cost per kg": 0.5}, P1_to_Q1={"Transit": 7})
    count = [{"Site": "P1", "Product": "Navel", "Quantity": 100}]
    results = solve(entries, start=2, Shipped=[shipped(1, 100)], On_hand=count)
    sale, earlier = results.margins
    # A packed kg is 2 picked at 1, and is packed at 0.5. The load has paid its freight of 2 as well.
    assert (sale.kg, sale.cost, earlier.cost) == pytest.approx((200, 200 * 4.5, -(450 + 250)))
    assert sale.margin + earlier.margin == pytest.approx(results.base.profit)
    assert "not ranked" not in words(build_report(results), "Margins")


def test_typing_the_measured_pack_out_makes_the_plan_pack_as_the_packhouse_does(first):
    wasteful = edited(WEEKLY, {"Lanes": lanes("S1>L1")}, S1={"Waste": 0.2}, P1={"Waste": 0.25}, Crops={"Pack-out": 0.9})
    facts = {"Picked": [picked(1, 100, Packed=42)]}
    assert "set Pack-out to 70% at Crops!F2." in summary(solve(wasteful, first, 2, **facts))
    followed = solve(edited(wasteful, Crops={"Pack-out": 0.7}), first, 2, **facts)
    assert followed.base.accounts.throughput["P1", 1] / followed.base.plan.picks[0, 1] == pytest.approx(0.42)
    assert not followed.figures.pack_outs


def test_sales_that_no_sheet_tells_of_are_assumed_and_not_missing(first):
    report = build_report(solve(WEEKLY, first, 2, Picked=[picked(1, 100)]))
    sold = "Budget sold so far (kg)", "Actual sold (kg)", "Assumed sold (kg)"
    assert rows(report, "BudgetByCustomer", *sold) == [(100, 0, 100)]


def test_compare_sets_whole_seasons_side_by_side(first, second):
    found = compare(first, second, ("Base", "Base")).json()
    assert (found["difference"], found["plan_changes"]) == (pytest.approx(-140), [])
    assert sum(step["change"] for step in found["bridge"]) == pytest.approx(-140)
    assert [(each["column"], each["first"], each["second"]) for each in found["input_changes"]] == [("Plan from", 1, 2)]


def test_compare_without_the_season_so_far_takes_the_weeks_that_both_plan():
    entries = edited(WEEKLY, S1={"Season cost": 50})
    early, late = solve(entries), solve(edited(entries, Orders={"Price": 11}), start=3, Picked=[picked(2, 100)])
    for pair, profits in (((early, late), (700, 800)), ((late, early), (800, 700))):
        comparison = compare(*pair, ("Base", "Base"))
        assert (comparison.found.profits, comparison.found.plans) == (pytest.approx(profits), [])
        assert "Profits and amounts are those from period 3 on, which both plans cover." in comparison.lines


@pytest.mark.parametrize(
    "seed", [pytest.param(seed, marks=[pytest.mark.second_tier] * (seed > 0)) for seed in (0, 1, 2, 3, 4, 6, 7, 8, 9)]
)
def test_the_figures_of_a_random_season_agree_with_one_another(seed):
    entries = random_trade(seed, may_lose=1) | {"Scenarios": []}
    last = solve(entries)
    start = len(last.base.network.periods) // 2
    weeks = [facts_of(last.base, period) for period in range(start)]
    facts = {sheet: [row for week in weeks for row in week[sheet]] for sheet in ("Picked", "Shipped")}
    facts["Picked"] = [row | {"Quantity": 1.3 * row["Quantity"]} for row in facts["Picked"]]
    results = solve(entries | {"On hand": weeks[-1]["On hand"]}, last, start + 1, firm=1, **facts)
    base, changes = results.base, results_json(results)["changes"]
    assert sum(each.margin for each in results.margins) == pytest.approx(base.accounts.profit, abs=0.01)
    more = sum(base.plan.picks.values()) - sum(last.base.plan.since(start).picks.values())
    assert sum(each["kg"] - each["last_kg"] for each in changes if each["kind"] == "pick") == pytest.approx(more, abs=5)
    comparison = compare(last, results, ("Base", "Base"))
    assert comparison.found.difference == pytest.approx(sum(results.figures.causes.values()), abs=0.01)
    assert comparison.report().sheets
    assert "What must change this" in summary(results)
    assert "Season forecast" in html_report(results, [])
