"""Which models of a network are built and searched, for its size and the time that there is."""

import math
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from citrus_excel.chain.plans.plan import Plan
from citrus_excel.chain.plans.state import State
from citrus_excel.chain.progress import Stopped
from citrus_excel.chain.supply.network import Network
from citrus_excel.model import solvers
from citrus_excel.model.formulation.extraction import read_plan, whole_values
from citrus_excel.model.formulation.lots import Detail, Lots
from citrus_excel.model.formulation.rules import formulate
from citrus_excel.model.formulation.scope import ModelScope
from citrus_excel.model.formulation.variables import Model
from citrus_excel.model.run_options import RunOptions
from citrus_excel.model.search import Search
from citrus_excel.model.search.found import Found, best_of
from citrus_excel.model.search.outline import lots_unless_many, search_in_outline
from citrus_excel.model.search.problem import SearchProblem
from citrus_excel.model.search.sketch import sketch
from citrus_excel.model.solvers import common, highs
from citrus_excel.model.solvers.common import TimeBudget
from citrus_excel.model.solvers.matrix import Floats

# The time kept back from a search, in times that its model took to build: for the audit and accounts, and for margins
# and capacity values. Those are left out sooner than take more than a share of the search's time.
AUDIT_BUILDS, VALUING_BUILDS, MOST_FOR_VALUING = 1.0, 6.0, 0.23
# For a solver to notice that its time is up.
WINDING_DOWN_SECONDS = 0.4
SHARE_FOR_STEADYING = 0.25
# What an endless Time limit counts as, where a share of it is kept back.
A_DAY = 86_400.0
A_MINUTE = 60.0
# A season with more lanes than this for each second, counted in every period, gets a sketch first.
LANES_A_SECOND = 400


class Searched(NamedTuple):
    """`bound` is minus infinity if there is no plan."""

    found: Found | None = None
    bound: float = math.inf
    solver: str = ""


def search_network(network: Network, run_options: RunOptions, budget: TimeBudget) -> Searched:
    """For a plan that meets demand."""
    with ThreadPoolExecutor(2) as pool:
        steps = _Steps(network, run_options, budget, pool)
        with suppress(Stopped), budget.or_give_up():
            steps.run()
        found, bound, solver = steps.searched
        found = best_of([found, steps.sketch.result() if steps.sketch else None])
    # At the very edge of feasibility a solver may deny a plan that is in hand, and that the audit will check.
    bound = math.inf if found and bound == -math.inf else bound
    return Searched(found, bound, solver or (solvers.NAMES["highs"] if found else ""))


def search_model(model: Model, run_options: RunOptions, budget: TimeBudget, in_hand: Floats | None = None) -> Searched:
    """`in_hand` are values that keep every rule, if their whole numbers are rounded up."""
    problem = SearchProblem.of([model], model.profit)
    search = Search(problem, budget, model.network.settings.solver, run_options.bound)
    budget.progress.say("searching")
    if in_hand is not None:
        rounded_up = np.where(problem.matrix.whole, np.ceil(in_hand - 1e-9), in_hand)
        search.incumbent.offer(highs.made_exact(problem.matrix, rounded_up, TimeBudget()))
    start = run_options.start if search.is_small else _start(model.network, run_options)
    answer = search.run(None if start is None else whole_values(model, start))
    found = None if answer.values is None else Found(model, answer.values, problem.matrix.objective(answer.values))
    return Searched(found, answer.bound, solvers.NAMES[search.solver])


def time_to_keep(network: Network, run_options: RunOptions, budget: TimeBudget, build: float) -> float:
    """The seconds for auditing and valuing a plan, whose model took so long to `build`."""
    left = budget.seconds_left
    needed, most = VALUING_BUILDS * build * run_options.will_be_valued, MOST_FOR_VALUING * left
    valuing = min(needed, most) if needed < 2 * most else 0.0  # Part of the time that it needs is of no use.
    if run_options.will_be_valued and network.settings.steadiness and network.season.crops:
        valuing += SHARE_FOR_STEADYING * min(left, A_DAY)
    return min(AUDIT_BUILDS * build + WINDING_DOWN_SECONDS, left / 4) + valuing


class _Steps:
    """A sketch, an outline and the whole model, each where it is needed. `searched` is the best of the last two."""

    def __init__(self, network: Network, run_options: RunOptions, budget: TimeBudget, pool: Executor) -> None:
        self.network, self.run_options, self.budget, self.pool = network, run_options, budget, pool
        self.searched, self.started = Searched(bound=run_options.bound), common.clock()
        self.sketch: Future[Found | None] | None = None

    def run(self) -> None:
        network = self.network
        state, scope = State.of(network, self.run_options.past), ModelScope.whole(network)
        lanes = sum(len(ways.all) for ways in scope.ways)
        is_hurried = network.has_lots and lanes > LANES_A_SECOND * self.budget.seconds_left
        if is_hurried and network.season.sizes:  # Even to list its lots would take the time that the sketch needs.
            self._start_sketch(state, scope).result()
        if lots := lots_unless_many(network, state, scope):
            model = formulate(Model(network, lots=lots))
            if is_hurried:
                self._start_sketch(state, scope)
            self.searched = search_model(model, self.run_options, self._sparing())
            return
        self._start_sketch(state, scope)
        rough = formulate(Model(network, lots=Lots(network, state, Detail.AGELESS, scope=scope)))
        if network.settings.solver == "gurobi":  # HiGHS searches any outline, but a missing licence is an error.
            solvers.choose("gurobi", rough.program.matrix(rough.profit))
        budget = self._sparing()
        budget.progress.say("searching")
        found, bound = search_in_outline(rough, budget, _start(network, self.run_options), self.pool)
        self.searched = Searched(found, min(bound, self.run_options.bound))
        if not self._is_settled(budget):
            self._go_on(formulate(Model(network, lots=Lots(network, state, scope=scope))), budget)

    def _start_sketch(self, state: State, scope: ModelScope) -> "Future[Found | None]":
        self.sketch = self.sketch or self.pool.submit(sketch, self.network, state, scope, self.budget)
        return self.sketch

    def _sparing(self) -> TimeBudget:
        build = common.clock() - self.started
        return self.budget.sparing(time_to_keep(self.network, self.run_options, self.budget, build))

    def _is_settled(self, budget: TimeBudget) -> bool:
        """The whole model is slower than its outline, so it could do no better in less time than that has taken."""
        found, bound, _ = self.searched
        if found is None:
            return bound == -math.inf
        if budget.seconds_left < min(common.clock() - self.started, A_MINUTE):
            return True
        return bound - found.profit <= max(budget.gap, budget.enough) * max(abs(found.profit), budget.yardstick)

    def _go_on(self, model: Model, budget: TimeBudget) -> None:
        """From the outline's plan and bound."""
        found, bound, _ = self.searched
        run_options = replace(self.run_options, bound=bound)
        if found:
            run_options = replace(run_options, start=read_plan(found.model, found.values), earlier=None)
        after = search_model(model, run_options, budget)
        bound = bound if found and after.bound == -math.inf else after.bound
        self.searched = Searched(best_of([after.found, found]), bound, after.solver)


def _start(network: Network, run_options: RunOptions) -> Plan | None:
    return run_options.earlier.as_start(network) if run_options.earlier else run_options.start
