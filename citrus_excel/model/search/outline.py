"""A large season in two steps: an outline without ages, and then a true plan on the outline's own routes.

Ages multiply the lots that a model must tell apart, but seldom change which sites should work when. A model that
ignores them is a relaxation, so its bound holds, and it is several times quicker to solve again and again.
"""

from concurrent.futures import Executor, Future
from contextlib import suppress
from dataclasses import replace

import numpy as np

from citrus_excel.chain.plans.plan import NEGLIGIBLE_KG, Plan
from citrus_excel.chain.plans.state import State
from citrus_excel.chain.progress import Stopped
from citrus_excel.chain.supply.network import Network
from citrus_excel.model.formulation.extraction import whole_values
from citrus_excel.model.formulation.lots import Lots, TooManyLots
from citrus_excel.model.formulation.program import Expression
from citrus_excel.model.formulation.rules import formulate
from citrus_excel.model.formulation.scope import ModelScope
from citrus_excel.model.formulation.variables import Model
from citrus_excel.model.search import Search
from citrus_excel.model.search.found import Found, best_of, exactly
from citrus_excel.model.search.problem import SearchProblem
from citrus_excel.model.search.season.improving import Improver
from citrus_excel.model.search.season.integer_columns import IntegerColumns
from citrus_excel.model.search.season.rounding import rounded_down
from citrus_excel.model.solvers.common import Solution, TimeBudget
from citrus_excel.model.solvers.matrix import Flags, Floats, Matrix
from citrus_excel.model.solvers.warm import Bounds, WarmProgram

# With fewer columns than this, the true model is quick enough.
MANY_COLUMNS = 30_000
# The outline is searched no closer to its bound than this.
CLOSEST_GAP = 0.003
# The share of the time that is kept for making a true plan of the best outline: without full loads, and with them.
KEPT_BACK, KEPT_FOR_FULL_LOADS = 0.15, 0.55
# Of that time, full loads must be filled within the first share, and are improved until the second.
SHARE_FOR_FILLING, SHARE_FOR_POLISHING = 0.72, 0.5


def lots_unless_many(network: Network, state: State, scope: ModelScope) -> Lots | None:
    """None for a season that needs an outline."""
    with suppress(TooManyLots):
        return Lots(network, state, scope=scope, most=MANY_COLUMNS)
    return None


def search_in_outline(
    rough: Model, budget: TimeBudget, start: Plan | None, pool: Executor
) -> tuple[Found | None, float]:
    """A true plan, if one can keep to an outline of this ageless model, and a bound for all true plans."""
    completer = _Completer(rough, budget)
    rough.program.whole = sorted(set(rough.program.whole) - {trips.column for trips in rough.trips.values()})
    kept_back = KEPT_FOR_FULL_LOADS if completer.columns.has_full_loads else KEPT_BACK
    sparing = budget.sparing(kept_back * min(max(budget.seconds_left - budget.reserve, 0), 1e9)).silent()
    search = Search(
        SearchProblem.of([rough], rough.profit), replace(sparing, enough=max(budget.enough, CLOSEST_GAP)), "highs"
    )
    early: list[Future[Found | None]] = []

    def complete_meanwhile(outline: Floats) -> None:
        budget.has_plan.set()
        early.append(pool.submit(completer.in_haste, outline, search.incumbent.bound))

    search.incumbent.on_first_plan = complete_meanwhile
    outline = search.run(None if start is None else whole_values(rough, start))
    last = None if outline.values is None else completer.with_care(outline.values, outline.bound)
    return best_of([last, *(each.result() for each in early)]), outline.bound


