"""The search in windows and blocks, against the whole problem solved to the end."""

import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache

import pytest
from entries import edited, read_entries
from large_chains import season_entries
from plain_model import plain_answer
from pytest import approx
from random_chains import random_entries
from runs import solved

from citrus_excel.chain.plans.plan import Run, Status
from citrus_excel.chain.progress import Progress
from citrus_excel.model import search
from citrus_excel.model.formulation.rules import formulate
from citrus_excel.model.formulation.variables import Model
from citrus_excel.model.run_options import RunOptions
from citrus_excel.model.search import moves
from citrus_excel.model.search.bounding import Decomposition
from citrus_excel.model.search.problem import SearchProblem
from citrus_excel.model.search.relaxation import relaxations
from citrus_excel.model.search.windows import TimeWindows
from citrus_excel.model.solvers import highs
from citrus_excel.model.solvers.common import TimeBudget
from citrus_excel.model.solving import audited, solve_network

EVERY_MOVE = [move for columns in (0, 10**6) for move in moves.schedule_for(columns).improvements]


def season(size, seed, **settings):
    return read_entries(edited(season_entries(size, seed), Settings={"Time limit": 3600, **settings})).network


@cache
def tiny(seed):
    """A model, its tightened problem and relaxation, and its optimum from the problem with no cuts."""
    model = formulate(Model(season("tiny", seed)))
    plain = SearchProblem.of([model], model.profit)
    *_, (problem, relaxation) = relaxations(plain, TimeBudget())
    return model, problem, relaxation, highs.maximise(plain.matrix, TimeBudget())


@pytest.fixture
def pool():
    with ThreadPoolExecutor(2) as executor:
        yield executor


@pytest.mark.parametrize("seed", range(3))
def test_cuts_tighten_the_bound_and_spare_the_best_plan(seed):
    model, problem, relaxation, optimum = tiny(seed)
    loose = highs.maximise(model.program.matrix(model.profit).relaxed(), TimeBudget())
    assert optimum.bound < relaxation.bound < loose.bound - 1
    assert (problem.matrix.rows.activity(optimum.values) <= problem.matrix.rows.upper + 1e-4).all()


@pytest.mark.parametrize("seed", range(3))
def test_blocks_of_periods_bound_the_optimum_at_every_price(seed, pool):
    _, problem, relaxation, optimum = tiny(seed)
    blocks = Decomposition(problem, relaxation, 0.0, TimeBudget(), pool)
    bounds = [blocks.bound(0.99 * optimum.bound, nodes) for nodes in (1, 500, 500, 5, 500, 500)]
    assert optimum.bound - 0.01 <= min(bounds) < relaxation.bound - 1


@pytest.mark.parametrize("move", EVERY_MOVE, ids=lambda move: type(move).__name__)
def test_each_move_improves_a_poor_plan_and_passes_the_audit(move, pool):
    model, problem, relaxation, optimum = tiny(0)
    matrix = problem.matrix
    all_open = highs.maximise(matrix.holding(matrix.upper), TimeBudget())
    values = TimeWindows(problem, relaxation.values, 0.0, TimeBudget(), pool).improve(all_open.values, move, 1)
    run = audited(Run("Moved", model.network, Status.FEASIBLE), model, values)
    assert all_open.bound + 1 < matrix.objective(values) <= run.profit + 0.01 <= optimum.bound + 0.02


@pytest.mark.parametrize("seed", range(3))
def test_windows_and_blocks_close_the_gap_before_the_solver_takes_over(always_in_parts, monkeypatch, seed):
    monkeypatch.setattr(search.Search, "_solve_whole", lambda self: None)
    model, _, relaxation, optimum = tiny(seed)
    problem = SearchProblem.of([model], model.profit)
    answer = search.Search(problem, TimeBudget(2e-4), "highs").run()
    assert problem.matrix.objective(answer.values) == approx(optimum.bound, rel=5e-4)
    assert optimum.bound - 0.01 <= answer.bound < (relaxation.bound + optimum.bound) / 2


@pytest.fixture
def always_in_parts(monkeypatch):
    monkeypatch.setattr(search, "FEW_DECISIONS", 0)
    monkeypatch.setattr(search, "FEW_PERIODS", 0)


@pytest.mark.parametrize("seed", range(25))
def test_search_in_parts_reaches_the_literal_formulations_optimum(always_in_parts, seed):
    run = solved(random_entries(seed))
    shortfall, profit = plain_answer(run.network)
    assert (run.shortfall_kg, run.accounts.profit) == approx((shortfall, profit), rel=1e-6, abs=0.02)


@pytest.mark.parametrize("gap", [0.006, pytest.param(0.004, marks=pytest.mark.second_tier)])
def test_proven_plan_is_the_same_on_any_number_of_cores(gap):
    network = season("small", 1, Gap=gap)
    one, three = (solve_network(network, "Base", run_options=RunOptions(workers=workers)) for workers in (1, 3))
    assert (one.status, one.plan) == ("optimal", three.plan)


def test_stopping_keeps_the_best_plan_so_far_with_its_gap():
    said = []

    def stop_at_the_first_gap(message):
        said.append(message)
        if "gap" in message:
            progress.stop.set()

    progress = Progress(stop_at_the_first_gap)
    run = solve_network(season("small", 2, Gap=0.0), "Base", progress)
    assert run.status == "feasible"
    assert 0 < run.gap < 0.1
    assert run.profit >= float(re.search(r"profit ([\d,]+), gap", said[-1])[1].replace(",", "")) - 1


def test_start_is_kept_when_nothing_better_is_sought():
    network = season("small", 3, Gap=0.006)
    first = solve_network(network, "Base")
    lax = replace(network, settings=replace(network.settings, gap=0.5))
    assert solve_network(lax, "Again").profit < first.profit - 1
    assert solve_network(lax, "Again", run_options=RunOptions(start=first.plan)).profit >= first.profit - 0.01
