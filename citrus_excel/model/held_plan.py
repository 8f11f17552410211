"""A plan with its open sites, investments and trips held, as a linear program in which any limit can be raised."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from citrus_excel.chain.inputs.scenarios import Target
from citrus_excel.chain.plans.keeping import as_kept
from citrus_excel.chain.plans.plan import Plan
from citrus_excel.chain.progress import Stopped
from citrus_excel.chain.schema import Column
from citrus_excel.chain.supply.network import Network
from citrus_excel.model.formulation.elastic import ElasticModel
from citrus_excel.model.formulation.rules import formulate
from citrus_excel.model.solvers import highs
from citrus_excel.model.solvers.common import TimeBudget

# An owner's column in a period. A crop's is under period 0.
LimitKey = tuple[Target, Column, int]


class HeldPlan:
    """Once it is solved, `prices` are the most that one more kg of each limit can add.

    Both building and solving raise `Stopped` if there is no time.
    """

    def __init__(self, network: Network, plan: Plan, budget: TimeBudget) -> None:
        with budget.or_give_up():
            model = ElasticModel(as_kept(network, plan), held=plan)
            formulate(model)
        whole = model.program.matrix(model.profit)
        # The lanes of idle sites are many, and would slow each try.
        kept = ~whole.forced_to_zero()
        matrix, positions = whole.relaxed().restricted(kept, np.zeros(len(kept))), np.cumsum(kept) - 1
        columns = ((key, stretch.column) for key, stretch in model.stretches.items())
        self._columns = {key: int(positions[column]) for key, column in columns if kept[column]}
        upper = matrix.upper.copy()
        extras = ((key, extra.column) for key, extra in model.extra_lots.items())
        self._extras = {key: int(positions[column]) for key, column in extras if kept[column]}
        upper[[*self._columns.values(), *self._extras.values()]] = 0
        self._solver = highs.load(replace(matrix, upper=upper))
        self.size, self.decisions = len(upper), int(whole.whole.sum())

    def solve(self, budget: TimeBudget) -> None:
        answer = highs.run(self._solver, budget, is_linear=True)
        if (prices := answer.reduced_gains) is None and not budget.seconds_left:
            raise Stopped
        self.profit, extras = answer.bound, self._extras
        self.prices = {} if prices is None else {key: float(prices[column]) for key, column in self._columns.items()}
        self.lot_prices = {} if prices is None else {key: float(prices[column]) for key, column in extras.items()}

    def gain(self, extra_kg: Mapping[LimitKey, float], budget: TimeBudget) -> float | None:
        """None if there was no time, or the plan no longer works: a larger Harvest brings more waste."""
        raised = {self._columns[key]: kg for key, kg in extra_kg.items() if key in self._columns}
        for column, kg in raised.items():
            self._solver.changeColBounds(column, kg, kg)
        gain = highs.run(self._solver, budget, is_linear=True).bound - self.profit
        for column in raised:
            self._solver.changeColBounds(column, 0, 0)
        return gain if math.isfinite(gain) else None
