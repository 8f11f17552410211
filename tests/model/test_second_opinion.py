"""The product against a literal formulation, and its solvers against each other."""

import pytest
from entries import edited, read_entries
from plain_model import plain_answer
from random_chains import random_entries, random_entries_with_extras, seeds_by_tier
from runs import solved

from citrus_excel import InputError
from citrus_excel.model.run_options import RunOptions
from citrus_excel.model.solving import solve_network


@pytest.mark.parametrize("entries_of", [random_entries, random_entries_with_extras])
@seeds_by_tier(40, 150)
def test_random_networks_agree_with_the_literal_formulation(entries_of, seeds):
    compared = 0
    for seed in seeds:
        try:
            network = read_entries(entries_of(seed)).network
        except InputError:
            continue
        run, expected = solve_network(network, "Base", run_options=RunOptions(advise=False)), plain_answer(network)
        if expected is None:
            assert (run.status, run.plan) == ("infeasible", None), seed
            continue
        (shortfall, profit), compared = expected, compared + 1
        assert run.status == ("infeasible" if shortfall > 1e-5 else "optimal"), seed
        assert run.shortfall_kg == pytest.approx(shortfall, abs=1e-3), seed
        assert run.accounts.profit == pytest.approx(profit, rel=1e-6, abs=0.02), seed
    assert compared > 0.8 * len(seeds)


@pytest.mark.parametrize(("solver", "name"), [("cbc", "CBC"), ("gurobi", "Gurobi")])
@pytest.mark.parametrize("seed", range(12))
def test_solvers_agree_with_highs(solver, name, seed):
    if solver == "gurobi":
        pytest.importorskip("gurobipy")
    entries = (random_entries_with_extras if seed % 2 else random_entries)(seed)
    expected, run = solved(entries), solved(edited(entries, Settings={"Solver": solver}))
    assert (run.solver, run.status) == (name, expected.status)
    assert run.accounts.profit == pytest.approx(expected.accounts.profit, rel=1e-6, abs=0.02)
