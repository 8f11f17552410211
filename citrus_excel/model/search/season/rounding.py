"""A first plan from a relaxed one, by rounding everything at once."""

import math
from dataclasses import replace

import numpy as np

from citrus_excel.model.search.season.diving import Diver
from citrus_excel.model.search.season.integer_columns import IntegerColumns, Stage
from citrus_excel.model.solvers.common import Solution, TimeBudget
from citrus_excel.model.solvers.matrix import WHOLE_TOLERANCE, Floats, Matrix
from citrus_excel.model.solvers.warm import Bounds, WarmProgram


def rounded_plan(matrix: Matrix, columns: IntegerColumns, relaxed: Solution, budget: TimeBudget) -> Floats | None:
    """Rounding down may leave must-meet demand short. Rounding every part up seldom does.

    Full loads wait for the rest, and are rounded down. Where that fails, a dive fills them.
    """
    assert relaxed.values is not None
    parts, lower, upper = (each[matrix.whole] for each in (relaxed.values, matrix.lower, matrix.upper))
    is_left = (columns.stage == Stage.TRIPS) & columns.has_full_loads
    least = relaxed.bound - abs(relaxed.bound)  # To prove that a rounding allows no plan at all can take long.
    for rounded in (_keeping_the_fullest(columns, parts), np.ceil(parts - WHOLE_TOLERANCE)):
        whole = np.clip(rounded, lower, upper)
        bounds = np.where(is_left, lower, whole), np.where(is_left, upper, whole)
        program = _within(matrix, bounds)
        values = program.solve(bounds, budget, least).values
        if values is not None and is_left.any():
            down = rounded_down(columns, np.clip(values[matrix.whole], *bounds))
            values = _with_fewest_trips(matrix, columns, down, budget)
            values = Diver(program, columns, budget).dive(bounds, Stage.TRIPS).values if values is None else values
        if values is not None:
            return values
    return None


def rounded_down(columns: IntegerColumns, values: Floats) -> Bounds:
    """Bounds that give up each part of a trip, unless it is owed."""
    down = np.floor(values + WHOLE_TOLERANCE)
    return down, np.where(columns.is_owed, np.ceil(values - WHOLE_TOLERANCE), down)


def _with_fewest_trips(matrix: Matrix, columns: IntegerColumns, bounds: Bounds, budget: TimeBudget) -> Floats | None:
    """For profit, most parts would be filled up, each in its own step. To be merely feasible, very few need be."""
    gain = np.zeros_like(matrix.gain)
    gain[matrix.whole] = -1.0 * columns.is_owed
    fewest = Diver(_within(replace(matrix, gain=gain), bounds), columns, budget).dive(bounds, Stage.TRIPS).values
    if fewest is None:
        return None
    whole = np.round(fewest[matrix.whole])
    return _within(matrix, (whole, whole)).solve((whole, whole), budget).values


def _keeping_the_fullest(columns: IntegerColumns, values: Floats) -> Floats:
    """For each site, opens the periods with the largest relaxed values: slightly more than those values sum to."""
    rounded = np.where(columns.stage <= Stage.RUNS, np.round(values + 0.1), np.ceil(values - WHOLE_TOLERANCE))
    for owner in np.unique(columns.owner[columns.stage == Stage.GATES]):
        entries = np.flatnonzero(columns.owner == owner)
        needed = math.ceil((values[entries].sum() + rounded[entries].sum()) / 2 - WHOLE_TOLERANCE)
        rounded[entries[np.argsort(-values[entries], kind="stable")[needed:]]] = 0
    return rounded * np.where(columns.contract >= 0, rounded[columns.contract], 1)


def _within(matrix: Matrix, bounds: Bounds) -> WarmProgram:
    """With so much fixed, presolve leaves little. That is far quicker than to go on from the relaxation's basis."""
    return WarmProgram(matrix.within(*bounds))
