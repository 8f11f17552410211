"""The first plan of a season that is too large for its time."""

import pytest
from entries import read_entries
from large_seasons import case_entries
from random_trade import random_full_trade

from citrus_excel.chain.plans.plan import Run, Status
from citrus_excel.chain.plans.state import State
from citrus_excel.chain.progress import Stopped
from citrus_excel.model import searching
from citrus_excel.model.formulation.rules import formulate
from citrus_excel.model.formulation.scope import ModelScope
from citrus_excel.model.formulation.variables import Model
from citrus_excel.model.search import sketch
from citrus_excel.model.solvers import highs
from citrus_excel.model.solvers.common import TimeBudget
from citrus_excel.model.solving import audited, solve_network


def sketched(entries):
    """Raises if the plan fails the audit."""
    network = read_entries(entries).network
    found = sketch.sketch(network, State.of(network), ModelScope.whole(network), TimeBudget())
    return found and audited(Run("", network, Status.UNKNOWN), found.model, found.values)


@pytest.mark.parametrize("stretch", [26, 2])
def test_a_sketch_is_a_true_plan_that_earns_no_more_than_the_best(stretch, monkeypatch):
    monkeypatch.setattr(sketch, "STRETCH", stretch)
    monkeypatch.setattr(sketch, "LOOK_AHEAD", 2)
    runs = [run for seed in range(12) if (run := sketched(random_full_trade(seed)))]
    assert len(runs) >= 4
    for run in runs:
        model = formulate(Model(run.network))
        assert (
            run.accounts.profit
            <= highs.maximise(model.program.matrix(model.profit).relaxed(), TimeBudget()).bound + 0.01
        )


@pytest.mark.parametrize("case", ["grower:1", "grower:2:costly", "grower:3:containers", "smallholder:1:periods"])
def test_a_sketch_earns_money(case):
    assert sketched(case_entries(case)).accounts.profit > 0


def test_the_sketch_stands_with_no_bound_when_time_runs_out_after_it(monkeypatch):
    def run_out(*_):
        raise Stopped

    monkeypatch.setattr(searching, "LANES_A_SECOND", 0)
    monkeypatch.setattr(searching, "search_model", run_out)
    run = solve_network(read_entries(case_entries("grower:1")).network, "Base")
    assert (run.status, run.bound) == ("feasible", None)
    assert run.profit == pytest.approx(sketched(case_entries("grower:1")).accounts.profit)
