"""Planning from a later period: the facts, bookings, Firm periods, and a plan that stays put."""

import random
from collections import Counter
from dataclasses import replace

import pytest
from entries import edited, lanes, read_entries, scenario
from random_chains import random_season
from runs import analysed, kg, results_of
from small_seasons import ORCHARD

import citrus_excel
from citrus_excel.analyses import running
from citrus_excel.chain.plans.accounts import ORIGINS
from citrus_excel.chain.plans.keeping import broken_bookings, departure_from, schedule_of
from citrus_excel.chain.plans.saved import SavedPlan
from citrus_excel.chain.plans.state import Past
from citrus_excel.chain.progress import Progress
from citrus_excel.chain.supply.kinds import OUTLETS
from citrus_excel.chain.supply.season import Picked, Shipped
from citrus_excel.model.run_options import RunOptions
from citrus_excel.model.solving import solve_network

# 1,000 kg cost 1 each to pick in any period, and 100 sell at 10 in each.
SEASON = edited(ORCHARD, Crops={"To period": 3}, P1={"Storage capacity": 0}, Settings={"Plan from": 2})
TWO_CUSTOMERS = edited(
    SEASON,
    {
        "Regional retailers": [{"Site": "Q2", "Demand rule": "may lose"}],
        "Lanes": lanes("P1>Q2"),
        "Orders": [{"Site": "Q2", "Product": "Navel", "Quantity": 100, "Price": 4}],
    },
    Crops={"Crop": 200},
)


def picked(period, quantity):
    return {"Picked": [{"Date": period, "Site": "S1", "Variety": "Navel", "Quantity": quantity}]}


def shipped(period, quantity, to="Q1"):
    return {"Shipped": [{"Date": period, "From": "P1", "To": to, "Product": "Navel", "Quantity": quantity}]}


def profit(entries):
    return pytest.approx(results_of(entries).base.profit)


def after(last, entries):
    earlier = {"Base": SavedPlan.of(last.network, last.plan)}
    return running.run("solve", read_entries(entries), Progress(), earlier).base


@pytest.mark.parametrize(
    ("case", "expected"),
    {"picked": 3000, "already-paid": 1000, "delivered": 2000, "at-sea": 1620, "counted": 1000, "booked": 8200}.items(),
)
def test_each_rule_earns_what_was_worked_out_by_hand(shared, case, expected):
    study = citrus_excel.load(shared / "cases" / "running" / f"{case}.xlsx")
    assert citrus_excel.solve(study).base.profit == pytest.approx(expected)


def test_a_pick_comes_off_the_crop_in_its_window_and_then_off_the_earliest():
    crops = [{"Site": "S1", "Variety": "Navel", "Crop": 100, "From period": t, "To period": t} for t in (3, 1, 2)]
    network = read_entries(edited(SEASON | {"Crops": crops}, picked(2, 250), Settings={"Plan from": 3})).network
    assert [network.crop_left(index) for index in range(3)] == [50, 0, 0]


def test_what_exceeds_a_total_goes_to_the_next_whatever_the_quantity():
    orders = [{"Site": "Q1", "Product": "Navel", "Quantity": 50, "Total": 100, "Price": price} for price in (10, 5)]
    assert profit(edited(SEASON | {"Orders": orders}, shipped(1, 130))) == 70 * 4


def test_a_bought_investment_is_there_and_is_not_charged():
    line = {"Investment": "Line", "Site": "P1", "Parameter": "Capacity", "Adds": 100, "Cost": 500}
    entries = edited(SEASON, {"Investments": [line]}, P1={"Capacity": 0})
    assert (profit(entries), profit(edited(entries, Investments={"Bought": "yes"}))) == (1300, 1800)


def test_earlier_sales_and_picks_enter_the_cash_book_when_they_fall_due():
    entries = edited(SEASON, picked(1, 100) | shipped(1, 100), S1={"Payment days": 7}, Q1={"Payment days": 14})
    base = results_of(edited(entries, Settings={"Opening cash": 150, "Credit limit": 0})).base
    assert base.profit == pytest.approx(1800)
    assert [(each.period, round(each.balance)) for each in base.accounts.cash] == [
        (1, 50),
        (2, 950),
        (3, 1850),
        (4, 2850),
    ]


