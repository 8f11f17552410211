"""A plan that some search has found, with the model whose values it is."""

from collections.abc import Iterable
from typing import NamedTuple

from citrus_excel.model.formulation.variables import Model
from citrus_excel.model.solvers import highs
from citrus_excel.model.solvers.common import TimeBudget
from citrus_excel.model.solvers.matrix import Floats, Matrix

# A rule that is broken by less than this passes the audit with room to spare.
UNSEEN_KG = 2e-4


class Found(NamedTuple):
    model: Model
    values: Floats
    profit: float


def exactly(model: Model, matrix: Matrix, values: Floats | None) -> Found | None:
    """The rare plan that needs mending is worth the wait, even past the time limit."""
    exact = None if values is None else highs.made_exact(matrix, values, TimeBudget(), UNSEEN_KG)
    return None if exact is None else Found(model, exact, matrix.objective(exact))


def best_of(plans: Iterable[Found | None]) -> Found | None:
    """The first of those that earn most."""
    return max(filter(None, plans), key=lambda each: each.profit, default=None)
