"""The search for a season, whose crops, contracts and voyages tie all its periods together.

Its relaxation is close to the truth, so both plans and bounds come from solving that again and again.
"""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from citrus_excel.model.search.incumbent import Incumbent
from citrus_excel.model.search.problem import SearchProblem
from citrus_excel.model.search.season.block_proving import BlockProver
from citrus_excel.model.search.season.cuts import candidate_cuts
from citrus_excel.model.search.season.improving import Improver
from citrus_excel.model.search.season.integer_columns import IntegerColumns
from citrus_excel.model.search.season.lockstep import Lockstep
from citrus_excel.model.search.season.proving import Prover
from citrus_excel.model.search.season.rounding import rounded_plan
from citrus_excel.model.solvers import highs
from citrus_excel.model.solvers.common import Solution, TimeBudget
from citrus_excel.model.solvers.matrix import Floats, Matrix
from citrus_excel.model.solvers.warm import Bounds, WarmProgram

ROUNDS_OF_CUTS = 4
ITERATIONS_BETWEEN_MEETINGS = 500
# After so many rounds in a row without a better plan, the solver takes over.
PATIENCE = 3
# The blocks soon change their minds, and better runs are worth more than small changes to the first.
FIRST_STARTS = 3


class SeasonSearch:
    def __init__(self, problem: SearchProblem, incumbent: Incumbent, budget: TimeBudget) -> None:
        self.decisions, self.cuts = IntegerColumns.of(problem.models), candidate_cuts(problem.models)
        self.program, self.period = WarmProgram(problem.matrix), problem.period_of_dispatch
        self.incumbent, self.budget = incumbent, budget

    def run(self, start: Floats | None, at_length: bool) -> Matrix:
        """Returns the matrix with its cuts. Unless `at_length`, it stops at the first good plan."""
        incumbent, plain = self.incumbent, self.program.matrix
        with ThreadPoolExecutor(1) as pool:
            tries = [] if start is None else [pool.submit(self._try, plain, start[plain.whole])]
            root = self.program.solve(self.program.bounds, self.budget)
            if root.values is not None:
                tries.append(pool.submit(self._round, plain, root))
            root = self._tighten(root)
            for each in tries:
                each.result()
            incumbent.prove(root)
            if root.values is None or incumbent.is_done:
                return self.program.matrix
            improver = Improver(self.program.copy(), self.decisions, self.budget, incumbent.offer)
            if at_length:
                self._improve_and_prove(improver, root, pool)
            else:
                improver.hurry()
        return self.program.matrix

    def _round(self, matrix: Matrix, root: Solution) -> None:
        """A plan at once, since the cuts and the dive yield none until they end."""
        self.incumbent.offer(rounded_plan(matrix, self.decisions, root, self.budget))

    def _try(self, matrix: Matrix, whole: Floats) -> None:
        values = np.zeros(len(matrix.gain))
        values[matrix.whole] = whole
        self.incumbent.offer(
            highs.maximise(matrix.holding(np.clip(values, matrix.lower, matrix.upper)), self.budget).values
        )

    def _tighten(self, root: Solution) -> Solution:
        for _ in range(ROUNDS_OF_CUTS):
            if root.values is None:
                break
            is_broken = self.cuts.broken_by(root.values)
            if not is_broken.any():
                break
            self.incumbent.prove(root)
            self.program.add(self.cuts.take(is_broken))
            root = self.program.solve(self.program.bounds, self.budget)
        return root

    def _improve_and_prove(self, improver: Improver, root: Solution, pool: ThreadPoolExecutor) -> None:
        program, incumbent, in_hand = self.program, self.incumbent, self.incumbent.values
        blocks = BlockProver(program.matrix, self.decisions, self.period, program.duals(), root.bound)
        whole = Prover(program, self.decisions, root, np.abs(program.matrix.gain[program.columns]))
        promising: Bounds | None = None
        has_blocks_left = True

        def meet() -> bool:
            nonlocal promising
            incumbent.offer(whole.found.values)
            blocks.floor = whole.floor = max(whole.floor, incumbent.profit)
            incumbent.prove(Solution(bound=min(whole.bound, blocks.bound)))
            promising = blocks.most_promising if has_blocks_left else whole.most_promising
            return not incumbent.is_done

        def improve() -> None:
            improver.hurry()
            if in_hand is not None and program.matrix.objective(in_hand) > improver.best.bound:
                improver.adopt(np.round(in_hand[program.columns]))
            while promising is None:  # A start from the relaxation alone takes far longer than this wait.
                improver.program.on_work(ITERATIONS_BETWEEN_MEETINGS)
            for _ in range(FIRST_STARTS):
                improver.start_from(promising)
            fruitless = 0
            while fruitless < PATIENCE and self.budget.seconds_left:
                before = improver.best.bound
                for step in (improver.polish, improver.reshape, improver.polish, improver.look_again):
                    step()
                    improver.start_from(promising)
                fruitless = 0 if improver.best.bound > before else fruitless + 1

        def prove() -> None:
            nonlocal has_blocks_left
            blocks.run(self.budget)
            has_blocks_left = False
            whole.grow(self.budget)

        meet()
        lockstep = Lockstep(ITERATIONS_BETWEEN_MEETINGS, meet)
        improver.program.on_work = lockstep.counter()
        blocks.on_work = program.on_work = lockstep.counter()
        lockstep.run(improve, prove, pool)
