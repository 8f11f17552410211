"""The search for large seasons, held to the answers of the plain search."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from entries import read_entries
from large_seasons import case_entries
from random_chains import random_season

from citrus_excel.model import search
from citrus_excel.model.formulation.lots import Detail
from citrus_excel.model.formulation.rules import formulate
from citrus_excel.model.formulation.variables import Model
from citrus_excel.model.run_options import RunOptions
from citrus_excel.model.search import Search
from citrus_excel.model.search.problem import SearchProblem
from citrus_excel.model.search.season.cuts import candidate_cuts
from citrus_excel.model.search.season.lockstep import Lockstep
from citrus_excel.model.solvers import highs
from citrus_excel.model.solvers.common import TimeBudget
from citrus_excel.model.solving import solve_network


def with_many_trips(entries):
    for lane in entries["Lanes"]:
        lane["Vehicles"] = "Box" if lane["To"][0] in "RQ" else None
    return entries


def unstrengthened(network):
    model = formulate(Model(network, detail=Detail.EVERY_LOT))
    return highs.maximise(model.program.matrix(model.profit), TimeBudget()).bound


def solved(entries, workers=2, **settings):
    network = read_entries(entries).network
    network = replace(network, settings=replace(network.settings, time_limit=600, **settings))
    return solve_network(network, "Base", run_options=RunOptions(workers=workers))


# Random seasons whose demand can be met, and some whose demand cannot.
SOLVABLE = [seed for seed in range(200, 230) if seed not in (201, 206, 213, 222, 223, 225, 228)]
SEARCHED, UNSOLVABLE = (301, 302, 303, 304, 306, 308, 309, 310, 311), (300, 305, 307)


@pytest.mark.parametrize("seed", SOLVABLE)
def test_merged_lots_and_all_the_cuts_leave_the_optimum_unchanged(seed):
    entries = random_season(seed, may_lose=0.9)
    network = read_entries(with_many_trips(entries) if seed % 2 else entries).network
    model = formulate(Model(network))
    matrix = model.program.matrix(model.profit)
    strengthened = highs.maximise(replace(matrix, rows=matrix.rows + candidate_cuts([model])), TimeBudget())
    assert strengthened.values is not None
    assert strengthened.bound == pytest.approx(unstrengthened(network), rel=1e-6, abs=0.01)


@pytest.fixture
def unaided(monkeypatch):
    """Searches a season as if it were large. HiGHS may not take over, since it would hide any fault."""
    monkeypatch.setattr(search, "FEW_DECISIONS", 0)
    monkeypatch.setattr(Search, "_solve_whole", lambda self: None)

    def run(network, start=None, gap=0.0):
        model = formulate(Model(network))
        problem = SearchProblem.of([model], model.profit)
        answer = Search(problem, TimeBudget(gap), "highs").run(start)
        return answer, None if answer.values is None else problem.matrix.objective(answer.values)

    return run


@pytest.mark.parametrize("seed", SEARCHED)
def test_diving_and_branching_reach_the_optimum_and_prove_it(seed, unaided):
    network = read_entries(random_season(seed, may_lose=0.9)).network
    (answer, profit), best = unaided(network), unstrengthened(network)
    assert (profit, answer.bound) == pytest.approx((best, best), rel=1e-6, abs=0.01)


@pytest.mark.parametrize("seed", UNSOLVABLE)
def test_the_search_proves_that_a_season_has_no_plan(seed, unaided):
    network = read_entries(random_season(seed, may_lose=0.9)).network
    answer, profit = unaided(network)
    assert (profit, answer.bound, unstrengthened(network)) == (None, -np.inf, -np.inf)


def test_a_start_is_kept_when_nothing_better_is_sought(unaided):
    network = read_entries(case_entries("smallholder:1:containers")).network
    (good, profit), (_, hurried) = unaided(network, gap=0.005), unaided(network, gap=10)
    assert hurried < profit - 1
    assert unaided(network, good.values, gap=10)[1] >= profit - 0.01


def test_the_search_adds_cuts_before_it_branches(unaided):
    network = read_entries(case_entries("smallholder:1:containers")).network
    model = formulate(Model(network))
    loose = highs.maximise(model.program.matrix(model.profit).relaxed(), TimeBudget())
    assert unaided(network, gap=10)[0].bound < 0.99 * loose.bound


def test_cuts_tighten_the_relaxation():
    model = formulate(Model(read_entries(case_entries("smallholder:1:containers")).network))
    plain = model.program.matrix(model.profit).relaxed()
    tightened = replace(plain, rows=plain.rows + candidate_cuts([model]))
    assert highs.maximise(tightened, TimeBudget()).bound < 0.99 * highs.maximise(plain, TimeBudget()).bound


def test_season_stopped_at_a_gap_gives_the_same_plan_on_any_number_of_cores():
    one, two = (solved(case_entries("grower:1"), workers, gap=0.01, solver="highs") for workers in (1, 2))
    assert one.status == "optimal"
    assert one.plan == two.plan


@pytest.mark.parametrize("solver", ["cbc", "gurobi"])
@pytest.mark.parametrize("seed", [0, 2, 3])
def test_other_solvers_give_the_same_optimum(seed, solver):
    if solver == "gurobi":
        pytest.importorskip("gurobipy")
    theirs, ours = (solved(random_season(seed, may_lose=1), solver=each) for each in (solver, "highs"))
    assert (theirs.solver.lower(), theirs.accounts.profit) == (solver, pytest.approx(ours.accounts.profit, rel=1e-6))


def test_threads_in_lockstep_meet_after_the_same_work_however_it_is_cut_up():
    done, seen = {"small steps": 0, "large steps": 0}, []

    def meet():
        seen.append(tuple(done.values()))
        return len(seen) < 3

    lockstep = Lockstep(100, meet)

    def work(name, step):
        count = lockstep.counter()
        while True:
            done[name] += step
            count(step)

    with ThreadPoolExecutor(1) as pool:
        lockstep.run(lambda: work("small steps", 1), lambda: work("large steps", 70), pool)
    assert seen == [(100, 140), (210, 210), (331, 350)]


def test_failure_of_one_thread_in_lockstep_frees_the_other_and_is_raised():
    lockstep = Lockstep(1, lambda: True)
    with ThreadPoolExecutor(1) as pool, pytest.raises(ZeroDivisionError):
        lockstep.run(lambda: lockstep.counter()(10**9), lambda: 1 / 0, pool)