class _Completer:
    """Makes true plans of outlines, with the same sites, contracts, investments and accepted orders."""

    def __init__(self, rough: Model, budget: TimeBudget) -> None:
        self.rough, self.budget = rough, budget
        self.matrix, self.columns = rough.program.matrix(rough.profit), IntegerColumns.of([rough])

    def in_haste(self, outline: Floats, bound: float) -> Found | None:
        """Parts of full loads are given up."""
        trips = outline.copy()
        if self.columns.has_full_loads:
            trips[self.matrix.whole] = rounded_down(self.columns, outline[self.matrix.whole])[1]
        return self._true_plan(trips, outline > NEGLIGIBLE_KG, bound, None)

    def with_care(self, outline: Floats, bound: float) -> Found | None:
        """Full loads are filled first, which is far quicker without ages."""
        if not self.columns.has_full_loads:
            return self._true_plan(outline, outline > NEGLIGIBLE_KG, bound, self.budget)
        polishing, matrix = (
            self.budget.share(SHARE_FOR_POLISHING),
            _with_gates(self.matrix, self.rough, self.rough, outline),
        )
        filled = self._decide(
            WarmProgram(matrix), self.columns, None, bound, self.budget.share(SHARE_FOR_FILLING), polishing
        )
        if filled.values is None:
            return self.in_haste(outline, bound)
        # Fruit that proves too old for its container may go in another, on a route that the unfilled outline uses.
        return self._true_plan(filled.values, filled.values + outline > NEGLIGIBLE_KG, bound, self.budget)

    def _true_plan(self, outline: Floats, is_used: Flags, bound: float, polishing: TimeBudget | None) -> Found | None:
        try:
            model = self._on_routes(is_used)
        except Stopped:
            return None
        matrix, columns = model.program.matrix(model.profit), IntegerColumns.of([model])
        program = WarmProgram(_with_gates(matrix, model, self.rough, outline))
        first = _with_trips(program.matrix, model, self.rough, outline) if columns.has_full_loads else None
        found = exactly(model, matrix, self._decide(program, columns, first, bound, self.budget, polishing).values)
        if found:
            self.budget.report(found.profit, bound)
        return found

    def _on_routes(self, is_used: Flags) -> Model:
        """A variety goes to another site only where and when one of these columns sends it."""
        rough, network = self.rough, self.rough.network
        routes = ((period, route) for period in rough.periods for route, flow in rough.loads(period) if is_used[flow])
        scope = rough.lots.scope.only({(route.lane, period, route.commodity.variety) for period, route in routes})
        with self.budget.or_give_up():
            return formulate(Model(network, lots=Lots(network, rough.state, scope=scope)))

    def _decide(
        self,
        program: WarmProgram,
        columns: IntegerColumns,
        first: Bounds | None,
        bound: float,
        budget: TimeBudget,
        polishing: TimeBudget | None,
    ) -> Solution:
        """The trips, at `first` within those bounds. Then small changes, unless the plan is near the bound."""
        improver = Improver(program, columns, budget, lambda values: None)
        improver.hurry(first)
        profit = improver.best.bound
        if polishing and bound - profit > max(self.budget.gap, self.budget.enough) * abs(profit):
            improver.polish(polishing)
        return improver.best


def _with_gates(matrix: Matrix, model: Model, rough: Model, outline: Floats) -> Matrix:
    lower, upper = matrix.lower.copy(), matrix.upper.copy()
    for ours, theirs in zip(_sites_and_commitments(model), _sites_and_commitments(rough), strict=True):
        lower[ours.column] = upper[ours.column] = max(round(outline[theirs.column]), lower[ours.column])
    within = replace(matrix, lower=lower, upper=upper)
    return replace(within, upper=np.where(within.forced_to_zero(), 0.0, upper))


def _with_trips(matrix: Matrix, model: Model, rough: Model, outline: Floats) -> Bounds:
    """No more than the outline makes. Fewer are allowed, since its fruit may prove too old."""
    upper = matrix.upper.copy()
    for key in model.trips.keys() & rough.trips.keys():
        column = model.trips[key].column
        upper[column] = np.clip(round(outline[rough.trips[key].column]), matrix.lower[column], upper[column])
    return matrix.lower[matrix.whole], upper[matrix.whole]


def _sites_and_commitments(model: Model) -> list[Expression]:
    commitments = model.commitments
    return [*model.gates.values(), *commitments.used.values(), *commitments.bought.values(), *model.accepted.values()]
