"""What the analyses share: the base run, and changed networks solved from it."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from citrus_excel.analyses.restriction import is_within, only_restricts
from citrus_excel.analyses.workers import Workers
from citrus_excel.chain.inputs.origins import Inputs
from citrus_excel.chain.inputs.scenarios import Scenario, apply
from citrus_excel.chain.plans.following import following
from citrus_excel.chain.plans.keeping import keeps_promises_as_well, last_schedule, with_firm_periods_of
from citrus_excel.chain.plans.plan import BASE, FAILED, Run, Status
from citrus_excel.chain.plans.results import Outcome
from citrus_excel.chain.plans.state import Past
from citrus_excel.chain.progress import Progress
from citrus_excel.chain.supply.kinds import OPEN
from citrus_excel.chain.supply.network import Network
from citrus_excel.model.accounts.ledger import keep_accounts
from citrus_excel.model.audit import audit
from citrus_excel.model.ready_plans import is_plan_of, with_contracts
from citrus_excel.model.run_options import RunOptions
from citrus_excel.model.solving import LAST_PLAN, ROUNDING, STOPPED, solve_network, with_bound

# A weekly solve starts from a plan that was searched at length. Proving it as closely again would take as long.
WEEKLY_GAP = 0.01
NOT_SOLVED = "The base plan still works and earns the same, and nothing here could earn more, so it needed no search."
LENT = "Its figures are those of another run's plan, which works here too but may be far from the best."
NO_PAST = "With Notice the base plan stands until the news arrives, but there is no base plan."


@dataclass(frozen=True)
class Trial:
    """A scenario to solve from the base run. It can be sent to another computer.

    An analysis that scales whole columns gives the changed `network` itself.
    """

    scenario: Scenario
    base: Run
    run_options: RunOptions
    network: Network | None = None

    def changed_network(self) -> Network:
        return self.network or apply(self.base.network, self.scenario.changes)


def enough_for(network: Network) -> float:
    """The gap at which each of an analysis's many searches may stop on a large network. A season is slow to prove."""
    return 0.01 if network.is_season else 0.002


def solve_base(network: Network, workers: Workers) -> Run:
    started = time.monotonic()
    # With the lanes spelt out, every scenario shares them.
    network = replace(network, changed_lanes=network.lanes)
    if last := workers.earlier.get(BASE):
        firm = last_schedule(network, last, network.settings.firm_periods)
        network = replace(following(network, last), firm=firm)
        if network.start and network.settings.enough:
            network = replace(network, settings=replace(network.settings, enough=WEEKLY_GAP))
    spent = workers.spent + time.monotonic() - started
    run_options = RunOptions(earlier=workers.earlier.get(BASE), spent=spent, will_be_valued=True, may_idle=True)
    run = solve_network(network, BASE, workers.progress.about(BASE, is_base=True), run_options)
    if run.plan and run.found_a_plan:  # Other runs are held to this plan's Firm periods.
        run = replace(run, network=with_firm_periods_of(network, run.plan))
    if run.accounts and workers.progress.found:
        workers.progress.found(run.accounts.profit)
    return replace(run, seconds=time.monotonic() - started)


def try_scenarios(
    base: Run,
    scenarios: Sequence[Scenario],
    workers: Workers,
    what: str = "Scenario",
    run_options: RunOptions | None = None,
) -> Iterator[Run]:
    run_options = replace(run_options or RunOptions(), workers=workers.cores_for_each(len(scenarios)))
    trials = [Trial(each, base, replace(run_options, earlier=workers.earlier.get(each.name))) for each in scenarios]
    return try_all(trials, workers, what)


def try_all(trials: Sequence[Trial], workers: Workers, what: str) -> Iterator[Run]:
    for trial, run in zip(trials, workers.map(_solve_trial, trials, what), strict=True):
        yield failed_run(trial.scenario.name, trial.changed_network(), run) if isinstance(run, Exception) else run


def failed_run(name: str, network: Network, error: Exception) -> Run:
    note = f"{FAILED}: {str(error).rstrip('.') or type(error).__name__}."
    return Run(name, network, Status.UNKNOWN, notes=(note,))


