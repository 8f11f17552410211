"""Time runs out at each stage of a run, by a clock that the test controls."""

from dataclasses import replace
from itertools import count

import pytest
from entries import edited, read_entries
from large_seasons import case_entries
from small_seasons import EXPORT, MAY_LOSE

from citrus_excel.chain.plans.saved import SavedPlan
from citrus_excel.model import search, solving
from citrus_excel.model.audit import audit
from citrus_excel.model.run_options import RunOptions
from citrus_excel.model.solvers import common
from citrus_excel.model.solving import solve_network

LIMIT = 100.0
BASE_RUN = RunOptions(may_idle=True, will_be_valued=True, workers=1)


class Clock:
    """Stands still until it is read for the `jump`th time, and then shows `then`."""

    def __init__(self, jump, then):
        self.jump, self.then, self.readings = jump, then, count()

    def __call__(self):
        return self.then if next(self.readings) >= self.jump else 0.0


def network_of(entries):
    return read_entries(edited(entries, Settings={"Time limit": LIMIT, "Gap": 0.02})).network


def run_with(monkeypatch, network, jump, then=LIMIT, options=BASE_RUN):
    monkeypatch.setattr(common, "clock", clock := Clock(jump, then))
    return solve_network(network, "Base", run_options=options), next(clock.readings)


def runs_cut_short(monkeypatch, network, **how):
    """From just after the start to the end, more closely at first."""
    _, readings = run_with(monkeypatch, network, float("inf"))
    jumps = sorted({round(3 + (readings - 3) * (step / 12) ** 2) for step in range(13)})
    return [run_with(monkeypatch, network, jump, **how)[0] for jump in jumps]


@pytest.fixture
def season(monkeypatch):
    monkeypatch.setattr(search, "FEW_DECISIONS", 0)
    return network_of(case_entries("smallholder:1"))


def test_there_is_a_plan_whenever_time_runs_out_and_one_that_falls_short_is_marked(monkeypatch, season):
    runs = runs_cut_short(monkeypatch, season)
    assert all(run.plan and not audit(season, run.plan, allow_shortfall=True) for run in runs)
    assert (runs[0].is_idle, runs[0].status, runs[0].profit) == (True, "unknown", None)
    assert solving.LOSS_UNPROVEN in runs[0].notes
    assert runs[-1].status == "optimal"


def test_with_no_demand_that_must_be_met_the_idle_plan_is_feasible(monkeypatch):
    run, _ = run_with(monkeypatch, network_of(edited(EXPORT, Rotterdam=MAY_LOSE)), 3)
    assert (run.status, run.profit, run.notes) == ("feasible", 0, (solving.IDLE,))


def test_no_time_is_kept_back_for_a_plan_that_does_not_exist(monkeypatch, season):
    assert not any(run.is_idle for run in runs_cut_short(monkeypatch, season, then=LIMIT - 0.2))


def test_the_first_relaxation_is_rounded_to_a_plan_that_earns(monkeypatch, season):
    def tighten(self, root):
        self.budget.has_plan.wait(30)
        monkeypatch.setattr(common, "clock", lambda: LIMIT)
        return root

    monkeypatch.setattr(search.SeasonSearch, "_tighten", tighten)
    run, _ = run_with(monkeypatch, season, float("inf"))
    assert run.status == "feasible" and run.profit > 0


def test_the_last_plan_stands_in_as_long_as_it_keeps_the_rules(monkeypatch, season):
    last, _ = run_with(monkeypatch, season, float("inf"))
    options = replace(BASE_RUN, earlier=SavedPlan.of(season, last.plan))
    run, _ = run_with(monkeypatch, season, 3, options=options)
    assert (run.plan, run.status, run.notes) == (last.plan, "feasible", (solving.LAST_PLAN,))
    smaller = network_of(edited(case_entries("smallholder:1"), P1={"Capacity": 50_000}))
    assert run_with(monkeypatch, smaller, 3, options=options)[0].is_idle


def test_demand_that_cannot_be_met_gets_a_best_effort_whenever_time_runs_out(monkeypatch):
    network = network_of(edited(EXPORT, Crops={"Crop": 500}))
    runs = runs_cut_short(monkeypatch, network)
    assert all(run.plan and run.shortfall_kg >= 300 - 1e-6 and not run.meets_demand for run in runs)
    assert all(solving.LOSS_UNPROVEN in run.notes for run in runs if run.shortfall_kg > 301)
    assert runs[-1].shortfall_kg == pytest.approx(300) and runs[-1].advice.remedies
