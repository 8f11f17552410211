"""Whole numbers of full loads, fixed a few periods at a time from the first on.

A full load cannot simply be rounded up, as there may be no fruit to fill it. Proving that takes a solver far longer
than a solve, so a rounding is given up as soon as it has cost more than it could be worth.
"""

import math

import numpy as np

from citrus_excel.model.search.season.integer_columns import IntegerColumns, Stage
from citrus_excel.model.solvers.common import INFEASIBLE, Solution, TimeBudget
from citrus_excel.model.solvers.matrix import WHOLE_TOLERANCE, Flags, Floats
from citrus_excel.model.solvers.warm import Bounds, WarmProgram

PERIODS_AT_ONCE, GENTLE_ROUNDS = 4, 40
# A customer's parts of a load in one period are rounded up if together they reach this.
ROUNDED_UP_FROM = 0.5
# The most that one rounding may cost, as a share of a period's profit.
TOLERATED_LOSS = 0.04


def fill_containers(
    program: WarmProgram, columns: IntegerColumns, budget: TimeBudget, bounds: Bounds, answer: Solution, cutoff: float
) -> Solution:
    """`answer` is the relaxation's under these bounds, with all but the trips whole."""
    assert answer.values is not None
    is_trips, values = columns.stage == Stage.TRIPS, np.round(answer.values[program.columns])
    filler = _Filler(program, columns, budget, cutoff, answer)
    filler.bounds = np.where(is_trips, bounds[0], values), np.where(is_trips, bounds[1], values)
    for first in range(0, int(columns.period.max()) + 1, PERIODS_AT_ONCE):
        if not filler.settle(is_trips & (columns.period >= first) & (columns.period < first + PERIODS_AT_ONCE)):
            return INFEASIBLE if budget.seconds_left else Solution()
    return filler.answer


class _Filler:
    def __init__(
        self, program: WarmProgram, columns: IntegerColumns, budget: TimeBudget, cutoff: float, answer: Solution
    ):
        self.program, self.budget, self.cutoff, self.answer = program, budget, cutoff, answer
        self.bounds, periods = program.bounds, int(columns.period.max()) + 1
        self.owner, self.group = columns.owner, columns.owner * periods + np.maximum(columns.period, 0)
        self.tolerated = TOLERATED_LOSS * abs(answer.bound) / periods

    def settle(self, window: Flags) -> bool:
        """Whether the window's trips could be made whole. They are then fixed."""
        before = self.bounds, self.answer
        self._round_gently(window)
        if not self._round_all(window):
            # The loads that were filled up may have taken the fruit of an order that must be met.
            self.bounds, self.answer = before
            if not self._round_all(window):
                return False
        whole = np.round(self._values())
        self.bounds = np.where(window, whole, self.bounds[0]), np.where(window, whole, self.bounds[1])
        return True

    def _round_gently(self, window: Flags) -> None:
        """Each customer's earliest parts are rounded first. What that takes or leaves then moves to its next period."""
        for _ in range(GENTLE_ROUNDS):
            part = self._parts(window)
            order = np.lexsort((-part, self.group))
            order = order[part[order] > 0]
            leading = np.isin(np.arange(len(part)), order[np.unique(self.owner[order], return_index=True)[1]])
            up = leading & (np.bincount(self.group, part)[self.group] >= ROUNDED_UP_FROM)
            down = window & np.isin(self.group, self.group[leading & ~up])
            if not leading.any():
                return
            if up.any() and (self._round(up, down) or self._round(up & (part > np.median(part[up])), down)):
                continue
            if not self._round(down=down | up, patience=3):
                return

    def _round_all(self, window: Flags) -> bool:
        while (part := self._parts(window)).any():
            if self._round(down=window, patience=3):
                continue
            # Demand that must be met, or the Credit limit, needs some of them. The largest part is decided alone.
            largest = np.arange(len(part)) == part.argmax()
            ways = ({"up": largest}, {"down": largest})
            if not any(self._round(**way, patience=patience) for patience in (3, math.inf) for way in ways):
                return False
        return True

    def _values(self) -> Floats:
        assert self.answer.values is not None
        return np.clip(self.answer.values[self.program.columns], *self.bounds)

    def _parts(self, window: Flags) -> Floats:
        values = self._values()
        return np.where(window & (np.abs(values - np.round(values)) > WHOLE_TOLERANCE), values % 1, 0.0)

    def _round(self, up: Flags | bool = False, down: Flags | bool = False, patience: float = 1) -> bool:
        """Whether it could be done for a loss of no more than `patience` times what is tolerated."""
        values, (lower, upper) = self._values(), self.bounds
        if not (np.any(up) or np.any(down)):
            return False
        bounds = np.where(up, np.ceil(values), lower), np.where(down, np.floor(values + WHOLE_TOLERANCE), upper)
        least = self.answer.bound - patience * max(self.tolerated, 1.0)
        self.program.return_to(self.answer.basis)
        answer = self.program.solve(bounds, self.budget, max(self.cutoff, least))
        if answer.values is not None:
            self.bounds, self.answer = bounds, answer
        return answer.values is not None
