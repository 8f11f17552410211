from dataclasses import replace

import pytest
from networks import FRUIT_CHAIN, edited, kg, lanes, scenario, solved
from pytest import approx

import citrus_excel
from citrus_excel.analysis.resilience import improved_by
from citrus_excel.results import Outcome
from citrus_excel.workbook.reader import read_entries

SECOND_FARM = {"Suppliers": [{"Site": "S2", "Harvest": 1000, "Variable cost": 127}], "Lanes": lanes("S2>P1")}


def outcome(entries, *rows):
    (only,) = citrus_excel.solve(read_entries(edited(entries, {"Scenarios": list(rows)}))).outcomes
    return only


def test_ratio_is_scenario_profit_over_base_profit():
    lost = outcome(edited(FRUIT_CHAIN, SECOND_FARM), scenario("Frost", "S1", "Harvest", "set", 0))
    assert (lost.resilience, lost.resilience_range) == (approx(0.9), approx((0.9, 0.9)))


def test_unmet_demand_gives_zero_with_the_best_effort_beside_it():
    short = outcome(FRUIT_CHAIN, scenario("Frost", "S1", "Harvest", "scale", 0.098))
    assert (short.resilience, short.run.fill_rate) == (0, approx(0.98))
    assert short.best_effort_ratio == approx((98 * 9.7 - 100) / 870)


@pytest.mark.parametrize("base", [{"Fruit price": 1}, {"Fruit demand": 2000}])
def test_ratio_is_not_defined_on_a_losing_or_infeasible_base(base):
    dearer = outcome(edited(FRUIT_CHAIN, R1=base), scenario("Power", "R1", "Energy cost", "add", 5))
    assert (dearer.resilience, dearer.resilience_range) == (None, None)


def test_range_widens_with_both_gaps():
    lost = outcome(edited(FRUIT_CHAIN, SECOND_FARM), scenario("Frost", "S1", "Harvest", "set", 0))
    loose = Outcome(lost.scenario, replace(lost.run, bound=800), replace(lost.base, bound=900))
    assert loose.resilience_range == approx((783 / 900, 800 / 870))


def test_scenario_with_a_better_plan_improves_the_base():
    entries = edited(FRUIT_CHAIN, SECOND_FARM)
    poor_plan = solved(edited(entries, S1={"Status": "closed"}))
    poor_base = replace(poor_plan, network=read_entries(entries).network, bound=870)
    improved = improved_by(poor_base, [solved(edited(entries, S2={"Status": "closed"}))])
    assert (poor_base.profit, improved.profit, improved.status) == (approx(783), approx(870), "optimal")


def test_closing_a_site_that_had_to_be_open_says_why_the_ratio_passes_one():
    entries = edited(FRUIT_CHAIN, SECOND_FARM, S2={"Status": "open", "Harvest": 10})
    released = outcome(entries, scenario("S2 shut", "S2", "Status", "set", "closed"))
    assert released.resilience == approx(870 / 743)
    assert "S2 no longer has to be open" in released.run.notes[0]


def test_rows_apply_in_order_to_the_value_in_effect_and_only_in_their_periods():
    changed = outcome(
        edited(FRUIT_CHAIN, Settings={"Periods": 3}),
        scenario("Fuel", "Settings", "Freight rate", "add", 0.01, From_period=2),
        scenario("Fuel", "S1 > P1", "Freight rate", "scale", 2, From_period=3, To_period=3),
    )
    assert changed.run.profit == approx(870 + 840 + 820)


def test_sheet_as_target_leaves_backups_closed():
    entries = edited(FRUIT_CHAIN, SECOND_FARM, S2={"Status": "backup"})
    forced = outcome(entries, scenario("All in", "Suppliers", "Status", "set", "open"))
    assert forced.run.profit == approx(870)


def test_backup_port_takes_over_when_a_scenario_opens_it():
    backup = {"From": "X1", "To": "R1", "Distance": 97, "Via": "Damietta", "Status": "backup"}
    entries = edited(FRUIT_CHAIN, {"Lanes": [backup]})
    entries["Lanes"][2]["Via"] = "Alexandria"
    shut = scenario("Port", "Alexandria", "Status", "set", "closed")
    assert outcome(entries, shut).resilience == 0
    rerouted = outcome(entries, shut, scenario("Port", "Damietta", "Status", "set", "open"))
    assert (rerouted.resilience, kg(rerouted.run, "X1", "R1")) == approx((0.9, 100))
