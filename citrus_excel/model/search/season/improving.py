"""Better and better plans: contracts and runs first, while the rest may be partly open, and then the rest."""

import math
import random
from collections.abc import Callable, Iterable

import numpy as np

from citrus_excel.model.search.season.diving import Diver
from citrus_excel.model.search.season.integer_columns import IntegerColumns, Stage
from citrus_excel.model.search.season.moves import (
    Move,
    commitment_moves,
    fresh_looks,
    handover_moves,
    run_moves,
    single_moves,
)
from citrus_excel.model.solvers.common import Solution, TimeBudget
from citrus_excel.model.solvers.matrix import Floats
from citrus_excel.model.solvers.warm import Bounds, WarmProgram

# A move that gains less than this share of the profit is not worth making.
NOTABLE = 1e-6


class Improver:
    """`best` is the best plan that it has found. `offer` hears of each."""

    def __init__(
        self, program: WarmProgram, decisions: IntegerColumns, budget: TimeBudget, offer: Callable[[Floats], None]
    ) -> None:
        self.program, self.decisions, self.budget, self._offer = program, decisions, budget, offer
        self.best = Solution(bound=-math.inf)
        self._diver, self._chance = Diver(program, decisions, budget), random.Random(0)
        self._tried: set[bytes] = set()
        self._best_outline = self._reshaped = self._unpolished = self.best

    def hurry(self, within: Bounds | None = None) -> None:
        """A first plan, in few steps."""
        self._unpolished = self._note(self._diver.dive(within or self.program.bounds, Stage.TRIPS, haste=0.25))

    def adopt(self, values: Floats) -> None:
        """Takes up another plan's whole numbers."""
        self._note(self.program.solve((values, values), self.budget))

    def start_from(self, bounds: Bounds) -> None:
        """Runs that several blocks chose apart may not fit together. Then they are only kept open."""
        if (key := np.concatenate(bounds).tobytes()) in self._tried:
            return
        self._tried.add(key)
        outline = self._diver.dive(bounds, Stage.RUNS)
        if outline.values is None:
            outline = self._diver.dive((bounds[0], self.program.bounds[1]), Stage.RUNS)
        if outline.values is not None:
            self._fill_in(self._descend(outline, Stage.RUNS, self._outline_moves))

    def reshape(self) -> None:
        """Tries larger changes to the best outline's contracts and runs."""
        outline = self._best_outline if self._best_outline.bound > self.best.bound else self.best
        if outline.values is not None and outline is not self._reshaped:
            self._reshaped = outline
            self._fill_in(self._descend(outline, Stage.RUNS, self._wider_moves))

    def reshape_runs(self) -> None:
        """Where all else is held: runs grow, shrink, go or join up, until none of that pays."""
        while self.best.values is not None and self.budget.seconds_left:
            before = self.best.bound
            self._descend(self.best, Stage.TRIPS, lambda values, _: run_moves(self.decisions, values))
            if self.best.bound <= before:
                return

    def _fill_in(self, outline: Solution) -> None:
        held = self._holding(self._whole(outline), Stage.RUNS)
        if outline.bound > self.best.bound and held[0].tobytes() not in self._tried:
            self._tried.add(held[0].tobytes())
            plan = self._note(self._diver.dive(held, Stage.TRIPS))
            if outline.bound > self._best_outline.bound:
                self._best_outline, self._unpolished = outline, plan

    def polish(self, budget: TimeBudget | None = None) -> None:
        """Small changes to the first plan of the best outline, or to the hurried one. They may have less time."""
        if budget:
            self.budget = self._diver.budget = budget
        plan, self._unpolished = self._unpolished, Solution()
        if plan.values is not None:
            self._descend(plan, Stage.TRIPS, self._single_moves)

    def look_again(self) -> None:
        """Decides parts of the best plan anew, one after another."""
        if self.best.values is not None:
            for move in fresh_looks(self.decisions, self._chance):
                self._try(self.best, move, Stage.TRIPS)
            self._descend(self.best, Stage.TRIPS, self._single_moves)

    def _outline_moves(self, values: Floats, gains: Floats) -> Iterable[Move]:
        return *run_moves(self.decisions, values), *commitment_moves(self.decisions, values)

    def _wider_moves(self, values: Floats, gains: Floats) -> Iterable[Move]:
        return *self._outline_moves(values, gains), *handover_moves(self.decisions, values)

    def _single_moves(self, values: Floats, gains: Floats) -> Iterable[Move]:
        return single_moves(self.decisions, values, gains)

    def _descend(self, plan: Solution, through: Stage, moves: Callable[[Floats, Floats], Iterable[Move]]) -> Solution:
        """Tries each move once, the likeliest first. Reduced gains say the most that one could bring."""
        tried: set[Move] = set()
        lower, upper = self.program.bounds
        while self.budget.seconds_left:
            held = self.program.solve(self._holding(values := self._whole(plan), through), self.budget)
            if held.reduced_gains is None:
                break
            plan, gains = held, held.reduced_gains[self.program.columns]
            hopes = {
                move: sum(gains[entry] * (new - values[entry]) for entry, new in move.changes)
                for move in moves(values, gains)
                if move not in tried and all(lower[entry] <= new <= upper[entry] for entry, new in move.changes)
            }
            hopeful = (move for move, hope in hopes.items() if move.freed or hope > NOTABLE * abs(plan.bound))
            for move in sorted(hopeful, key=lambda move: (move.rank(values), -hopes[move])):
                tried.add(move)
                if (better := self._try(plan, move, through)).values is not None:
                    plan = better
                    break
            else:
                break
        return plan

    def _try(self, plan: Solution, move: Move, through: Stage) -> Solution:
        (lower, upper), freed = self._holding(self._whole(plan), through), list(move.freed)
        lower[freed], upper[freed] = (each[freed] for each in self.program.bounds)
        for entry, value in move.changes:
            lower[entry] = upper[entry] = value
        answer = self._diver.dive((lower, upper), through, plan.bound + NOTABLE * abs(plan.bound))
        return self._note(answer) if through is Stage.TRIPS else answer

    def _note(self, plan: Solution) -> Solution:
        if plan.values is not None and plan.bound > self.best.bound:
            self.best = plan
            self._offer(plan.values)
        return plan

    def _whole(self, plan: Solution) -> Floats:
        assert plan.values is not None
        return np.round(plan.values[self.program.columns])

    def _holding(self, values: Floats, through: Stage) -> Bounds:
        is_held, (lower, upper) = self.decisions.stage <= through, self.program.bounds
        return np.where(is_held, values, lower), np.where(is_held, values, upper)