def test_instalments_that_are_still_to_come_enter_the_cash_book_but_not_profit():
    entries = edited(SEASON, picked(1, 100), S1={"Season cost": 90, "Paid from": 1, "Paid until": 3})
    base = results_of(entries).base
    assert (base.profit, [each.paid for each in base.accounts.cash]) == (pytest.approx(1800), pytest.approx([130, 130]))


def test_bills_from_the_facts_may_pass_the_credit_limit():
    entries = edited(SEASON, picked(1, 500), S1={"Payment days": 7}, Q1={"Payment days": 7})
    base = results_of(edited(entries, Settings={"Credit limit": 0})).base
    assert (base.meets_demand, base.credit_needed) == (True, pytest.approx(500))
    assert "needs 500 EGP" in base.notes[0]


def test_a_booking_gives_way_before_the_credit_limit():
    entries = edited(SEASON, shipped(2, 100), Q1={"Payment days": 7}, Settings={"Credit limit": 60})
    results = results_of(entries)
    assert (results.base.status, kg(results.base, "P1", "Q1", 2)) == ("optimal", pytest.approx(60))
    assert "the debt is at the Credit limit" in str(results.study.warnings[0])


def test_stock_that_has_no_room_and_no_way_out_is_written_off():
    on_hand = {"On hand": [{"Site": "P1", "Product": "Navel", "Quantity": 500}]}
    base = results_of(edited(SEASON | {"Lanes": lanes("S1>P1", "P1>Q1")}, on_hand)).base
    assert (base.status, sum(base.plan.stock_written_off.values())) == ("optimal", pytest.approx(400))


def test_a_booking_comes_before_must_meet_demand():
    base = results_of(edited(TWO_CUSTOMERS, shipped(2, 60, "Q2"), Q1={"Demand rule": "must meet"})).base
    assert (kg(base, "P1", "Q2", 2), base.shortfall_kg) == pytest.approx((60, 60))


def test_a_booking_that_cannot_be_kept_is_kept_in_part_and_warned_of():
    results = results_of(edited(TWO_CUSTOMERS, shipped(2, 150, "Q2")))
    assert (results.base.status, results.base.profit) == ("optimal", pytest.approx(100 * 3 + 100 * 9))
    assert any(str(each).startswith("Shipped!E2: the plan keeps 100 kg of") for each in results.study.warnings)


def test_a_scenario_that_frees_the_plan_of_a_booking_does_not_lend_it_its_plan():
    results = results_of(
        edited(TWO_CUSTOMERS, shipped(2, 100, "Q2")), scenario("Shut", "Q2", "Status", "set", "closed")
    )
    assert [run.profit for run in results.runs] == pytest.approx([1200, 1800])
    assert results.outcomes[0].run.notes == ("100 kg that is booked cannot be picked or sent.",)


def test_a_frost_takes_its_share_of_what_is_left_on_the_trees():
    results = results_of(edited(SEASON, picked(1, 800)), scenario("Frost", "S1", "Crop", "scale", 0.5))
    assert [run.profit for run in results.runs] == pytest.approx([1800, 900])


@pytest.mark.parametrize("command", ["stress", "sensitivity", "hedge"])
def test_analyses_start_from_today_and_keep_what_can_be_kept(command):
    frost = scenario("Frost", "S1", "Crop", "scale", 0.1, Probability=0.5)
    entries = edited(
        TWO_CUSTOMERS, picked(1, 50) | shipped(2, 100, "Q2") | {"Scenarios": [frost]}, S1={"Season cost": 9}
    )
    answer = analysed(command, entries).answer
    if command == "stress":
        assert (answer.periods, [each.outcome.run.profit for each in answer.outages]) == (range(1, 3), [0, 0])
    elif command == "hedge":
        assert answer.hedged.expected_profit == pytest.approx((300 + 450 + 15 * 3) / 2)
    else:
        (harvest,) = (each for each in answer.swings if each.factor == "Harvest")
        assert harvest.up.profit - harvest.down.profit == pytest.approx(2 * answer.step * 150 * 9)


def test_firm_periods_hold_against_a_better_price_but_not_against_must_meet_demand():
    entries = edited(TWO_CUSTOMERS, Settings={"Firm periods": 1})
    last = results_of(entries).base
    dearer = after(last, edited(entries, Orders={"Price": 20}))
    assert [kg(dearer, "P1", *to) for to in (("Q1", 2), ("Q2", 2), ("Q2", 3))] == pytest.approx([100, 0, 100])
    needed = after(last, edited(entries, Q2={"Demand rule": "must meet"}, Orders={"Quantity": 30}))
    assert (needed.status, kg(needed, "P1", "Q2", 2), kg(needed, "P1", "Q1", 2)) == (
        "optimal",
        *map(pytest.approx, (30, 100)),
    )


