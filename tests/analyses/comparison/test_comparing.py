"""Two runs compared, on chains small enough to work out by hand."""

import json
from dataclasses import replace

import openpyxl
import pytest
import xlsxwriter
from entries import edited, lanes, read_entries, scenario
from pytest import approx
from random_chains import random_entries, random_season
from reports import blocks, rows, words
from small_chains import FRUIT_CHAIN
from small_seasons import ORCHARD, cold_store

import citrus_excel
from citrus_excel.analyses.comparison.comparing import compare
from citrus_excel.analyses.comparison.input_rows import folded_rows
from citrus_excel.analyses.comparison.inputs import input_changes
from citrus_excel.analyses.comparison.sheet import waterfall
from citrus_excel.chain.plans.plan import Status
from citrus_excel.report.kit.document import Chart, ChartKind
from citrus_excel.report.writers.xlsx import add_report


def solved(entries, name="a"):
    return citrus_excel.solve(replace(read_entries(entries), name=name))


def files(first, second):
    return compare(solved(first), solved(second, "b"), ("Base", "Base"))


def against_base(entries, *changes):
    results = solved(edited(entries, {"Scenarios": list(changes)}))
    return compare(results, results, ("base", changes[0]["Scenario"].upper()))


def input_rows(first, second):
    one, other = read_entries(first).network, read_entries(second).network
    with one.terms.applied():
        return [tuple(row) for row in folded_rows(list(input_changes(one, other)))]


def plan_rows(comparison):
    found = comparison.json()["plan_changes"]
    return [tuple(round(cell) if isinstance(cell, float) else cell for cell in row.values()) for row in found]


def test_the_bridge_parts_amounts_from_prices():
    """20 kg less at 10 lose 200, 2 more on the other 80 kg gain 160, and three lanes at 0.1 save 6."""
    comparison = files(FRUIT_CHAIN, edited(FRUIT_CHAIN, R1={"Fruit demand": 80, "Fruit price": 12}))
    report = comparison.report()
    assert comparison.lines[0] == "b earns 34 EGP (3.9%) less than a: 836 EGP against 870 EGP."
    assert rows(report, "Bridge", "Step", "Adds to profit", "Profit") == [
        ("a", None, 870),
        ("Amounts sold", -200, 670),
        ("Average prices", 160, 830),
        ("Freight", 6, 836),
        ("b", None, 836),
    ]
    assert [chart.kind for chart in blocks(report, Chart)] == [ChartKind.WATERFALL]
    assert rows(report, "ComparedInputs", "Input", "Where", "First: a", "Second: b", "Change") == [
        ("Local retailers: Fruit demand", "R1", "100 kg/period", "80 kg/period", "-20 kg/period"),
        ("Local retailers: Fruit price", "R1", "10 EGP/kg", "12 EGP/kg", "+2 EGP/kg"),
    ]
    assert ("Sold", "R1: fruit", 100, 80, 0) in plan_rows(comparison)


@pytest.mark.parametrize(
    ("levels", "start", "bars"),
    [
        ([870, 670, 836], 600, [(0, 270, 0, 0), (70, 0, 0, 200), (70, 0, 166, 0), (0, 236, 0, 0)]),
        ([100, -50, 30], 0, [(50, 100, 0, 0), (0, 0, 0, 150), (0, 0, 80, 0), (50, 30, 0, 0)]),
        ([-900, -950, -920], -880, [(50, 20, 0, 0), (0, 0, 0, 50), (0, 0, 30, 0), (30, 40, 0, 0)]),
    ],
)
def test_each_bar_starts_where_the_last_ended_on_either_side_of_zero(levels, start, bars):
    found, drawn = waterfall(("a", "b"), {"down": levels[1] - levels[0], "up": levels[2] - levels[1]}, levels)
    assert (found, [bar[1:] for bar in drawn]) == (start, bars)


@pytest.mark.parametrize("seed", range(500, 508))
@pytest.mark.parametrize("entries_of", [lambda seed: random_season(seed, may_lose=1), random_entries])
def test_the_bridge_adds_up_between_any_two_chains(entries_of, seed):
    first, second = solved(entries_of(seed)), solved(entries_of(seed + 50), "b")
    if not (first.base.plan and second.base.plan):
        with pytest.raises(citrus_excel.InputError, match="no plan"):
            compare(first, second, ("Base", "Base"))
        return
    comparison = compare(first, second, ("Base", "Base"))
    before, after = first.base.accounts.profit, second.base.accounts.profit
    content = json.loads(json.dumps(comparison.json(), allow_nan=False))
    assert before + sum(step["change"] for step in content["bridge"]) == approx(after, abs=1e-4)
    (_, start), *steps, (_, end) = rows(comparison.report(), "Bridge", "Adds to profit", "Profit")
    assert (start, end) == approx((before, after), abs=0.5)
    assert start + sum(step for step, _ in steps) == end


