"""A model as the arrays that solvers take."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int32]
Flags = NDArray[np.bool_]

# Solvers let a value pass its bound by a tenth of this.
WHOLE_TOLERANCE = 1e-6
# In scaled units, about what an open site or a trip lets through.
USUAL_LOAD = 128


def starts(lengths: NDArray[np.integer]) -> Indices:
    return np.concatenate([[0], np.cumsum(lengths)]).astype(np.int32)


class Units(NamedTuple):
    """Kilograms and money are counted in lots of `size`, a power of two. Gates and trips keep a size of 1."""

    size: float
    of_columns: Floats


@dataclass(frozen=True)
class Rows:
    """Constraints lower ≤ A·x ≤ upper, with A in compressed sparse rows."""

    start: Indices
    column: Indices
    value: Floats
    lower: Floats
    upper: Floats

    def __len__(self) -> int:
        return len(self.lower)

    @cached_property
    def row(self) -> Indices:
        """The row of each entry."""
        return np.repeat(np.arange(len(self), dtype=np.int32), np.diff(self.start))

    def activity(self, values: Floats) -> Floats:
        return np.bincount(self.row, self.value * values[self.column], len(self)).astype(np.float64)

    def broken_by(self, values: Floats, notable: float = 1e-3) -> Flags:
        """The rows whose upper limit these values pass, by more than that share of the terms."""
        size = np.bincount(self.row, np.abs(self.value * values[self.column]), len(self))
        broken: Flags = self.activity(values) - self.upper > notable * (size + 1)
        return broken

    def worth(self, duals: Floats, columns: int) -> Floats:
        """What a unit of each column takes from these rows, at their dual prices."""
        return np.bincount(self.column, self.value * duals[self.row], columns).astype(np.float64)

    def take(self, kept: Flags) -> "Rows":
        entries = kept[self.row]
        lengths = np.diff(self.start)[kept]
        return Rows(starts(lengths), self.column[entries], self.value[entries], self.lower[kept], self.upper[kept])

    def implied(self, columns: Flags) -> "Rows":
        """What the rows demand of these columns alone, given that no other column is below 0."""
        others = ~columns[self.column]
        can_fall = np.bincount(self.row[others & (self.value < 0)], minlength=len(self)) > 0
        can_rise = np.bincount(self.row[others & (self.value > 0)], minlength=len(self)) > 0
        looser = replace(
            self, upper=np.where(can_fall, np.inf, self.upper), lower=np.where(can_rise, -np.inf, self.lower)
        )
        return looser.take(np.isfinite(looser.upper) | np.isfinite(looser.lower))

    def sizes(self, units: Units) -> Floats:
        """A row of gates and trips alone keeps a size of 1."""
        has_amounts = np.bincount(self.row[units.of_columns[self.column] > 1], minlength=len(self)) > 0
        return np.where(has_amounts, units.size, 1.0)

    def in_units(self, units: Units) -> "Rows":
        sizes, by_row = units.of_columns[self.column], self.sizes(units)
        return Rows(
            self.start, self.column, self.value * sizes / by_row[self.row], self.lower / by_row, self.upper / by_row
        )

    def __add__(self, other: "Rows") -> "Rows":
        return Rows(
            np.concatenate([self.start, other.start[1:] + self.start[-1]]),
            np.concatenate([self.column, other.column]),
            np.concatenate([self.value, other.value]),
            np.concatenate([self.lower, other.lower]),
            np.concatenate([self.upper, other.upper]),
        )


@dataclass(frozen=True)
class Matrix:
    """Maximise gain·x, subject to the rows, lower ≤ x ≤ upper, and whole numbers where `whole` says so.

    One that `is_degenerate` has many answers that are equally good, as when any of several lots would do.
    """

    gain: Floats
    lower: Floats
    upper: Floats
    whole: Flags
    rows: Rows
    is_degenerate: bool = False

    @property
    def undecided(self) -> Flags:
        return self.whole & (self.lower < self.upper)

    def objective(self, values: Floats) -> float:
        # Not a dot product: BLAS would start threads of its own, and add up in an order that varies.
        return float((self.gain * values).sum())

    def fractional(self, values: Floats) -> Flags:
        return self.whole & (np.abs(values - np.round(values)) > WHOLE_TOLERANCE)

    def relaxed(self) -> "Matrix":
        return replace(self, whole=np.zeros_like(self.whole))

    def units(self) -> Units:
        """Beside gates of 0 or 1, flows of 100,000 kg make a solver discard its best cuts as unsafe."""
        gated = np.abs(self.rows.value[self.whole[self.rows.column]])
        loads = gated[gated > 1]
        size = 2.0 ** max(round(np.log2(np.median(loads) / USUAL_LOAD)), 0) if len(loads) else 1.0
        return Units(size, np.where(self.whole | (self.upper == 1), 1.0, size))

    def in_units(self, units: Units) -> "Matrix":
        sizes, rows = units.of_columns, self.rows.in_units(units)
        return replace(
            self, gain=self.gain * sizes / units.size, lower=self.lower / sizes, upper=self.upper / sizes, rows=rows
        )

    def holding(self, values: Floats) -> "Matrix":
        """The linear program that is left when the whole-number columns keep these values."""
        lower, upper = np.where(self.whole, values, self.lower), np.where(self.whole, values, self.upper)
        return replace(self.relaxed(), lower=lower, upper=upper)

    def within(self, lower: Floats, upper: Floats) -> "Matrix":
        """With these bounds, which have an entry for each whole-number column."""
        narrower = replace(self, lower=self.lower.copy(), upper=self.upper.copy())
        narrower.lower[self.whole], narrower.upper[self.whole] = lower, upper
        return narrower

    def forced_to_zero(self) -> Flags:
        """The columns that a bound, or a row of terms that cannot be negative, holds at 0. No column is below 0."""
        rows, zero = self.rows, self.upper <= 0
        while True:
            live = ~zero[rows.column]
            has_negative = np.bincount(rows.row[live & (rows.value < 0)], minlength=len(rows)) > 0
            forced = rows.column[live & (rows.value > 0) & ((rows.upper <= 0) & ~has_negative)[rows.row]]
            if not len(forced):
                return zero
            zero[forced] = True

    def restricted(self, free: Flags, values: Floats) -> "Matrix":
        """The problem over the free columns alone, while the others keep these values."""
        rows = self.rows
        entries = free[rows.column]
        lengths = np.bincount(rows.row[entries], minlength=len(rows))
        kept = lengths > 0
        used = rows.activity(np.where(free, 0.0, values))[kept]
        renumbered = (np.cumsum(free) - 1).astype(np.int32)[rows.column[entries]]
        part = Rows(
            starts(lengths[kept]), renumbered, rows.value[entries], rows.lower[kept] - used, rows.upper[kept] - used
        )
        return Matrix(self.gain[free], self.lower[free], self.upper[free], self.whole[free], part, self.is_degenerate)
