"""What a small change to a network is worth.

Two searches that each stop at a gap differ by more than such a change. So on a large network both sides get the same
choices: the sites on which their plans agree stay as they are, and trips may be parts.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from citrus_excel.chain.plans.keeping import as_kept
from citrus_excel.chain.plans.plan import Plan
from citrus_excel.chain.progress import Stopped
from citrus_excel.chain.supply.network import Network
from citrus_excel.model.formulation.extraction import whole_values
from citrus_excel.model.formulation.lots import Detail
from citrus_excel.model.formulation.program import Expression
from citrus_excel.model.formulation.rules import formulate
from citrus_excel.model.formulation.variables import Model
from citrus_excel.model.search import FEW_DECISIONS
from citrus_excel.model.solvers import highs
from citrus_excel.model.solvers.common import TimeBudget
from citrus_excel.model.solvers.matrix import Floats, Matrix

# A count, and not the clock, ends each side's search, so that the answer does not depend on the Time limit.
MOST_NODES = 100


class PairedSolution(NamedTuple):
    """`bound` is infinite unless the side `is_whole`: searched in full, so that its values are a real plan."""

    model: Model
    values: Floats
    profit: float
    bound: float
    is_whole: bool

    def amount(self, expression: Expression) -> float:
        return expression.constant + sum(rate * float(self.values[each]) for each, rate in expression.terms.items())


def solve_alike(
    first: tuple[Network, Plan],
    second: tuple[Network, Plan],
    budget: TimeBudget,
    customer: str | None = None,
    detail: Detail = Detail.MERGED,
) -> tuple[PairedSolution, PairedSolution]:
    """Each plan works on its network. Trips with part loads to the `customer` stay whole. May raise `Stopped`."""
    with budget.or_give_up():
        models = [Model(as_kept(*each), detail=detail) for each in (first, second)]
        models[1].keeps_cash_book |= models[0].keeps_cash_book
        models = list(map(formulate, models))
    matrices = [model.program.matrix(model.profit) for model in models]
    is_small = all(matrix.undecided.sum() <= FEW_DECISIONS for matrix in matrices)
    sides, plans = [], (first[1], second[1])
    for model, matrix, (own, other) in zip(models, matrices, (plans, plans[::-1]), strict=True):
        start = whole_values(model, own)
        matrix = matrix if is_small else _near(model, matrix, start, whole_values(model, other), customer)
        exact = replace(budget.silent(), gap=0.0)
        limits = {} if is_small else {"mip_max_nodes": MOST_NODES}
        first_plan = highs.maximise(matrix.holding(start), exact).values if matrix.whole.any() else None
        answer = highs.maximise(matrix, exact, first_plan, **limits)
        if answer.values is None or not budget.seconds_left:
            raise Stopped
        bound = answer.bound if is_small else np.inf
        sides.append(PairedSolution(model, answer.values, matrix.objective(answer.values), bound, is_small))
    return sides[0], sides[1]


def _near(model: Model, matrix: Matrix, own: Floats, other: Floats, customer: str | None) -> Matrix:
    is_trips, stays_whole = np.zeros_like(matrix.whole), np.zeros_like(matrix.whole)
    for (index, _, _, _), trips in model.trips.items():
        lane = model.network.lanes[index]
        is_trips[trips.column], stays_whole[trips.column] = True, lane.target == customer and not lane.has_full_loads
    is_held = matrix.whole & ~is_trips & (own == other)
    return replace(
        matrix,
        lower=np.where(is_held, own, matrix.lower),
        upper=np.where(is_held, own, matrix.upper),
        whole=matrix.whole & ~is_held & (~is_trips | stays_whole),
    )