def test_a_scenario_shows_its_periods_in_the_first_runs_tonnes_and_dates():
    entries = edited(ORCHARD, Settings={"Start date": "2026-12-07", "Show weights in": "t"})
    comparison = against_base(entries, scenario("Small", "P1", "Storage capacity", "set", 50, From_period=2, Notice=0))
    report = comparison.report()
    assert rows(report, "ComparedInputs", "First: Base", "Second: Small", "Change", "When") == [
        ("1 t", "0.05 t", "-0.95 t", "weeks 2 and 3 (from 14 Dec 2026)")
    ]
    assert ("Sold", "Q1: Navel", -0.05) in rows(report, "PlanChanges", "What", "Where", "Change (t)")
    assert "0.05 t less Navel to Q1" in words(report, "Comparison")
    assert "until the news comes, in week 2 (14 Dec" in comparison.lines[-1]
    (change,) = comparison.json()["input_changes"]
    assert (change["periods"], change["first"], change["second"], change["first_unit"]) == ([2, 3], 1000, 50, "kg")


def test_a_change_to_a_whole_port_takes_one_row():
    def chain(more, price):
        shops = [{"Site": f"Q{n}"} for n in range(2, 7)]
        sea = [{**lanes(f"P1>Q{n}")[0], "Via": "Suez", "Transit": n + more} for n in range(2, 7)]
        return edited(ORCHARD, {"Regional retailers": shops, "Lanes": sea}, Orders={"Price": price})

    assert input_rows(chain(0, 10), chain(7, 11)) == [
        ("Lanes: Transit", "5 lanes via Suez", "2 to 6 days", "9 to 13 days", "+7 days", "throughout"),
        ("Orders: Price", "Q1, Navel", "10 EGP/kg", "11 EGP/kg", "+1 EGP/kg", "throughout"),
    ]


def test_values_keep_their_own_currency_and_blanks_their_meaning():
    dollars = {"Currencies": [{"Currency": "USD", "Rate": 50}]}
    second = edited(
        ORCHARD, dollars, Orders={"Price": 0.25, "Currency": "USD"}, Varieties={"Shelf life": 30, "Pack-out": 0.8}
    )
    found = {row[0]: row[2:5] for row in input_rows(ORCHARD, second)}
    assert found == {
        "Varieties: Shelf life": ("never spoils", "30 days", ""),
        "Varieties: Pack-out": ("100%", "80%", "-20 points"),
        "Orders: Price": ("10 EGP/kg", "0.25 USD/kg", ""),
        "Orders: Currency": ("the workbook's own", "USD", ""),
        "Currencies": ("not there", "there", "added"),
    }


def test_an_order_put_before_another_of_the_same_customer_changes_only_itself():
    second = edited(ORCHARD)
    second["Orders"].insert(0, {"Site": "Q1", "Product": "Navel", "Quantity": 5, "Price": 20, "To period": 1})
    assert input_rows(ORCHARD, second) == [("Orders", "Q1, Navel (1)", "not there", "there", "added", "")]


def test_a_frost_in_the_picking_window_is_a_share_of_what_is_left():
    comparison = against_base(
        edited(ORCHARD, Crops={"To period": 3}), scenario("Frost", "S1", "Crop", "scale", 0.6, From_period=2)
    )
    assert rows(comparison.report(), "ComparedInputs", "Input", "Second: Frost", "When") == [
        ("Crops: Unpicked fruit that survives", "60%", "periods 2 and 3")
    ]


def test_contracts_and_investments_are_named_but_not_the_opening_of_free_sites():
    """The store lets 150 kg more sell at a margin of 9, for 100."""
    changes = {"S1": {"Season cost": 1000}, "P1": {"Storage capacity": 0}}
    comparison = files(edited(ORCHARD, **changes), edited(ORCHARD, cold_store(100), **changes))
    assert comparison.json()["difference"] == approx(250 * 9 - 1000 - 100)
    assert "Only b contracts S1 and buys Store." in comparison.lines
    assert rows(comparison.report(), "ComparedDecisions", "What", "Where", "First: a", "Second: b") == [
        ("Contract taken", "S1", "no", "yes"),
        ("Investment bought", "Store", "no", "yes"),
    ]


