"""Random seasons with the trade, against its rules written out literally and against themselves."""

from dataclasses import replace

import pytest
from entries import read_entries
from plain_trade import plain_trade_answer
from random_chains import seeds_by_tier
from random_trade import random_full_trade, random_trade

from citrus_excel.model import search
from citrus_excel.model.audit import audit
from citrus_excel.model.formulation.lots import Detail
from citrus_excel.model.formulation.rules import formulate
from citrus_excel.model.formulation.variables import Model
from citrus_excel.model.run_options import RunOptions
from citrus_excel.model.search import outline
from citrus_excel.model.search.season.cuts import candidate_cuts
from citrus_excel.model.solvers import highs
from citrus_excel.model.solvers.common import TimeBudget
from citrus_excel.model.solving import solve_network

CENT = 0.01
QUICK = (0, 2, 22, 23, 33)
SLOWER = (1, 3, 4, 9, 10, 15, 17, 20, 24, 25, 30, 31, 32, 34, 38, 39, 40, 43, 44, 46, 48, 49, 51, 52, 54, 55, 58, 60)


def solved(network):
    return solve_network(network, "Base", run_options=RunOptions(workers=1, advise=False))


def optimum(network, detail, with_cuts=False):
    model = formulate(Model(network, detail=detail))
    matrix = model.program.matrix(model.profit)
    rows = matrix.rows + candidate_cuts([model]) if with_cuts else matrix.rows
    return highs.maximise(replace(matrix, rows=rows), TimeBudget()).bound


@pytest.mark.parametrize("seed", [*QUICK, *(pytest.param(seed, marks=pytest.mark.second_tier) for seed in SLOWER)])
def test_answer_is_that_of_the_literal_rules(seed):
    network = read_entries(random_trade(seed)).network
    run = solved(network)
    excess = max(run.accounts.peak_debt - network.settings.credit_limit, 0)
    expected = plain_trade_answer(network)
    assert (excess, run.shortfall_kg, run.accounts.profit) == pytest.approx(expected, rel=1e-6, abs=CENT)


@seeds_by_tier(1, 12)
def test_merged_lots_and_all_the_cuts_leave_the_optimum_unchanged_and_no_ages_never_lower_it(seeds):
    for seed in seeds:
        network = read_entries(random_full_trade(seed)).network
        best = optimum(network, Detail.EVERY_LOT)
        assert optimum(network, Detail.MERGED, with_cuts=True) == pytest.approx(best, rel=1e-6, abs=CENT), seed
        assert optimum(network, Detail.AGELESS) >= best - CENT, seed


@seeds_by_tier(1, 12)
def test_the_search_for_large_seasons_gives_a_valid_plan_and_bound(monkeypatch, seeds):
    monkeypatch.setattr(search, "FEW_DECISIONS", 0)
    monkeypatch.setattr(outline, "MANY_COLUMNS", 0)
    for seed in seeds:
        network = read_entries(random_trade(seed, may_lose=1)).network
        best = optimum(network, Detail.EVERY_LOT)
        run = solved(replace(network, settings=replace(network.settings, gap=0.02)))
        if best > -float("inf"):
            assert run.meets_demand and not audit(network, run.plan), seed
            assert run.profit - CENT <= best <= run.bound + CENT, seed
