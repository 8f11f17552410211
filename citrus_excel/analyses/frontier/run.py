"""The plans between most profit and least CO2: the most profit under each of a series of caps."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from citrus_excel.analyses.frontier.answer import Frontier, FrontierPoint
from citrus_excel.analyses.trials import enough_for, solve_base
from citrus_excel.analyses.workers import Workers
from citrus_excel.chain.inputs.scenarios import Scenario
from citrus_excel.chain.inputs.study import Study
from citrus_excel.chain.plans.keeping import as_kept
from citrus_excel.chain.plans.plan import Plan, Run
from citrus_excel.chain.plans.results import Results
from citrus_excel.chain.progress import Progress, Stopped, giving_up_when
from citrus_excel.chain.supply.network import Network
from citrus_excel.chain.text.problems import InputError
from citrus_excel.model.formulation.extraction import read_plan, whole_values
from citrus_excel.model.formulation.program import Expression
from citrus_excel.model.formulation.rules import formulate
from citrus_excel.model.formulation.variables import Model
from citrus_excel.model.run_options import RunOptions
from citrus_excel.model.search import Search
from citrus_excel.model.search.problem import SearchProblem
from citrus_excel.model.solvers import highs
from citrus_excel.model.solvers.common import Solution, TimeBudget
from citrus_excel.model.solvers.matrix import Floats
from citrus_excel.model.solving import audited, budget_for, solve_network, with_bound

# Plans that differ by less than this share in profit or CO2 do not differ in it.
SAME = 1e-7
NO_BASE = "There is no frontier, as the base run has no plan that meets demand."
NO_TRADE = "No plan that meets demand was found to emit less than the most profitable one."


def analyse(study: Study, scenarios: Sequence[Scenario], workers: Workers, points: int) -> Results:
    if not study.network.has_emissions:
        raise InputError(
            "The frontier needs emissions. Fill in CO2 per kg on Suppliers, Packhouses or Processors, "
            "or Freight CO2 or Landfill CO2 on Settings."
        )
    base = solve_base(study.network, workers)
    return Results(study, base, answer=frontier(base, points, workers))


def frontier(base: Run, points: int, workers: Workers) -> Frontier:
    if base.plan is None or base.accounts is None or not base.meets_demand:
        return Frontier((), (NO_BASE,))
    most, progress = base.accounts.co2, workers.progress
    cleanest, least = _cleanest(_capped(base, most + 1), progress.about("Least CO2"))
    caps = np.linspace(most, least, points)[1:].tolist() if least < most * (1 - SAME) else []
    run_options = RunOptions(
        start=cleanest, bound=base.bound or math.inf, enough=enough_for(base.network), advise=False
    )
    run_options = replace(run_options, workers=workers.cores_for_each(len(caps)), yardstick=abs(base.accounts.profit))
    found = list(workers.map(_best_under_cap, [(_capped(base, cap).network, run_options) for cap in caps], "Plan"))
    runs = [_tidied(_capped(base, most + 1), progress), *(run for run in found if isinstance(run, Run))]
    failed = sum(not (isinstance(run, Run) and run.meets_demand) for run in found)
    notes = [f"{failed} of the {len(found)} searches under a cap ended with no plan."] if failed else []
    return Frontier(tuple(_undominated(runs)), tuple(notes or ([] if caps else [NO_TRADE])))


def _capped(run: Run, cap: float) -> Run:
    settings = run.network.settings
    cap = min(cap * (1 + 1e-9) + 1e-6, settings.co2_cap)
    network = as_kept(run.network, run.plan) if run.plan else run.network
    return replace(run, network=replace(network, settings=replace(settings, co2_cap=cap)))


def _best_under_cap(task: tuple[Network, RunOptions], progress: Progress) -> Run:
    network, run_options = task
    return _tidied(
        solve_network(network, f"At most {network.settings.co2_cap:,.0f} kg", progress, run_options), progress
    )


def _least_co2(model: Model, start: Plan, budget: TimeBudget, is_tie_break: bool) -> Solution:
    problem = SearchProblem.of([model], {column: -co2 for column, co2 in model.co2.items()})
    search = Search(problem, budget.silent(), model.network.settings.solver)
    if is_tie_break and not search.is_small:
        return highs.maximise(problem.matrix.holding(whole_values(model, start)), budget)
    return search.run(whole_values(model, start))


def _cleanest(run: Run, progress: Progress) -> tuple[Plan, float]:
    """A plan of least CO2 and its kg. It is only a start for the search under that cap, and is never shown."""
    assert run.plan is not None and run.accounts is not None
    progress.say("searching")
    budget = budget_for(run.network, progress, RunOptions(enough=enough_for(run.network), yardstick=run.accounts.co2))
    try:
        with budget.or_give_up():
            model = formulate(Model(run.network))
    except Stopped:
        return run.plan, run.accounts.co2
    values = _least_co2(model, run.plan, budget, is_tie_break=False).values
    return (run.plan, run.accounts.co2) if values is None else (read_plan(model, values), _co2(model, values))


def _co2(model: Model, values: Floats) -> float:
    return float((model.program.dense(model.co2) * values).sum())


def _tidied(run: Run, progress: Progress) -> Run:
    """Of the plans that earn as much, the one that emits least."""
    if run.plan is None or run.accounts is None or not run.meets_demand:
        return run
    try:
        with giving_up_when(progress.stop.is_set):
            model = formulate(Model(run.network))
    except Stopped:
        return run
    model.require(Expression(model.profit) >= run.accounts.profit - 1e-10 * abs(run.accounts.profit) - 1e-7)
    budget = replace(budget_for(run.network, progress, RunOptions(workers=1)).share(0.25), gap=0.0)
    values = _least_co2(model, run.plan, budget, is_tie_break=True).values
    if values is None or _co2(model, values) > run.accounts.co2 * (1 - 100 * SAME):
        return run
    return with_bound(audited(run, model, values), math.inf if run.bound is None else run.bound)


def _undominated(runs: Sequence[Run]) -> Iterator[FrontierPoint]:
    plans = [(run.accounts.profit, run.accounts.co2, run) for run in runs if run.accounts and run.meets_demand]
    kept: list[tuple[float, float, Run]] = []
    for profit, co2, run in sorted(plans, key=lambda plan: plan[1]):
        if not kept or profit > kept[-1][0] + SAME * max(abs(profit), 1):
            if kept and co2 <= kept[-1][1] * (1 + SAME):
                kept.pop()
            kept.append((profit, co2, run))
    before = None
    for profit, co2, run in reversed(kept):
        cost = None if before is None else 1000 * (before[0] - profit) / (before[1] - co2)
        yield FrontierPoint(run, profit, co2, cost)
        before = profit, co2
