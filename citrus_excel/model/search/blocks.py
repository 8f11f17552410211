"""A model cut into blocks of periods, whose best profits add up to a bound on its own: Lagrangian decomposition.

A column that two blocks need, such as the stock between them, has a copy in each. One block sells it and the other
buys it at the relaxation's dual price. A row that no block holds, such as a crop's, is charged for at its dual price.
These payments cancel in every true plan, so the bound holds whatever the prices are.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from citrus_excel.model.solvers.matrix import Flags, Floats, Indices, Matrix, Rows

NO_BLOCK = -1
NEGLIGIBLE_GAIN = 1e-12


class Block(NamedTuple):
    """`holds` marks the whole model's columns that are in its `matrix`."""

    matrix: Matrix
    holds: Flags


class Blocks(NamedTuple):
    constant: float
    parts: list[Block]


def cut_into_blocks(matrix: Matrix, period: Indices, duals: Floats, edges: Sequence[int]) -> Blocks:
    """A new block starts at each of the `edges`. `period` is each column's, and negative if it has none."""
    rows, width = matrix.rows, len(period)
    home = _block_of_each_row(rows, period, edges)
    limit = np.where(duals > 0, rows.upper, rows.lower)
    duals = np.where(np.isfinite(limit), duals, 0.0)
    is_priced = (home == NO_BLOCK) & (duals != 0)
    owner = np.where(period < 0, NO_BLOCK, np.searchsorted(edges, period, side="right"))
    held = [
        (owner == block) | (np.bincount(rows.column[home[rows.row] == block], minlength=width) > 0)
        for block in range(len(edges) + 1)
    ]
    held[0] |= ~np.any(held, axis=0)
    share_of_rest = (matrix.gain - rows.worth(duals, width)) / np.sum(held, axis=0)
    parts = []
    for block, holds in enumerate(held):
        gain = rows.worth(np.where(home == block, duals, 0.0), width) + share_of_rest
        priced = replace(matrix, gain=np.where(np.abs(gain) > NEGLIGIBLE_GAIN, gain, 0.0), rows=rows.implied(holds))
        parts.append(Block(priced.restricted(holds, np.zeros(width)), holds))
    return Blocks(float((duals[is_priced] * limit[is_priced]).sum()), parts)


def _block_of_each_row(rows: Rows, period: Indices, edges: Sequence[int]) -> Indices:
    """A row that looks back one period, as a stock's balance does, belongs to the later block."""
    when = period[rows.column]
    first, last = np.full(len(rows), period.max(), np.int32), np.zeros(len(rows), np.int32)
    np.minimum.at(first, rows.row[when >= 0], when[when >= 0])
    np.maximum.at(last, rows.row, when)
    begins, ends = (np.searchsorted(edges, each, side="right") for each in (first, last))
    return np.where((begins == ends) | (last - first <= 1), ends, NO_BLOCK).astype(np.int32)
