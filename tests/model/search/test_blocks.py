"""Blocks of periods, held to the optimum of the plain model."""

import numpy as np
import pytest
from entries import read_entries
from large_seasons import case_entries
from random_chains import random_season
from random_trade import random_full_trade

from citrus_excel.model.formulation.lots import Detail
from citrus_excel.model.formulation.rules import formulate
from citrus_excel.model.formulation.variables import Model
from citrus_excel.model.search.blocks import cut_into_blocks
from citrus_excel.model.search.problem import SearchProblem
from citrus_excel.model.search.season import block_proving
from citrus_excel.model.search.season.block_proving import BlockProver
from citrus_excel.model.search.season.integer_columns import IntegerColumns
from citrus_excel.model.solvers import highs
from citrus_excel.model.solvers.common import TimeBudget
from citrus_excel.model.solvers.warm import WarmProgram

SEASONS = [(random_season, seed) for seed in (301, 302, 303, 304, 306, 308)]
SEASONS += [(random_full_trade, seed) for seed in range(6)]


def relaxed(entries):
    network = read_entries(entries).network
    model = formulate(Model(network))
    problem = SearchProblem.of([model], model.profit)
    program = WarmProgram(problem.matrix)
    return problem, program, program.solve(program.bounds, TimeBudget())


def plain_optimum(network):
    model = formulate(Model(network, detail=Detail.EVERY_LOT))
    return highs.maximise(model.program.matrix(model.profit), TimeBudget()).bound


def proven(problem, program, root):
    columns = IntegerColumns.of(problem.models)
    prover = BlockProver(problem.matrix, columns, problem.period_of_dispatch, program.duals(), root.bound)
    prover.run(TimeBudget())
    return prover


@pytest.mark.parametrize(("make", "seed"), SEASONS)
def test_the_bound_of_blocks_holds_for_the_plain_model(make, seed, monkeypatch):
    monkeypatch.setattr(block_proving, "FIRST_PERIODS", 1)
    problem, program, root = relaxed(make(seed, may_lose=0.9) if make is random_season else make(seed))
    best = plain_optimum(problem.models[0].network)
    bound = root.bound if root.infeasible else proven(problem, program, root).bound
    assert best <= bound + 1e-6 * abs(best) + 0.01 or best == -np.inf


@pytest.mark.parametrize("seed", [301, 302, 303])
def test_payments_between_blocks_cancel_in_a_true_plan_at_any_prices(seed):
    problem, program, _ = relaxed(random_season(seed, may_lose=0.9))
    matrix, plan = problem.matrix, highs.maximise(problem.matrix, TimeBudget()).values
    duals = program.duals() * np.random.default_rng(seed).uniform(0, 2, len(matrix.rows))
    constant, blocks = cut_into_blocks(matrix, problem.period_of_dispatch, duals, [1, 3])
    assert constant + sum(each.matrix.objective(plan[each.holds]) for each in blocks) >= matrix.objective(plan) - 0.01
    for block in blocks:
        rows, activity = block.matrix.rows, block.matrix.rows.activity(plan[block.holds])
        assert np.all((rows.lower - 1e-3 <= activity) & (activity <= rows.upper + 1e-3))


def test_relaxed_blocks_add_up_to_the_relaxation():
    problem, program, root = relaxed(case_entries("smallholder:1"))
    constant, blocks = cut_into_blocks(problem.matrix, problem.period_of_dispatch, program.duals(), [2, 4])
    bounds = (highs.maximise(each.matrix.relaxed(), TimeBudget()).bound for each in blocks)
    assert constant + sum(bounds) == pytest.approx(root.bound, rel=1e-7)


def test_blocks_close_much_of_the_gap_where_plants_are_dear(monkeypatch):
    monkeypatch.setattr(block_proving, "FIRST_PERIODS", 3)
    problem, program, root = relaxed(case_entries("smallholder:1:costly"))
    best, bound = plain_optimum(problem.models[0].network), proven(problem, program, root).bound
    assert best - 0.01 <= bound < root.bound - (root.bound - best) / 4
