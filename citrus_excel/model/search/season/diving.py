"""Whole numbers from a relaxed plan: round a few, solve again, and go on."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from citrus_excel.model.search.season.containers import fill_containers
from citrus_excel.model.search.season.integer_columns import IntegerColumns, Stage
from citrus_excel.model.solvers.common import INFEASIBLE, Solution, TimeBudget
from citrus_excel.model.solvers.matrix import WHOLE_TOLERANCE, Flags, Floats
from citrus_excel.model.solvers.warm import Bounds, WarmProgram

# A smaller part than this is rounded down.
ROUNDED_UP_FROM = {Stage.COMMITMENTS: 0.4, Stage.RUNS: 0.4, Stage.GATES: 0.4, Stage.TRIPS: 0.45}


class _Rounding(NamedTuple):
    bounds: Bounds
    most_lost: float


class Diver:
    def __init__(self, program: WarmProgram, decisions: IntegerColumns, budget: TimeBudget) -> None:
        self.program, self.decisions, self.budget = program, decisions, budget

    def dive(self, bounds: Bounds, through: Stage, cutoff: float = -math.inf, haste: float = 0.05) -> Solution:
        """Makes the stages up to this one whole. Each step takes an owner's parts within `haste` of its largest."""
        answer = self.program.solve(bounds, self.budget, cutoff)
        while answer.values is not None:
            values = np.clip(answer.values[self.program.columns], *bounds)
            unsettled = (np.abs(values - np.round(values)) > WHOLE_TOLERANCE) & (self.decisions.stage <= through)
            if not unsettled.any():
                return answer
            stage = Stage(self.decisions.stage[unsettled].min())
            if stage is Stage.TRIPS and self.decisions.has_full_loads:
                return fill_containers(self.program, self.decisions, self.budget, bounds, answer, cutoff)
            parts, profit = unsettled & (self.decisions.stage == stage), answer.bound
            for tighter, most_lost in self._roundings(bounds, values, parts, stage, haste):
                answer = self.program.solve(tighter, self.budget, max(cutoff, profit - most_lost))
                if not answer.infeasible:
                    bounds = tighter
                    break
            else:
                return INFEASIBLE
        return answer

    def _roundings(
        self, bounds: Bounds, values: Floats, parts: Flags, stage: Stage, haste: float
    ) -> Iterator[_Rounding]:
        """The boldest first. A Minimum, a limit or demand that must be met may refuse it."""
        group, nothing = self.decisions.owner, np.zeros_like(parts)
        if stage is Stage.TRIPS:
            # A site's deliveries in one period are rounded together, and those of the next make up for it.
            period = self.decisions.period
            group = group * (period.max() + 1) + np.maximum(period, 0)
            parts = parts & (period % 2 == (period[parts] % 2).min())
        part = np.where(parts, values - np.floor(values), 0.0)
        largest = np.zeros(group.max() + 1)
        np.maximum.at(largest, group, part)
        weight = np.bincount(group, part)[group] if stage >= Stage.GATES else largest[group]
        is_worth_it = weight >= ROUNDED_UP_FROM[stage]
        leading = parts & (part >= largest[group] - haste)
        if stage is Stage.TRIPS:
            order = np.argsort(-part, kind="stable")
            leading = parts & np.isin(np.arange(len(part)), order[np.unique(group[order], return_index=True)[1]])

        def rounded(up: Flags, down: Flags, most_lost: float = math.inf) -> _Rounding:
            lower, upper = np.where(up, np.ceil(values), bounds[0]), np.floor(values + WHOLE_TOLERANCE)
            return _Rounding((lower, np.where(down, upper, bounds[1])), most_lost)

        # A group's last small part would only move to another of its entries, so they are all settled at once.
        giving_up = (largest[group] > 0) & ~is_worth_it & (self.decisions.stage == stage)
        if stage is Stage.GATES and giving_up.any():
            # A small part may bring fruit that nothing else can replace. Then it is cheaper to open the gate.
            charges = np.abs(self.program.matrix.gain[self.program.columns])
            yield rounded(leading & is_worth_it, giving_up, float(((1 - part) * charges)[leading].sum()) + 1)
            yield rounded(leading, nothing)
            yield rounded(leading & is_worth_it, giving_up)
        else:
            yield rounded(leading & is_worth_it, giving_up)
            if giving_up.any():
                yield rounded(leading, nothing)
        if stage is Stage.TRIPS and parts.sum() > 1:
            yield rounded(nothing, parts)
        first = np.arange(len(part)) == part.argmax()
        if leading.sum() > 1:
            yield rounded(first, nothing)
        if leading.sum() > 1 or not giving_up.any():
            yield rounded(nothing, first)
