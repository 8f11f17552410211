"""The search for the best plan and for proof of it.

Small problems go to the solver whole. Long horizons defeat that, so their plans come from windows of a few periods
and their bounds from blocks of periods. Every step ends on a count of nodes, never on the clock, so a search that
ends before its time limit gives the same plan each time, on any number of cores.
"""

import math
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace
from itertools import cycle

import numpy as np

from citrus_excel.model import solvers
from citrus_excel.model.search.bounding import Decomposition
from citrus_excel.model.search.found import UNSEEN_KG
from citrus_excel.model.search.incumbent import Incumbent
from citrus_excel.model.search.moves import MoveSchedule, schedule_for
from citrus_excel.model.search.problem import SearchProblem
from citrus_excel.model.search.relaxation import relaxations
from citrus_excel.model.search.season import SeasonSearch
from citrus_excel.model.search.windows import TimeWindows
from citrus_excel.model.solvers import highs
from citrus_excel.model.solvers.common import Solution, TimeBudget
from citrus_excel.model.solvers.matrix import Floats

# Up to this many open-or-not decisions, or this many periods, the solver does better on the whole problem.
FEW_DECISIONS, FEW_PERIODS = 100, 4
# Windows and blocks are solved to this share of a period's profit.
TOLERANCE = 5e-5


class Search:
    """`bound` is one that is already known."""

    def __init__(self, problem: SearchProblem, budget: TimeBudget, solver: str, bound: float = math.inf) -> None:
        self.problem, self.budget, self.requested = problem, budget, solver
        self._plain = problem.matrix  # Without the cuts that are added to the problem.
        self.solver = solvers.choose(solver, problem.matrix)
        self.is_small = bool(problem.matrix.undecided.sum() <= FEW_DECISIONS)
        gap = max(budget.gap, 0.0 if self.is_small else budget.enough)
        self.incumbent = Incumbent(
            problem.matrix, replace(budget, yardstick=0.0) if self.is_small else budget, gap, bound
        )

    def run(self, start: Floats | None = None) -> Solution:
        """`start` holds values of the whole-number columns to try first."""
        if not self.incumbent.is_done:
            is_large_season = self.problem.is_season and not self.is_small
            (self._search_season if is_large_season else self._search_periods)(start)
        if not self.incumbent.is_done:
            self._solve_whole()
        values = self.incumbent.values
        # The rare plan that needs mending is worth the wait, even past the time limit.
        exact = None if values is None else highs.made_exact(self._plain, values, TimeBudget(), UNSEEN_KG)
        return Solution(values if exact is None else exact, self.incumbent.bound)

    def _search_season(self, start: Floats | None) -> None:
        search = SeasonSearch(self.problem, self.incumbent, self.budget)
        self.problem = replace(self.problem, matrix=search.run(start, at_length=self.solver == "highs"))

    def _search_periods(self, start: Floats | None) -> None:
        with ThreadPoolExecutor(self.budget.workers) as pool:
            if start is not None:
                self.incumbent.offer(self._flows_for(start))
            if self.problem.is_season:
                return
            relaxation = self._relax(pool)
            if relaxation.values is not None and not (self.is_small or self.incumbent.is_done):
                self._work_in_parts(relaxation, pool)

    def _relax(self, pool: Executor) -> Solution:
        """The tightest relaxation there is time for. Rounding the first one up gives an early plan meanwhile."""
        best, rounded = Solution(), None
        for problem, answer in relaxations(self.problem, self.budget):
            self.incumbent.prove(answer)
            if answer.values is not None:
                self.problem, best = problem, answer
                if rounded is None and not self.is_small:
                    rounded = pool.submit(self._round_up, problem, answer.values)
        if rounded:
            rounded.result()
        return best

    def _round_up(self, problem: SearchProblem, values: Floats) -> None:
        self.incumbent.offer(highs.maximise(problem.matrix.holding(np.ceil(values - 1e-9)), self.budget).values)

    def _work_in_parts(self, relaxation: Solution, pool: Executor) -> None:
        assert relaxation.values is not None
        problem = self.problem
        tolerance = TOLERANCE * abs(relaxation.bound) / problem.periods
        windows = TimeWindows(problem, relaxation.values, tolerance, self.budget, pool)
        schedule = schedule_for(len(problem.period) / problem.periods)
        self._offer_with_best_flows(windows.first_plan(schedule.first))
        if problem.periods > FEW_PERIODS and self.solver == "highs" and not self.incumbent.is_done:
            self._improve_and_prove(schedule, windows, Decomposition(problem, relaxation, tolerance, self.budget, pool))

    def _improve_and_prove(self, schedule: MoveSchedule, windows: TimeWindows, blocks: Decomposition) -> None:
        """Takes turns at each, until neither has more to give."""
        moves, fruitless = len(schedule.improvements), 0
        for turn, move in enumerate(cycle(schedule.improvements)):
            is_improving = fruitless < 2 * moves
            if self.incumbent.values is None or self.incumbent.is_done or (blocks.is_exhausted and not is_improving):
                return
            if is_improving:
                before = self.incumbent.profit
                # Each round of moves starts its windows in other periods.
                self._offer_with_best_flows(
                    windows.improve(self.incumbent.values, move, shift=turn + 3 * (turn // moves))
                )
                fruitless = 0 if self.incumbent.profit > before + windows.tolerance else fruitless + 1
            is_due = not schedule.is_bound_slow or fruitless >= 2 or turn >= 2 * moves
            if is_due and not (blocks.is_exhausted or self.incumbent.is_done):
                self.incumbent.prove(Solution(bound=blocks.bound(self.incumbent.profit)))

    def _solve_whole(self) -> None:
        matrix = self.problem.matrix
        self.solver = solvers.choose(self.requested, matrix)  # The cuts count against a licence too.
        answer = solvers.maximise(
            self.solver, matrix, replace(self.budget, gap=self.incumbent.gap), self.incumbent.values
        )
        if answer.values is not None:
            # Within its gap a solver may leave needless flows, so they are found anew if there is time.
            flows = self._flows_for(np.round(answer.values))
            self.incumbent.offer(
                highs.made_exact(self._plain, answer.values, TimeBudget(), UNSEEN_KG) if flows is None else flows
            )
        self.incumbent.prove(answer)

    def _flows_for(self, whole_values: Floats) -> Floats | None:
        return highs.maximise(self.problem.matrix.holding(whole_values), self.budget).values

    def _offer_with_best_flows(self, values: Floats | None) -> None:
        """Windows keep the stock at their edges, which the whole horizon may do better without."""
        if values is not None and self.problem.matrix.objective(values) > self.incumbent.profit:
            self.incumbent.offer(values)
            self.incumbent.offer(self._flows_for(np.round(values)))
