"""How a set of contracts fares in each future, and the search for the best set."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from citrus_excel.analyses.hedge.answer import AT_ODDS, Choices, Design, Future
from citrus_excel.analyses.hedge.joint import Joint, hold_commitments, may_lose, net_gains
from citrus_excel.analyses.trials import enough_for, failed_run, try_scenarios
from citrus_excel.analyses.workers import Workers
from citrus_excel.chain.inputs.scenarios import apply
from citrus_excel.chain.plans.keeping import as_kept
from citrus_excel.chain.plans.plan import BASE, Plan, Run, Status
from citrus_excel.chain.progress import Progress, Stopped
from citrus_excel.chain.supply.kinds import ECHELONS, OPEN, OPTIONAL
from citrus_excel.chain.supply.network import Network
from citrus_excel.chain.text.words import NOTABLE
from citrus_excel.model import solvers
from citrus_excel.model.formulation.extraction import whole_values
from citrus_excel.model.formulation.program import Program
from citrus_excel.model.formulation.rules import formulate
from citrus_excel.model.formulation.variables import Commitments, Model
from citrus_excel.model.run_options import RunOptions
from citrus_excel.model.search import Search
from citrus_excel.model.search.problem import SearchProblem
from citrus_excel.model.solvers.common import Solution, TimeBudget
from citrus_excel.model.solvers.matrix import Floats
from citrus_excel.model.solving import audited, budget_for

# A future's name and network, the sites and periods that take a contract, any choices made, and how to go about it.
Task = tuple[str, Network, Sequence[tuple[str, int]], Choices | None, RunOptions]


class Designs:
    def __init__(self, base: Run, futures: Sequence[Future], for_worst_case: bool, workers: Workers) -> None:
        self.base, self.futures, self.for_worst_case, self.workers = base, futures, for_worst_case, workers
        self.networks = [apply(base.network, future.scenario.changes) for future in futures]
        if base.network.has_promises:  # Each future is held to as much of them as it can keep.
            runs = try_scenarios(
                base, [each.scenario for each in futures], workers, "Promises", RunOptions(advise=False)
            )
            self.networks = [as_kept(run.network, run.plan) if run.plan else run.network for run in runs]
        sites = base.network.of_kind(*ECHELONS)
        self._costly = [site for each in self.networks for site in each.sites.values() if site.season_cost]
        self.is_for_season = bool(self._costly or base.network.season.investments)
        periods = () if self.is_for_season else base.network.planned
        self.optional = [(site.id, t) for t in periods for site in sites if site.status[t] == OPTIONAL]

    def choices_of(self, plan: Plan) -> Choices:
        """A site that has to be open in some future needs its contract for the season in any design."""
        used = {site for site, _ in plan.open}
        signed = frozenset(site.id for site in self._costly if site.id in used or OPEN in site.status)
        return Choices(plan.open.intersection(self.optional), signed, plan.investments)

    def foresight(self) -> Design:
        """Each future known from the start, with contracts of its own."""
        tasks = self._tasks(None, [self.base.plan] * len(self.futures))
        return self._summed_up(Choices(), self._each_alone(tasks, "Perfect foresight"))

    def if_all_goes_well(self, foresight: Design) -> Run:
        """The base run, or a better one where the penalty costs less than meeting some must-meet demand.

        A hedged design is free to pay the penalty, so the design that it is compared with must be too.
        """
        base = self.base
        if not may_lose(base.network):
            return base
        run = foresight.runs[0]
        if not self.futures[0].is_base:
            task: Task = BASE, base.network, (), None, RunOptions(base.plan, enough=enough_for(base.network))
            (run,) = self._each_alone([task], "Base design")
        ours, theirs = net_profit(run), net_profit(base)
        return run if ours is not None and (theirs is None or (run.shortfalls and ours >= theirs + NOTABLE)) else base

    def design(self, choices: Choices, what: str, starts: Sequence[Plan | None]) -> Design:
        """The best that can be done with exactly these choices."""
        runs = self._each_alone(self._tasks(choices, starts), what)
        return self._summed_up(choices, self._with_notice(runs, choices, what, starts))

    def best_in_each_future(self, designs: Sequence[Design]) -> Design:
        rivals = zip(*(design.runs for design in designs), strict=True)
        best = [max(runs, key=lambda run: -math.inf if (net := net_profit(run)) is None else net) for runs in rivals]
        return self._summed_up(Choices(), best)

    def together(self, start: Design | None) -> tuple[Solution, Choices, list[Plan]]:
        """The best contracts for all the futures, and the plans that go with them."""
        budget = self._budget("All scenarios together")
        try:
            with budget.or_give_up():
                joint = Joint(self.futures, self.networks, self.optional)
        except Stopped:
            return Solution(), Choices(), []
        answer = joint.search(self.for_worst_case, [run.plan for run in start.runs] if start else [], budget)
        if answer.values is None:
            return answer, Choices(), []
        plans = joint.plans(answer.values)
        return answer, joint.used(plans), plans

    def _with_notice(self, alone: list[Run], choices: Choices, what: str, starts: Sequence[Plan | None]) -> list[Run]:
        """Plans made alone foresee their future. Those that have one are made again, to agree until the news."""
        planned = [index for index, run in enumerate(alone) if run.plan]
        tied = [index for index in planned if self.futures[index].known_from]
        if len(tied) < 2:
            return alone
        # The worst future may be any of them, and the others need give up no more than it calls for.
        members = planned if self.for_worst_case else tied
        budget, runs = self._budget(what), list(alone)
        answer = Solution()
        with suppress(Stopped):
            with budget.or_give_up():
                joint = Joint([self.futures[i] for i in members], [self.networks[i] for i in members], self.optional)
            joint.hold(choices)
            answer = joint.search(self.for_worst_case, [starts[i] for i in members], budget)
        if answer.values is not None:
            for index, model in zip(members, joint.models, strict=True):
                runs[index] = _with_plan(alone[index], model, answer.values)
            return runs
        status = Status.INFEASIBLE if answer.infeasible else Status.UNKNOWN
        for index in tied:
            runs[index] = Run(alone[index].name, alone[index].network, status, notes=(AT_ODDS,) * answer.infeasible)
        return runs

    def _tasks(self, choices: Choices | None, starts: Sequence[Plan | None]) -> list[Task]:
        run_options = RunOptions(
            enough=enough_for(self.base.network), workers=self.workers.cores_for_each(len(self.futures))
        )
        return [
            (future.scenario.name, network, self.optional, choices, replace(run_options, start=start))
            for future, network, start in zip(self.futures, self.networks, starts, strict=True)
        ]

    def _each_alone(self, tasks: Sequence[Task], what: str) -> list[Run]:
        return [
            failed_run(name, network, run) if isinstance(run, Exception) else run
            for (name, network, *_), run in zip(tasks, self.workers.map(_face, tasks, what), strict=True)
        ]

    def _budget(self, what: str) -> TimeBudget:
        progress = self.workers.progress.about(what)
        progress.say("building the model")
        return budget_for(self.base.network, progress, RunOptions(enough=enough_for(self.base.network)))

    def _summed_up(self, choices: Choices, runs: Sequence[Run]) -> Design:
        profits = tuple(map(net_profit, runs))
        known = [profit for profit in profits if profit is not None]
        if len(known) < len(profits):
            return Design(choices, tuple(runs), profits, None, None)
        expected = sum(future.probability * profit for future, profit in zip(self.futures, known, strict=True))
        return Design(choices, tuple(runs), profits, expected, min(known))


def _face(task: Task, progress: Progress) -> Run:
    name, network, optional, choices, run_options = task
    budget, run = budget_for(network, progress, run_options), Run(name, network, Status.UNKNOWN)
    if not budget.seconds_left:
        return run
    program, commitments = Program(), Commitments()
    # Left to itself, a model holds open any site that costs nothing.
    taken = [key for key in optional if choices is not None and network.sites[key[0]].status[key[1]] == OPTIONAL]
    gates = {key: program.variable(key[1], 1, whole=True) for key in taken}
    try:
        with budget.or_give_up():
            model = formulate(
                Model(network, may_lose(network), None, program, gates, None if choices is None else commitments)
            )
    except Stopped:
        return run
    if choices is not None:
        hold_commitments(program, commitments, choices)
        for key, gate in gates.items():
            if program.is_fixed(gate) and key not in choices.contracts:
                return replace(run, status=Status.INFEASIBLE)  # A retailer that its demand needs open.
            program.fix(gate, key in choices.contracts)
    search = Search(SearchProblem.of([model], net_gains(model)), budget, network.settings.solver)
    answer = search.run(None if run_options.start is None else whole_values(model, run_options.start))
    if answer.values is None:
        return replace(run, status=Status.INFEASIBLE if answer.infeasible else Status.UNKNOWN)
    return _with_plan(replace(run, solver=solvers.NAMES[search.solver]), model, answer.values)


def _with_plan(run: Run, model: Model, values: Floats) -> Run:
    run = audited(run, model, values)
    return replace(run, status=Status.INFEASIBLE if run.shortfalls else Status.FEASIBLE)


def net_profit(run: Run) -> float | None:
    penalty = (run.network.settings.lost_sale_penalty or 0.0) * (run.shortfall_kg or 0.0)
    return None if run.accounts is None else run.accounts.profit - penalty
