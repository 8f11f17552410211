"""What must hold for any season, over seeded ones that use every input."""

import random

import pytest
from entries import read_entries, scenario
from random_chains import random_full_season, random_scenarios, seeds_by_tier
from runs import exactly, with_networks

from citrus_excel.analyses.restriction import is_within, only_restricts
from citrus_excel.analyses.stress import run as stress
from citrus_excel.analyses.stress.outages import Severity, groups_to_test, outage
from citrus_excel.analyses.workers import workers_for
from citrus_excel.chain.inputs.scenarios import apply
from citrus_excel.chain.plans.accounts import ORIGINS, Fate
from citrus_excel.chain.progress import Progress
from citrus_excel.chain.supply.kinds import ECHELONS
from citrus_excel.model.run_options import RunOptions

CENT = 0.01


def seasons_with_a_plan(seeds):
    for seed in seeds:
        entries = random_full_season(seed)
        if (base := exactly(read_entries(entries).network)).meets_demand:
            yield seed, entries, base


def closures(network, seed):
    chance, periods = random.Random(seed), network.settings.periods
    targets = [*(site.id for site in network.of_kind(*ECHELONS)), *network.ports, "L1", "Lanes"]
    for number, notice in enumerate([None, 0, 0, 1]):
        first, last = sorted(chance.randint(1, periods) for _ in range(2))
        for target in chance.sample(targets, chance.choice([1, 1, 3])):
            when = {"From_period": first, "To_period": last, "Notice": notice}
            yield scenario(f"Closure {number}", target, "Status", "set", "closed", **when)


@seeds_by_tier(2, 20)
def test_a_bound_taken_from_the_base_run_is_valid(seeds):
    gains = {}
    for seed, entries, base in seasons_with_a_plan(seeds):
        rows = [*random_scenarios(entries, seed, count=8), *closures(base.network, seed)]
        for each, network, past in with_networks(entries, base, rows):
            if not only_restricts(base.network, network, each.has_notice):
                continue
            if (run := exactly(network, past)).meets_demand and is_within(base.network, run, each.has_notice):
                gains[seed, each.name] = run.profit - base.bound
    assert gains
    assert {key: gain for key, gain in gains.items() if gain > CENT} == {}


@seeds_by_tier(2, 20)
def test_no_closure_is_infeasible_where_all_demand_may_be_lost_and_the_fruit_adds_up(seeds):
    missing = {}
    for seed, entries, base in seasons_with_a_plan(seeds):
        for each, network, past in with_networks(entries, base, list(closures(base.network, seed))):
            run = exactly(network, past)
            assert run.meets_demand, (seed, each.name)
            missing[seed, each.name] = 2 * run.accounts.fruit(*ORIGINS) - run.accounts.fruit(*Fate)
    assert missing
    assert missing == pytest.approx(dict.fromkeys(missing, 0), abs=CENT)


@seeds_by_tier(2, 12)
def test_a_partial_outage_is_never_worse_than_the_whole_one(monkeypatch, seeds):
    monkeypatch.setattr(stress, "_ROUGHLY", RunOptions(advise=False))
    monkeypatch.setattr(stress, "responses", lambda *_: [])
    leads = {}
    for seed, _, base in seasons_with_a_plan(seeds):
        chance = random.Random(seed)
        first, last = sorted(chance.choices(base.network.periods, k=2))
        part = Severity(range(first, last + 1), chance.choice([0.25, 0.5, 0.9]))
        groups = groups_to_test(base.network, part)
        groups = chance.sample(groups, min(len(groups), 3))
        monkeypatch.setattr(stress, "groups_to_test", lambda *_, groups=groups: groups)
        with workers_for(base.network, Progress(), None) as workers:
            found = {each.name: each.outcome.run for each in stress.stress_test(base, part, workers)[1].outages}
        for whole in (outage(base, targets, Severity(part.periods)) for targets in groups):
            assert found[whole.name].meets_demand, (seed, whole.name)
            leads[seed, whole.name] = found[whole.name].profit - exactly(apply(base.network, whole.changes)).profit
    assert leads
    assert {key: lead for key, lead in leads.items() if lead < -CENT} == {}
