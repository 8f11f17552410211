"""One linear program that is solved again and again under other bounds, each time from the last basis."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import highspy
import numpy as np

from citrus_excel.model.solvers import highs
from citrus_excel.model.solvers.common import INFEASIBLE, Solution, TimeBudget
from citrus_excel.model.solvers.matrix import Floats, Matrix, Rows

# Each solve costs about as much as this many iterations before it begins.
SETTING_UP = 25
DEVEX = 1

Bounds = tuple[Floats, Floats]


class WarmProgram:
    """Only the bounds of the matrix's whole-number `columns` change. `on_work` hears each solve's iterations."""

    def __init__(self, matrix: Matrix, basis: Any = None) -> None:
        self.matrix, self.columns = matrix, np.flatnonzero(matrix.whole).astype(np.int32)
        self.on_work: Callable[[int], None] = lambda work: None
        self._lower, self._upper = self.bounds
        self._units, self._basis = matrix.units(), basis
        scaled = matrix.in_units(self._units)
        # HiGHS stops at a cutoff only when it minimises.
        self._solver = highs.load(replace(scaled, gain=-scaled.gain).relaxed())
        self._solver.changeObjectiveSense(highspy.ObjSense.kMinimize)
        if basis is not None:
            self._solver.setBasis(basis)
            self._solver.setOptionValue("solver", "simplex")

    @property
    def bounds(self) -> Bounds:
        """The matrix's own."""
        return self.matrix.lower[self.columns], self.matrix.upper[self.columns]

    def solve(self, bounds: Bounds, budget: TimeBudget, cutoff: float = -math.inf) -> Solution:
        """An answer that cannot beat the cutoff counts as infeasible."""
        if not budget.seconds_left:
            return Solution()
        (lower, upper), solver, money = bounds, self._solver, self._units.size
        changed = (lower != self._lower) | (upper != self._upper)
        solver.changeColsBounds(int(changed.sum()), self.columns[changed], lower[changed], upper[changed])
        self._lower, self._upper, self._basis = lower.copy(), upper.copy(), None
        solver.setOptionValue("objective_bound", -cutoff / money)
        status = highs.run_within(solver, budget)
        if status is None or (not budget.seconds_left and status != highspy.HighsModelStatus.kOptimal):
            return Solution()
        info = solver.getInfo()
        self.on_work(max(info.simplex_iteration_count, 0) + SETTING_UP)
        profit = -info.objective_function_value * money
        if status != highspy.HighsModelStatus.kOptimal:
            return INFEASIBLE if status in (*highs.NO_ANSWER, highspy.HighsModelStatus.kObjectiveBound) else Solution()
        if profit <= cutoff:
            return INFEASIBLE
        solution, sizes, self._basis = solver.getSolution(), self._units.of_columns, solver.getBasis()
        values, gains = np.array(solution.col_value) * sizes, -np.array(solution.col_dual) * money / sizes
        return Solution(values, profit, gains, basis=self._basis)

    def return_to(self, basis: object) -> None:
        """The next solve starts from this earlier answer's basis, and not from wherever the last one ended."""
        if basis is not None and basis is not self._basis:
            # The default weights are worked out anew for each basis that is put back, which takes longer than a solve.
            self._solver.setOptionValue("simplex_dual_edge_weight_strategy", DEVEX)
            self._solver.setBasis(basis)
            self._basis = basis

    def duals(self) -> Floats:
        """Of the last answer."""
        scaled: Floats = -np.array(self._solver.getSolution().row_dual)
        return scaled * self._units.size / self.matrix.rows.sizes(self._units)

    def add(self, rows: Rows) -> None:
        highs.add_rows(self._solver, rows.in_units(self._units))
        self.matrix = replace(self.matrix, rows=self.matrix.rows + rows)

    def copy(self) -> "WarmProgram":
        return WarmProgram(self.matrix, self._solver.getBasis())