def _solve_trial(trial: Trial, progress: Progress) -> Run:
    scenario, base, run_options = trial.scenario, trial.base, trial.run_options
    network = trial.changed_network()
    blank = Run(scenario.name, network, Status.UNKNOWN, solver=base.solver)
    if progress.stop.is_set():
        return replace(blank, notes=(STOPPED,))
    if (
        base.profit is not None
        and base.bound is not None
        and not network.has_promises  # To be freed of one can pay.
        and only_restricts(base.network, network, scenario.has_notice)
    ):
        kept = improved_by(replace(blank, bound=base.bound), [base])
        if kept.profit is not None and kept.profit >= base.profit - ROUNDING * abs(base.profit):
            return replace(kept, notes=(NOT_SOLVED,))
        run_options = replace(run_options, bound=base.bound)
    if scenario.has_notice:
        if base.plan is None or base.is_idle:
            return replace(blank, notes=(NO_PAST,))
        run_options = replace(run_options, past=Past(base.plan, scenario.news))
    if run_options.enough and base.accounts:  # What an analysis compares is the change from the base profit.
        run_options = replace(run_options, yardstick=abs(base.accounts.profit))
    # Where whole columns were scaled, no cell holds the values in effect.
    advise, inputs = run_options.advise and trial.network is None, Inputs(base.network, scenario.changes)
    run_options = replace(
        run_options, start=run_options.start or (None if base.is_idle else base.plan), advise=advise, inputs=inputs
    )
    return solve_network(network, scenario.name, progress, run_options)


def outcome_of(scenario: Scenario, run: Run, base: Run) -> Outcome:
    """`base` has already been offered the run's plan."""
    run = _explained(improved_by(run, [base]), base)
    return Outcome(scenario, run, base, is_within(base.network, run, scenario.has_notice))


def improved_by(run: Run, others: Sequence[Run]) -> Run:
    """The run with the best of the others' plans, if that also works on its network and earns more there.

    Searches stop short of the optimum, so without this a disruption could seem to raise profit.
    """
    for other in others:
        if other.plan is None or other.is_idle or not other.meets_demand or run.status is Status.INFEASIBLE:
            continue
        if not is_plan_of(run.network, other.plan):
            continue
        plan = with_contracts(run.network, other.plan)
        accounts = keep_accounts(run.network, plan)
        is_better = run.profit is None or accounts.profit > run.profit + 1e-9 * max(abs(run.profit), 1)
        if is_better and not audit(run.network, plan) and keeps_promises_as_well(run.network, plan, run.plan):
            better = replace(run, plan=plan, accounts=accounts, notes=_notes_with_a_plan(run), is_idle=False)
            run = with_bound(better, math.inf if run.bound is None else run.bound)
    return run


def no_worse_than(run: Run, simpler: Run, has_notice: bool = False) -> Run:
    """The run, or with the plan of one that had only fewer options, if its own search ended below that."""
    if simpler.plan is None or simpler.accounts is None or not is_within(run.network, simpler, has_notice):
        return run
    if run.accounts is not None:
        saved = (simpler.shortfall_kg or 0.0) - (run.shortfall_kg or 0.0)
        if saved > 1e-3 or run.accounts.profit >= simpler.accounts.profit:
            return run
    if not simpler.meets_demand and run.status is not Status.INFEASIBLE:
        return run
    # A plan without its flows keeps its own accounts, which more options do not change.
    accounts = keep_accounts(run.network, simpler.plan) if simpler.plan.flows else simpler.accounts
    kept = replace(run, plan=simpler.plan, accounts=accounts, notes=_notes_with_a_plan(run))
    return with_bound(kept, math.inf if run.bound is None else run.bound) if simpler.meets_demand else kept


def _notes_with_a_plan(run: Run) -> tuple[str, ...]:
    """Why a search found no plan no longer matters once it is lent one, unless it failed."""
    if run.plan is not None and run.status is not Status.UNKNOWN and not run.is_idle:
        return tuple(note for note in run.notes if note != LAST_PLAN)
    return (f"{run.failure} {LENT}",) if run.failure else ()


def _explained(run: Run, base: Run) -> Run:
    if run.profit is None or base.profit is None or run.profit <= base.profit:
        return run
    released = [
        site.id
        for site in base.network.sites.values()
        if any(old == OPEN != new for old, new in zip(site.status, run.network.sites[site.id].status, strict=True))
    ]
    if not released:
        return run
    note = f"It can earn more than the base because {', '.join(released)} no longer has to be open and pay its costs."
    return replace(run, notes=(*run.notes, note))