def test_firm_periods_give_way_only_by_what_is_missing():
    entries = edited(TWO_CUSTOMERS, Settings={"Firm periods": 1})
    short = after(results_of(entries).base, edited(entries, picked(1, 130), Orders={"Price": 20}))
    assert (short.status, kg(short, "P1", "Q1", 2)) == ("optimal", pytest.approx(70))


@pytest.mark.parametrize(("steadiness", "moved"), [(None, 200), (0.001, 182), (0.02, 0)])
def test_after_a_small_change_the_plan_stays_within_steadiness(steadiness, moved):
    entries = edited(TWO_CUSTOMERS, Settings={"Steadiness": steadiness})
    base = after(results_of(entries).base, edited(entries, Orders={"Price": 10.1}))
    assert kg(base, "P1", "Q2", 2) + kg(base, "P1", "Q2", 3) == pytest.approx(moved, abs=0.5)


def test_among_equally_good_plans_the_last_one_stays():
    entries = edited(TWO_CUSTOMERS, Orders={"Price": 10})
    for favourite, price in (("Q1", 9), ("Q2", 11)):
        last = results_of(edited(entries, Orders={"Price": price})).base
        base = after(last, edited(entries, Crops={"Crop": 210}))
        assert min(kg(base, "P1", favourite, period) for period in (2, 3)) == pytest.approx(100)


def solved(network, past=None):
    return solve_network(network, "Base", run_options=RunOptions(past=past, advise=False))


def rows_of(network, plan, chance):
    """Some of the plan's picks and loads."""
    crops, picks, loads = network.season.crops, [], []
    for (index, period), amount in plan.picks.items():
        picks.append(Picked(period, crops[index].site, crops[index].variety, amount))
    for (index, commodity, period), amount in plan.flows.items():
        lane, goods = network.lanes[index], commodity.variety or str(commodity.product)
        if network.sites[lane.target].kind not in OUTLETS:
            loads.append(Shipped(period, lane.source, lane.target, goods, amount, via=lane.via))
    return [tuple(row for row in rows if chance.random() < 0.7) for rows in (picks, loads)]


SEEDS = [pytest.param(seed, marks=[pytest.mark.second_tier] * (seed > 203)) for seed in range(200, 213)]


@pytest.mark.parametrize("seed", SEEDS)
def test_to_book_what_the_best_plan_does_costs_nothing(seed):
    network = read_entries(random_season(seed, may_lose=1)).network
    base = solved(network)
    picks, loads = rows_of(network, base.plan, random.Random(seed))
    season = replace(network.season, picked=picks, shipped=loads)
    booked = solved(replace(network, season=season, firm=schedule_of(network, base.plan, range(2))))
    assert booked.accounts.profit == pytest.approx(base.accounts.profit, rel=1e-6, abs=0.01)
    assert not broken_bookings(booked.network, booked.plan)
    assert departure_from(booked.network.firm, network, booked.plan) < 0.01


@pytest.mark.parametrize("seed", SEEDS)
def test_any_facts_and_bookings_leave_a_plan_whose_fruit_balances(seed):
    network, chance = read_entries(random_season(seed, may_lose=1)).network, random.Random(seed)
    plan, start = solved(network).plan, chance.choice(network.periods[1:])
    picks, loads = (
        tuple(replace(row, quantity=row.quantity * chance.uniform(0.3, 3)) for row in rows)
        for rows in rows_of(network, plan, chance)
    )
    network = replace(
        network,
        settings=replace(network.settings, plan_from=start + 1),
        season=replace(network.season, picked=picks, shipped=loads),
        firm=schedule_of(network, plan, range(start, start + 1)),
    )
    run, unexplained = solved(network), Counter()
    assert run.status == "optimal"
    for (variety, fate), amount in run.accounts.balance.items():
        unexplained[variety] += amount if fate in ORIGINS else -amount
    assert all(abs(amount) < 1e-3 for amount in unexplained.values())
    again = solved(network, Past(run.plan, chance.choice(network.planned)))
    assert again.accounts.profit == pytest.approx(run.accounts.profit, rel=1e-6, abs=0.01)
