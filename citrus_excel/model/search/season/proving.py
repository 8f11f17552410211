"""A bound on profit by branch and bound, always at the node with the highest bound."""

import heapq
import math
from itertools import count
from typing import NamedTuple

import numpy as np

from citrus_excel.model.search.season.integer_columns import IntegerColumns, Stage
from citrus_excel.model.solvers.common import Solution, TimeBudget
from citrus_excel.model.solvers.matrix import WHOLE_TOLERANCE, Floats, Indices
from citrus_excel.model.solvers.warm import Bounds, WarmProgram

DOWN, UP = 0, 1
# By stage: what a rounding is first taken to lose, in multiples of its own cost.
_FIRST_GUESS = np.array([3.0, 3.0, 0.05, 0.05])


class _Node(NamedTuple):
    """`branches` hold an entry, a direction and its new bound. `parts` are the entries whose `values` are not whole.

    Its children start from its `basis`.
    """

    negated_bound: float
    number: int
    branches: tuple[tuple[int, int, float], ...]
    parts: Indices
    values: Floats
    rounded: Indices
    basis: object


class Prover:
    """`floor` is the profit of a plan in hand, below which nothing need be searched. `found` is a better one.

    `stakes` are what each whole-number column is charged.
    """

    def __init__(self, program: WarmProgram, decisions: IntegerColumns, root: Solution, stakes: Floats) -> None:
        self.program, self.decisions, self._stakes = program, decisions, stakes
        self.floor, self.found = -math.inf, Solution(bound=-math.inf)
        self._numbers, self._nodes = count(), list[_Node]()
        # What rounding each entry down or up by one has cost, summed, and how often it was seen.
        self._losses, self._seen = np.zeros((2, 2, len(program.columns)))
        self._keep(root, ())

    @property
    def bound(self) -> float:
        return max(self.floor, -self._nodes[0].negated_bound if self._nodes else -math.inf)

    @property
    def is_finished(self) -> bool:
        return self.bound <= self.floor

    @property
    def most_promising(self) -> Bounds:
        """They hold the runs that are whole in the node with the highest bound."""
        is_held, (lower, upper) = self.decisions.stage == Stage.RUNS, self.program.bounds
        if not self.is_finished:
            is_held[self._nodes[0].parts], whole = False, self._nodes[0].rounded.astype(float)
        elif self.found.values is not None:
            whole = np.round(self.found.values[self.program.columns])
        else:
            return lower, upper
        return np.where(is_held, whole, lower), np.where(is_held, whole, upper)

    def grow(self, budget: TimeBudget, nodes: float = math.inf) -> bool:
        """Whether it could split so many nodes, or finish sooner."""
        while nodes > 0 and not self.is_finished:
            if not self._branch(budget):
                return False
            nodes -= 1
        return True

    def _branch(self, budget: TimeBudget) -> bool:
        """Whether it could. The node stays until both its children are solved, so the bound always holds."""
        node = self._nodes[0]
        chosen = self._choose(node)
        entry, value = int(node.parts[chosen]), float(node.values[chosen])
        children = []
        for direction, whole in ((DOWN, math.floor(value)), (UP, math.ceil(value))):
            branches = (*node.branches, (entry, direction, whole))
            self.program.return_to(node.basis)
            answer = self.program.solve(self._bounds(branches), budget, self.floor)
            if answer.values is None and not answer.infeasible:
                return False
            children.append((answer, branches))
            if math.isfinite(reached := max(answer.bound, self.floor)):
                self._losses[direction, entry] += max(-node.negated_bound - reached, 0) / abs(whole - value)
                self._seen[direction, entry] += 1
        heapq.heappop(self._nodes)
        for child in children:
            self._keep(*child)
        return True

    def _keep(self, answer: Solution, branches: tuple[tuple[int, int, float], ...]) -> None:
        if answer.values is None:
            return
        values = answer.values[self.program.columns]
        parts = np.flatnonzero(np.abs(values - np.round(values)) > WHOLE_TOLERANCE).astype(np.int32)
        if len(parts):
            rounded = np.round(values).astype(np.int32)
            node = _Node(-answer.bound, next(self._numbers), branches, parts, values[parts], rounded, answer.basis)
            heapq.heappush(self._nodes, node)
        elif answer.bound > self.floor:
            self.floor, self.found = answer.bound, answer

    def _bounds(self, branches: tuple[tuple[int, int, float], ...]) -> Bounds:
        lower, upper = self.program.bounds
        for entry, direction, whole in branches:
            (lower if direction == UP else upper)[entry] = whole
        return lower, upper

    def _choose(self, node: _Node) -> int:
        """The part whose two roundings together are likely to cost the most.

        One not yet tried is taken to be like its owner's others, or else to cost what it is charged.
        """
        owner, parts = self.decisions.owner, node.parts
        score = np.ones(len(parts))
        for direction, step in ((DOWN, node.values % 1), (UP, 1 - node.values % 1)):
            losses, seen = self._losses[direction], self._seen[direction]
            stakes = self._stakes[parts] * _FIRST_GUESS[self.decisions.stage[parts]]
            alike = (np.bincount(owner, losses)[owner[parts]] + stakes) / (np.bincount(owner, seen)[owner[parts]] + 1)
            score *= np.maximum(step * (losses[parts] + alike) / (seen[parts] + 1), 1e-6)
        # Closing the middle of a half-open run costs a second start, so that child is soon out of the way.
        period, is_run = self.decisions.period[parts], self.decisions.stage[parts] == Stage.RUNS
        nearness = (owner[parts, None] == owner[parts][is_run]) * 0.8 ** np.abs(period[:, None] - period[is_run])
        return int((score * np.maximum(nearness.sum(axis=1), 1) ** 2).argmax())
