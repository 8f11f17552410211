"""A model as PuLP states it, and as the arrays that solvers take."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import pulp
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int32]
Flags = NDArray[np.bool_]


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

    @property
    def row(self) -> Indices:
        """The row of each entry."""
        return np.repeat(np.arange(len(self), dtype=np.int32), np.diff(self.start))

    def activity(self, values: Floats) -> Floats:
        return np.bincount(self.row, self.value * values[self.column], len(self)).astype(np.float64)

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
    """Maximise gain·x, subject to the rows, lower ≤ x ≤ upper, and whole numbers where `whole` says so."""

    gain: Floats
    lower: Floats
    upper: Floats
    whole: Flags
    rows: Rows

    def relaxed(self) -> "Matrix":
        return replace(self, whole=np.zeros_like(self.whole))

    def holding(self, values: Floats) -> "Matrix":
        """The linear program that is left when the whole-number columns keep these values."""
        lower, upper = np.where(self.whole, values, self.lower), np.where(self.whole, values, self.upper)
        return replace(self.relaxed(), lower=lower, upper=upper)


class Program:
    """A PuLP problem that remembers each variable's column."""

    def __init__(self) -> None:
        self.problem = pulp.LpProblem("citrus", pulp.LpMaximize)
        self.variables: list[pulp.LpVariable] = []
        self._columns: dict[str, int] = {}

    def variable(self, most: float = math.inf, least: float = 0.0, whole: bool = False) -> pulp.LpVariable:
        # Names are made up, since a site's id may hold anything.
        name = f"x{len(self.variables)}"
        category = pulp.LpInteger if whole else pulp.LpContinuous
        variable = self.problem.add_variable(name, least, None if most == math.inf else most, category)
        self._columns[name] = len(self.variables)
        self.variables.append(variable)
        return variable

    def require(self, constraint: pulp.LpConstraint) -> None:
        self.problem.addConstraint(constraint)

    def column(self, variable: pulp.LpVariable) -> int:
        return self._columns[variable.name]

    def coefficients(self, expression: pulp.LpAffineExpression) -> Floats:
        dense = np.zeros(len(self.variables))
        dense[[self._columns[variable.name] for variable in expression]] = list(expression.values())
        return dense

    def rows(self, constraints: Iterable[pulp.LpConstraint]) -> Rows:
        start, column, value, lower, upper = [0], [], [], [], []
        for constraint in constraints:
            column += [self._columns[variable.name] for variable in constraint.expr]
            value += constraint.expr.values()
            start.append(len(column))
            lower.append(-math.inf if constraint.sense == pulp.LpConstraintLE else -constraint.constant)
            upper.append(math.inf if constraint.sense == pulp.LpConstraintGE else -constraint.constant)
        return Rows(
            np.array(start, np.int32),
            np.array(column, np.int32),
            np.array(value, np.float64),
            np.array(lower, np.float64),
            np.array(upper, np.float64),
        )

    def matrix(self, objective: pulp.LpAffineExpression) -> Matrix:
        """The objective has no constant, so every solver's gap is a gap on the whole profit."""
        assert objective.constant == 0
        return Matrix(
            self.coefficients(objective),
            np.array([variable.lowBound for variable in self.variables], np.float64),
            np.array([math.inf if v.upBound is None else v.upBound for v in self.variables], np.float64),
            np.array([variable.cat == pulp.LpInteger for variable in self.variables], np.bool_),
            self.rows(self.problem.constraints()),
        )
