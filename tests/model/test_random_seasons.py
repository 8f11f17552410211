"""Random seasons, against the rules written out literally and against themselves."""

import random
from collections import Counter

import pytest
from entries import read_entries
from plain_model import plain_answer
from plain_season import PlainSeason
from random_chains import random_season

from citrus_excel.chain.inputs.scenarios import Change, Target, apply
from citrus_excel.chain.plans.accounts import ORIGINS
from citrus_excel.chain.plans.state import Past
from citrus_excel.chain.schema import SET, STATUS
from citrus_excel.chain.supply.kinds import ECHELONS
from citrus_excel.model.audit.last_resorts import last_resorts
from citrus_excel.model.run_options import RunOptions
from citrus_excel.model.solving import NO_PLAN_AT_ALL, solve_network


def solved(network, past=None):
    return solve_network(network, "Base", run_options=RunOptions(past=past, advise=False))


# These have no plan even with demand left unmet.
IMPOSSIBLE = (5, 14, 18, 21)
SLOW = (6, 19, 27)
POSSIBLE = [
    pytest.param(seed, marks=[pytest.mark.second_tier] if seed in SLOW else [])
    for seed in range(30)
    if seed not in IMPOSSIBLE
]


@pytest.mark.parametrize("seed", IMPOSSIBLE)
def test_a_season_that_the_literal_rules_forbid_has_no_plan_but_as_a_last_resort(seed):
    network = read_entries(random_season(seed)).network
    run = solved(network)
    assert plain_answer(network, PlainSeason) is None
    if run.plan:
        assert network.has_closures and last_resorts(network, run.plan)
    else:
        assert (run.status, run.notes) == ("infeasible", (NO_PLAN_AT_ALL,))


@pytest.mark.parametrize("seed", POSSIBLE)
def test_answer_is_that_of_the_literal_rules_and_its_fruit_balances(seed):
    network = read_entries(random_season(seed)).network
    run, expected = solved(network), plain_answer(network, PlainSeason)
    assert (run.shortfall_kg, run.accounts.profit) == pytest.approx(expected, rel=1e-6, abs=0.01)
    unexplained = Counter()
    for (variety, fate), kg in run.accounts.balance.items():
        unexplained[variety] += kg if fate in ORIGINS else -kg
    assert all(abs(kg) < 1e-3 for kg in unexplained.values())


@pytest.mark.parametrize("seed", range(100, 115))
def test_planning_again_from_any_period_earns_the_same_and_a_surprise_passes_the_audit(seed):
    network, chance = read_entries(random_season(seed, may_lose=1)).network, random.Random(seed)
    base = solved(network)
    past = Past(base.plan, chance.choice(network.periods[1:]))
    assert solved(network, past).accounts.profit == pytest.approx(base.accounts.profit, rel=1e-6, abs=0.01)
    lost = chance.sample(network.of_kind(*ECHELONS), 3)
    closed = [Change(Target.site(site.id), STATUS, SET, "closed", range(past.now, past.now + 1)) for site in lost]
    surprised = solved(apply(network, closed), past)
    assert surprised.plan.before(past.now) == base.plan.before(past.now)
