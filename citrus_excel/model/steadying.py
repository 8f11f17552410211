"""A plan made steadier, for no more than the share of its profit that Steadiness allows."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np

from citrus_excel.chain.plans.keeping import as_kept
from citrus_excel.chain.plans.plan import Plan, Run
from citrus_excel.chain.plans.state import State
from citrus_excel.chain.progress import Stopped
from citrus_excel.chain.supply.network import Network
from citrus_excel.chain.text.words import NOTABLE
from citrus_excel.model.audit import AuditError
from citrus_excel.model.audit.last_resorts import last_resorts
from citrus_excel.model.formulation.extraction import whole_values
from citrus_excel.model.formulation.program import Expression, Sum
from citrus_excel.model.formulation.rules import formulate
from citrus_excel.model.formulation.scope import ModelScope
from citrus_excel.model.formulation.unsteadiness import START, SteadyModel, count_unsteadiness
from citrus_excel.model.formulation.variables import Model
from citrus_excel.model.search import FEW_DECISIONS
from citrus_excel.model.search.found import UNSEEN_KG
from citrus_excel.model.search.outline import lots_unless_many
from citrus_excel.model.search.season.improving import Improver
from citrus_excel.model.search.season.integer_columns import IntegerColumns, Stage
from citrus_excel.model.solvers import highs
from citrus_excel.model.solvers.common import TimeBudget
from citrus_excel.model.solvers.matrix import Floats, Matrix
from citrus_excel.model.solvers.warm import WarmProgram
from citrus_excel.model.solving import ROUNDING, audited

# What a kg of unsteadiness is charged where it only breaks ties, as a share of what a kg picked earns.
TIE_BREAK = 1e-6
# Otherwise it is charged so that all of the plan's unsteadiness would cost this many times the allowance.
CHARGE = 6.0
# In iterations. Most of the gain comes early.
MOST_WORK = 20_000


def steadied(run: Run, budget: TimeBudget) -> Run:
    """Only the farms' periods and the flows change. The run is returned as it is if there is no time, or no gain."""
    network, plan = run.network, run.plan
    if plan is None or run.profit is None or not plan.picks or last_resorts(network, plan):
        return run
    allowance = network.settings.steadiness * abs(run.profit)
    try:
        with budget.or_give_up():
            kept = as_kept(network, plan)
            if allowance:
                model: Model = formulate(SteadyModel(kept))
            elif lots := lots_unless_many(kept, State.of(kept), ModelScope.whole(kept)):
                model = formulate(Model(kept, lots=lots))
            else:  # To break a large season's ties would take the time that valuing needs.
                return run
    except Stopped:
        return run
    usual = _usual_picking(network, plan)
    unsteadiness, before = count_unsteadiness(model, usual), _change_and_starts(network, plan, usual)
    charge = CHARGE * allowance / before if allowance else TIE_BREAK * abs(run.profit) / sum(plan.picks.values())
    objective = {**model.profit, **{column: -charge * weight for column, weight in unsteadiness.items()}}
    start = whole_values(model, plan)
    if allowance:
        model.require(Expression(model.profit) >= run.profit - allowance)
        values = _with_new_runs(model, objective, start, usual, budget)
    else:
        values = highs.maximise(model.program.matrix(objective).holding(start), budget).values
    with suppress(AuditError):
        if values is not None:
            steadier = within_allowance(run, audited(run, model, values))
            if steadier and steadier.plan and _change_and_starts(network, steadier.plan, usual) < before - NOTABLE:
                return steadier
    return run


def within_allowance(run: Run, other: Run) -> Run | None:
    """The other run with what it gives up, unless that is more than Steadiness allows."""
    assert run.profit is not None and other.profit is not None
    cost, rounding = run.profit - other.profit, ROUNDING / 10 * max(abs(run.profit), 1.0)
    if cost > run.network.settings.steadiness * abs(run.profit) + rounding:
        return None
    bound = None if run.bound is None else max(run.bound, other.profit)
    return replace(other, bound=bound, steadiness_cost=cost if cost > rounding else 0.0)


def _with_new_runs(
    model: Model, objective: Sum, start: Floats, farms: Collection[str], budget: TimeBudget
) -> Floats | None:
    matrix = model.program.matrix(objective)
    is_held = matrix.whole.copy()
    is_held[[gate.column for (site, _), gate in model.gates.items() if site in farms]] = False
    matrix = replace(matrix, lower=np.where(is_held, start, matrix.lower), upper=np.where(is_held, start, matrix.upper))
    matrix = replace(matrix, upper=np.where(matrix.forced_to_zero(), 0.0, matrix.upper))
    if matrix.undecided.sum() <= FEW_DECISIONS / 2:
        values = highs.maximise(matrix, replace(budget.silent(), gap=0.0)).values
    else:
        values = _reshaped(matrix, IntegerColumns.of([model]), start, budget)
    return None if values is None else highs.made_exact(matrix, values, TimeBudget(), UNSEEN_KG)


def _reshaped(matrix: Matrix, columns: IntegerColumns, start: Floats, budget: TimeBudget) -> Floats | None:
    """Stops on a count of the solver's work, so that the same plan gets the same answer on any computer."""
    stage = np.where(matrix.undecided[matrix.whole], Stage.RUNS, Stage.GATES).astype(np.int32)
    kept = matrix.whole | (matrix.upper > 0)
    program, work_left = WarmProgram(matrix.restricted(kept, np.zeros(len(kept)))), MOST_WORK

    def count(work: int) -> None:
        nonlocal work_left
        if (work_left := work_left - work) < 0:
            raise Stopped

    improver = Improver(program, replace(columns, stage=stage), budget, lambda values: None)
    improver.adopt(start[matrix.whole])
    program.on_work = count
    with suppress(Stopped):
        improver.reshape_runs()
    if improver.best.values is None:
        return None
    values = np.zeros(len(kept))
    values[kept] = improver.best.values
    return values


def picking_by_farm(network: Network, plan: Plan) -> dict[str, list[float]]:
    """The kg in each period, at each farm that picks."""
    picked: dict[str, list[float]] = defaultdict(lambda: [0.0] * network.settings.periods)
    for (index, period), kg in plan.picks.items():
        picked[network.season.crops[index].site][period] += kg
    return dict(picked)


def _usual_picking(network: Network, plan: Plan) -> dict[str, float]:
    return {farm: sum(kgs) / sum(map(bool, kgs)) for farm, kgs in picking_by_farm(network, plan).items()}


def _change_and_starts(network: Network, plan: Plan, usual: Mapping[str, float]) -> float:
    return sum(
        sum(abs(after - before) for before, after in pairwise(kgs))
        + START * usual.get(farm, max(kgs)) * sum(bool(after) and not before for before, after in pairwise([0.0, *kgs]))
        for farm, kgs in picking_by_farm(network, plan).items()
    )
