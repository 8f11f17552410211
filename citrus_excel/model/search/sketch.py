"""A first plan for a season that is too large for its time: fruit goes straight through, on the cheapest lanes.

Without stock there are no ages to tell apart, so the model is a fraction of the true one. Its plans are true plans.
"""

import math
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np

from citrus_excel.chain.plans.state import State
from citrus_excel.chain.progress import Stopped
from citrus_excel.chain.supply.network import Network
from citrus_excel.model.formulation.lots import Lots
from citrus_excel.model.formulation.rules import formulate
from citrus_excel.model.formulation.scope import ModelScope
from citrus_excel.model.formulation.variables import Model
from citrus_excel.model.search.found import Found, exactly
from citrus_excel.model.search.problem import SearchProblem
from citrus_excel.model.search.season.integer_columns import IntegerColumns
from citrus_excel.model.search.season.rounding import rounded_plan
from citrus_excel.model.solvers.common import TimeBudget
from citrus_excel.model.solvers.matrix import Floats, Matrix
from citrus_excel.model.solvers.warm import WarmProgram

# Up to this many rows, the simplex method is the quicker one for a sketch.
FEW_ROWS = 10_000
# To end so much later is better than to end with no plan.
GRACE_SECONDS = 1.0
# In periods.
STRETCH, LOOK_AHEAD = 26, 8


def sketch(network: Network, state: State, scope: ModelScope, budget: TimeBudget) -> Found | None:
    direct, budget = replace(scope, stores_fruit=False), replace(budget, deadline=budget.deadline + GRACE_SECONDS)
    with suppress(Stopped), budget.or_give_up():
        for within in (direct.cheapest(network), direct):  # Demand that must be met may need dearer lanes.
            if found := _solve(formulate(Model(network, lots=Lots(network, state, scope=within))), budget):
                return found
    return None


def _solve(model: Model, budget: TimeBudget) -> Found | None:
    """A long season is decided a stretch at a time, since a program ten times as large takes fifty times as long."""
    problem, columns = SearchProblem.of([model], model.profit), IntegerColumns.of([model])
    matrix, period, values = problem.matrix, problem.period, np.zeros(len(problem.period))
    count = max(problem.periods // STRETCH, 1)
    for first, stop in pairwise(round(part * problem.periods / count) for part in range(count + 1)):
        is_seen = period < stop + LOOK_AHEAD
        is_free = is_seen & ((period >= first) | (period < 0))
        # A contract that is signed stays so. A new one is charged for the share of the season's rest that is in view.
        in_view = min((stop + LOOK_AHEAD - first) / (problem.periods - first), 1)
        gain = np.where(period < 0, in_view * matrix.gain, matrix.gain)
        lower = np.where(matrix.whole & (period < 0), np.maximum(matrix.lower, np.round(values)), matrix.lower)
        part = replace(matrix, gain=gain, lower=lower, rows=matrix.rows.implied(is_seen)).restricted(is_free, values)
        if (decided := _rounded(part, columns.take(is_free[matrix.whole]), budget)) is None:
            return None
        values[is_free] = decided
    if found := exactly(model, matrix, values):
        budget.report(found.profit, math.inf)
    return found


def _rounded(matrix: Matrix, columns: IntegerColumns, budget: TimeBudget) -> Floats | None:
    matrix = replace(matrix, is_degenerate=len(matrix.rows) > FEW_ROWS)
    program = WarmProgram(matrix)
    relaxed = program.solve(program.bounds, budget)
    return None if relaxed.values is None else rounded_plan(matrix, columns, relaxed, budget)