def test_a_site_that_costs_something_to_open_shows_its_periods():
    costly = {"S1": {"Variable cost": 5}}
    comparison = files(
        edited(ORCHARD, **costly), edited(ORCHARD, Crops={"To period": 3}, P1={"Storage capacity": 0}, **costly)
    )
    found = plan_rows(comparison)
    assert found[:2] == [("Periods open", "S1", 1, 3, 0), ("Picked", "S1: Navel", 300, 300, 200)]
    assert "Sold" not in [row[0] for row in found]


def test_a_run_against_itself_has_nothing_to_show():
    results = solved(FRUIT_CHAIN)
    comparison = compare(results, results, ("Base", "Base"))
    assert comparison.lines[:2] == [
        "Base (second) earns the same as Base (first): 870 EGP.",
        "The inputs are the same.",
    ]
    assert [sheet.name for sheet in comparison.report().sheets] == ["Comparison"]


@pytest.mark.parametrize(("bounds", "is_within"), [((870, 880), True), ((870, 865), False), ((900, 860), False)])
def test_a_difference_is_in_doubt_if_the_run_behind_could_catch_up(bounds, is_within):
    both = solved(FRUIT_CHAIN), solved(edited(FRUIT_CHAIN, S1={"Variable cost": 50}), "b")
    loose = [replace(each, base=replace(each.base, bound=bound)) for each, bound in zip(both, bounds, strict=True)]
    comparison = compare(*loose, ("Base", "Base"))
    assert comparison.json()["within_gaps"] is is_within
    assert ("within the gaps of the two searches: b could earn up to 20 EGP more" in comparison.lines[1]) is is_within


def test_a_best_effort_run_is_called_so():
    comparison = against_base(FRUIT_CHAIN, scenario("Small", "P1", "Capacity", "set", 60))
    assert comparison.lines[0].startswith("Small (best effort) earns 388 EGP")
    assert "leaves 40 kg of must-meet demand unmet" in comparison.lines[1]


def test_another_horizon_is_said_once():
    comparison = files(ORCHARD, edited(ORCHARD, Settings={"Periods": 4}))
    assert "a has 3 periods of 7 days and b has 4 periods of 7 days" in comparison.lines[1]
    assert rows(comparison.report(), "ComparedInputs", "Input", "Change") == [("Settings: Periods", "+1")]


def test_what_cannot_be_compared_is_refused():
    results = solved(edited(FRUIT_CHAIN, {"Scenarios": [scenario("Dear", "S1", "Variable cost", "set", 50)]}))
    with pytest.raises(citrus_excel.InputError, match=r'no run "Frost"\. It has "Base" and "Dear"'):
        compare(results, results, ("Base", "Frost"))
    with pytest.raises(citrus_excel.InputError, match='"a" is in EGP and "b" in EUR'):
        files(FRUIT_CHAIN, edited(FRUIT_CHAIN, Settings={"Currency": "EUR"}))
    unsolved = replace(results, base=replace(results.base, status=Status.UNKNOWN, plan=None, accounts=None))
    with pytest.raises(citrus_excel.InputError, match='"Base" in "a" has no plan'):
        compare(unsolved, results, ("Base", "Dear"))


@pytest.mark.parametrize("name", ["=1+1 [x] #'@", "صقيع يناير"])
def test_a_name_stays_text_in_the_file(tmp_path, name):
    report = against_base(FRUIT_CHAIN, scenario(name, "S1", "Variable cost", "set", 50)).report()
    with xlsxwriter.Workbook(tmp_path / "out.xlsx") as book:
        add_report(book, report)
    cells = [cell for sheet in openpyxl.load_workbook(tmp_path / "out.xlsx") for row in sheet for cell in row]
    assert name in [cell.value for cell in cells]
    assert "f" not in {cell.data_type for cell in cells}


def test_a_varietys_picking_days_are_compared():
    first, second = (
        edited(ORCHARD, Settings={"Start date": "2026-12-07"}, Varieties={"Picking from": day, "Picking to": "31 Mar"})
        for day in ("1 Dec", "3 Dec")
    )
    assert [row for row in input_rows(first, second) if "1 Dec" in row and "3 Dec" in row]
