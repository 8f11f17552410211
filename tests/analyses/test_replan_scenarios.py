"""A scenario gives the rest of a season what it gave it in the old workbook, less what is used up."""

import random
from dataclasses import replace

import pytest
from entries import read_entries
from random_chains import random_full_season, random_scenarios, seeds_by_tier

import citrus_excel
from citrus_excel.analyses.replan import rest_of_season
from citrus_excel.chain.inputs.scenarios import apply
from citrus_excel.chain.plans.state import Past, State
from citrus_excel.model.accounts.ledger import keep_accounts
from citrus_excel.model.run_options import RunOptions
from citrus_excel.model.solving import solve_network


def base_results(seed, count, notice):
    entries = random_full_season(seed)
    study = read_entries(entries | {"Scenarios": random_scenarios(entries, seed, count, notice)})
    return citrus_excel.solve(study, base_only=True)


def what_is_left(network, state, co2):
    """Each figure that a scenario can change, as it stands for the periods from the State's."""
    now, season, figures = state.now, network.season, {"cap": max(network.settings.co2_cap - co2, 0)}

    def note(name, fields, *skipped):
        for key, value in fields.items():
            if isinstance(value, tuple) and len(value) == len(network.periods) and key not in (*skipped, "vehicles"):
                figures.update({(name, key, t): each for t, each in enumerate(value[now:])})
            elif isinstance(value, float) and key not in skipped:
                figures[name, key] = value

    note("settings", vars(network.settings), "co2_cap")
    for name, site in network.sites.items():
        note(name, site.values, "opening_stock", "opening_fruit_stock", "opening_juice_stock")
        if name in state.running:
            figures[name, "start_up_cost", 0] = 0
        if name in state.used | state.contracts:
            figures[name, "season_cost"] = 0
    for number, row in enumerate([*network.lanes, *network.vehicles, *season.varieties, *season.currencies]):
        note(number, vars(row))
    for number, row in enumerate([*season.ports, *season.limits, *season.investments]):
        note(("fixed", number), vars(replace(row, cost=0.0) if vars(row).get("name") in state.investments else row))
    for index, crop in enumerate(season.crops):
        for t in range(max(crop.first, now), crop.last + 1):
            if left := round(state.crop_left(network, index) * crop.share_spared(t), 3):
                figures["crop", index, t - now] = left, crop.cost_per_kg[t], season.pack_out(crop, t)
    for number, (index, order) in enumerate(each for each in enumerate(season.orders) if each[1].last >= now):
        note(("order", number), vars(order), "total")
        figures["total", number] = None if order.total is None else state.total_left(network, index)
    for number, row in enumerate(row for row in reversed(season.on_hand) if row.arrives >= now):
        age = network.age(row.commodity, now) if row.commodity.variety else 0
        figures["on hand", number] = row.quantity, age
    return figures


def differing(old, new):
    """The new workbook has more rows of On hand, for the stock that the plan has made."""
    keys = old.keys() | {key for key in new if key[0] != "on hand"}
    pairs = {key: (old.get(key), new.get(key)) for key in keys}
    return {key: (one, other) for key, (one, other) in pairs.items() if other != pytest.approx(one, abs=2e-3)}


@seeds_by_tier(1, 8)
def test_each_scenario_gives_the_rest_of_the_season_the_same_network(seeds):
    for seed in seeds:
        old, now = base_results(seed, 8, notice=0.3), random.Random(seed).choice([1, 1, 2])
        if old.base.plan is None:
            continue
        rest = rest_of_season(old, now)
        before, after = old.study.network, read_entries(rest.entries)
        state = State.of(before, Past(old.base.plan, now))
        co2, kept = keep_accounts(before, state.plan, until=now).co2, {each.name: each for each in after.scenarios}
        for each in old.study.scenarios:
            if any(0 < change.periods.start < now for change in each.changes):
                continue
            new = kept.get(each.name)
            if new is None and len(each.changes) > 1:  # A response is left out with its disruption.
                continue
            changed = apply(after.network, new.changes if new else ())
            wanted = what_is_left(apply(before, each.changes), state, co2)
            if each.news >= now or not each.has_notice:
                assert not differing(wanted, what_is_left(changed, State.of(changed), 0)), (seed, each.name)
            if new and each.news >= now:
                assert (new.has_notice, new.news) == (True, each.news - now), (seed, each.name)


def surprised(base, scenario):
    options = RunOptions(past=Past(base.plan, scenario.news))
    return solve_network(apply(base.network, scenario.changes), scenario.name, run_options=options)


@seeds_by_tier(1, 8)
def test_profits_add_up_for_the_base_and_each_scenario_that_has_not_begun(seeds):
    """Each is taken up when its news comes. Before then the new base plan could be another that earns the same."""
    for seed in seeds:
        old = base_results(seed, 6, notice=1)
        for now in sorted({each.news for each in old.study.scenarios} - {0} or {1}) if old.base.plan else ():
            rest = rest_of_season(old, now)
            study = read_entries(rest.entries)
            base, kept = solve_network(study.network, "Base"), {each.name: each for each in study.scenarios}
            to_come = [each for each in old.study.scenarios if each.news == now and each.name in kept]
            pairs = [(surprised(old.base, each), surprised(base, kept[each.name])) for each in to_come]
            for run, new in ((old.base, base), *pairs):
                assert (run.plan is None) == (new.plan is None), (seed, run.name)
                if run.plan:
                    whole = keep_accounts(run.network, run.plan.before(now), until=now).profit + new.accounts.profit
                    assert whole == pytest.approx(run.accounts.profit, rel=1e-6, abs=0.05), (seed, run.name)
