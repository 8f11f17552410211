"""A bound on a season's profit, by branching in each of a few blocks of periods apart.

What half-open plants gain in winter has little to do with what they gain in spring. One tree must try every pair of
their branches, where a tree for each block tries each branch once, on a far smaller program.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from citrus_excel.model.search.blocks import Block, cut_into_blocks
from citrus_excel.model.search.season.integer_columns import IntegerColumns
from citrus_excel.model.search.season.proving import Prover
from citrus_excel.model.solvers.common import TimeBudget
from citrus_excel.model.solvers.matrix import Flags, Floats, Indices, Matrix
from citrus_excel.model.solvers.warm import Bounds, WarmProgram

FIRST_PERIODS, FIRST_NODES = 6.5, 16
# The trees rest once doubling their nodes closes less than this share of the gap, or of a gap that is wide enough.
NOTABLE, WIDE_GAP = 0.08, 0.02
# An iteration's time grows about as this power of a program's rows.
COST_OF_ROWS = 0.6


@dataclass
class _Tree:
    """`entries` marks the whole model's whole-number columns that it decides."""

    prover: Prover
    entries: Flags
    is_resting: bool = False


class BlockProver:
    """`period` is each column's, and `duals` are those of the relaxation, whose profit is `bound`.

    `floor` is the profit of a plan in hand. `most_promising` holds the runs that the blocks would choose, once they
    have had a first look. `on_work` hears of their iterations, weighed by their size.
    """

    def __init__(self, matrix: Matrix, decisions: IntegerColumns, period: Indices, duals: Floats, bound: float) -> None:
        self.matrix, self.decisions, self.period, self.duals = matrix, decisions, period, duals
        self.floor = -math.inf
        self.most_promising: Bounds | None = None
        self.on_work: Callable[[int], None] = lambda work: None
        self._proven, self._constant, self._trees = bound, math.inf, list[_Tree]()

    @property
    def bound(self) -> float:
        return min(self._proven, self._sum_of_blocks)

    @property
    def _sum_of_blocks(self) -> float:
        return self._constant + sum(tree.prover.bound for tree in self._trees)

    def run(self, budget: TimeBudget) -> None:
        """With ever fewer blocks, until the next would be the whole season."""
        periods = int(self.period.max()) + 1
        count = round(periods / FIRST_PERIODS)
        while count > 1 and budget.seconds_left:
            edges = [round(part * periods / count) for part in range(1, count)]
            constant, blocks = cut_into_blocks(self.matrix, self.period, self.duals, edges)
            trees = [tree for block in blocks if (tree := self._tree(block, budget))]
            if len(trees) == len(blocks):
                self._proven, self._constant, self._trees = self.bound, constant, trees
                self._grow_trees(budget)
            count = min(count - 1, round(0.75 * count))

    def _tree(self, block: Block, budget: TimeBudget) -> _Tree | None:
        """None if time ran out, or if rounding errors in the prices left the block without an answer."""
        whole = self.matrix.whole & block.holds & (self.period >= 0)
        program = WarmProgram(replace(block.matrix, whole=whole[block.holds]))
        weight = (len(block.matrix.rows) / len(self.matrix.rows)) ** COST_OF_ROWS
        program.on_work = lambda work: self.on_work(round(weight * work))
        root, entries = program.solve(program.bounds, budget), whole[self.matrix.whole]
        if root.values is None:
            return None
        return _Tree(Prover(program, self.decisions.take(entries), root, np.abs(self.matrix.gain[whole])), entries)

    def _grow_trees(self, budget: TimeBudget) -> None:
        nodes = FIRST_NODES
        while growing := [tree for tree in self._trees if not tree.is_resting]:
            for tree in growing:
                before = tree.prover.bound
                if not tree.prover.grow(budget, nodes):
                    return
                gap = min(self._sum_of_blocks - self.floor, WIDE_GAP * abs(self._proven))
                is_slow = before - tree.prover.bound < NOTABLE * gap / len(self._trees)
                tree.is_resting = tree.prover.is_finished or is_slow
            if self._sum_of_blocks < self._proven:
                self.most_promising = self._best_nodes()
            nodes *= 2

    def _best_nodes(self) -> Bounds:
        """Each block has the last word on its own periods."""
        lower, upper = self.matrix.lower[self.matrix.whole], self.matrix.upper[self.matrix.whole]
        for tree in reversed(self._trees):
            lower[tree.entries], upper[tree.entries] = tree.prover.most_promising
        return lower, upper
