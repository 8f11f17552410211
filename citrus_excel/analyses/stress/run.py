"""Closes each site and port in turn, to find the weak links and what would mend them."""

import math
from collections.abc import Sequence
from dataclasses import replace

from citrus_excel.analyses.resilience.run import solve_scenarios
from citrus_excel.analyses.restriction import only_restricts
from citrus_excel.analyses.stress.answer import Outage, Stress
from citrus_excel.analyses.stress.outages import (
    ALL_BACKUPS,
    Severity,
    closing,
    groups_to_test,
    kind_of,
    outage,
    responses,
)
from citrus_excel.analyses.trials import (
    Trial,
    improved_by,
    no_worse_than,
    outcome_of,
    solve_base,
    try_all,
    try_scenarios,
)
from citrus_excel.analyses.workers import Workers
from citrus_excel.chain.inputs.scenarios import Scenario, Target, apply
from citrus_excel.chain.inputs.study import Study
from citrus_excel.chain.plans.plan import NO_PLAN, Run, Status
from citrus_excel.chain.plans.results import Outcome, Results
from citrus_excel.chain.progress import Progress
from citrus_excel.chain.supply.kinds import BACKUP
from citrus_excel.chain.supply.network import Network
from citrus_excel.chain.text.problems import InputError
from citrus_excel.chain.text.words import listed
from citrus_excel.model.concessions import may_need_last_resort
from citrus_excel.model.run_options import RunOptions
from citrus_excel.model.solving import budget_for, can_meet_demand

# On a large network each outage stops at this gap, which proves its ratio to about ±1% or better.
ENOUGH = 0.01
_ROUGHLY = RunOptions(enough=ENOUGH)
BETTER_CLOSED = "It is better to close altogether, so these are the figures of a closure."


def analyse(
    study: Study,
    scenarios: Sequence[Scenario],
    workers: Workers,
    loss: float,
    span: tuple[int, int] | None,
    pairs: bool,
) -> Results:
    periods = study.network.settings.periods
    first, last = span or (1, periods)
    if last > periods:
        raise InputError(f"The outages cannot last to period {last}: this workbook has {periods}.")
    if last <= (start := study.network.start):
        raise InputError(f"The outages cannot end in period {last}: Plan from is period {start + 1}.")
    severity = Severity(range(max(first - 1, start), last), loss, pairs)
    base, stress = stress_test(solve_base(study.network, workers), severity, workers)
    base, outcomes = solve_scenarios(base, scenarios, workers)
    return Results(study, base, outcomes, answer=stress.beside(base))


def stress_test(base: Run, severity: Severity, workers: Workers) -> tuple[Run, Stress]:
    """The base run, improved by any better plan that an outage found, and the outages from worst to mildest."""
    groups = groups_to_test(base.network, severity)
    scenarios = [outage(base, targets, severity) for targets in groups]
    runs = []

    def is_abandoned(run: Run) -> bool:
        """To try the base's plan on each outage that was never reached would keep the user waiting after Stop."""
        return workers.progress.stop.is_set() and run.status is Status.UNKNOWN

    for run in try_scenarios(base, scenarios, workers, "Outage", _ROUGHLY):
        base = improved_by(base, [run])
        runs.append((run if is_abandoned(run) else improved_by(run, [base])).without_detail())
    closed = _better_closed(base, groups, runs, severity, workers) if severity.loss < 1 else {}
    for index, (scenario, run) in closed.items():
        scenarios[index], runs[index] = scenario, run
    outages = [
        Outage(
            tuple(target.label for target in targets),
            " + ".join(kind_of(base.network, target) for target in targets),
            Outcome(scenario, run, base) if is_abandoned(run) else outcome_of(scenario, run, base),
            is_better_closed=index in closed,
        )
        for index, (targets, scenario, run) in enumerate(zip(groups, scenarios, runs, strict=True))
    ]
    survivals = _times_to_survive(base, groups, outages, severity, workers)
    tried = _try_responses(base, groups, outages, severity, workers)
    outages = [
        replace(each, time_to_survive=survival, responses=tuple(outcomes))
        for each, survival, outcomes in zip(outages, survivals, tried, strict=True)
    ]
    return base, Stress(severity.loss, severity.periods, tuple(sorted(outages, key=_harm, reverse=True)))


def _better_closed(
    base: Run, groups: Sequence[Sequence[Target]], runs: Sequence[Run], severity: Severity, workers: Workers
) -> dict[int, tuple[Scenario, Run]]:
    """By index, the partial outages that do worse than closing, which frees a site of its deliveries and its duties."""
    doubtful = {}
    for index, (targets, run) in enumerate(zip(groups, runs, strict=True)):
        whole = outage(base, targets, replace(severity, loss=1.0))
        closed = apply(run.network, whole.changes)
        may_gain = may_need_last_resort(closed, None) or not only_restricts(run.network, closed)
        if may_gain and run.status is not Status.UNKNOWN:
            doubtful[index] = whole
    tried = try_scenarios(base, list(doubtful.values()), workers, "Closure", _ROUGHLY)
    return {
        index: (whole, replace(run.without_detail(), notes=(BETTER_CLOSED, *run.notes)))
        for (index, whole), run in zip(doubtful.items(), tried, strict=True)
        if _does_better(run, runs[index])
    }


def _does_better(run: Run, other: Run) -> bool:
    """As a search would choose: less must-meet demand unmet, and then more profit."""
    if run.accounts is None or other.accounts is None:
        return run.accounts is not None
    saved = (other.shortfall_kg or 0.0) - (run.shortfall_kg or 0.0)
    return saved > 0 if abs(saved) > 1e-3 else run.accounts.profit > other.accounts.profit + 0.005


def _harm(outage: Outage) -> tuple[float, float]:
    run = outage.outcome.run
    if run.accounts is None:  # With no plan at all it is the worst case, and with none in time it comes last.
        return math.inf if run.status is Status.INFEASIBLE else -1.0, 0.0
    lost = outage.lost_sales if outage.outcome.base.plan else run.unmet_kg
    return round(lost, 2), -round(run.accounts.profit, 2)


def _try_responses(
    base: Run, groups: Sequence[Sequence[Target]], outages: Sequence[Outage], severity: Severity, workers: Workers
) -> list[list[Outcome]]:
    trials: list[tuple[int, Trial]] = []
    for index, (targets, each) in enumerate(zip(groups, outages, strict=True)):
        if each.is_harmful:
            outcome = each.outcome
            options = responses(base.network, targets, outcome, severity.periods)
            run_options = replace(_ROUGHLY, start=outcome.run.plan, workers=1, advise=False)
            trials += [(index, Trial(option, base, run_options)) for option in options]
    tried: list[list[Outcome]] = [[] for _ in outages]
    for (index, trial), run in zip(trials, try_all([trial for _, trial in trials], workers, "Strategy"), strict=True):
        run = no_worse_than(_naming_backups(run, base.network), outages[index].outcome.run)
        tried[index].append(Outcome(trial.scenario, run.without_detail(), base))
    return tried


def _naming_backups(run: Run, network: Network) -> Run:
    """Where all backups were opened, the user needs to know which of them the plan uses."""
    if run.plan is None or not run.name.endswith(ALL_BACKUPS):
        return run
    used: dict[str, None] = {}
    for index, _, period in run.plan.flows:
        lane = network.lanes[index]
        ends = (lane.source, period), (lane.target, network.arrival(lane, period))
        used |= dict.fromkeys(end for end, when in ends if network.sites[end].status[when] == BACKUP)
        if lane.status[period] == BACKUP:
            used[lane.via or Target.lane(network, index).label] = None
    return replace(run, notes=(f"It uses {listed(used) or 'none of them'}.", *run.notes))


def _times_to_survive(
    base: Run, groups: Sequence[Sequence[Target]], outages: Sequence[Outage], severity: Severity, workers: Workers
) -> list[int | None]:
    if not base.meets_demand or not replace(base, plan=NO_PLAN).shortfalls:
        return [None] * len(groups)
    horizon = base.network.planned
    survivals: list[int | None] = [len(horizon)] * len(groups)
    is_whole = severity.loss == 1 and severity.periods == horizon
    doubtful = [index for index, each in enumerate(outages) if not (is_whole and each.outcome.run.meets_demand)]
    tasks = [(base.network, groups[index]) for index in doubtful]
    for index, periods in zip(doubtful, workers.map(_time_to_survive, tasks, "Time to survive"), strict=True):
        survivals[index] = None if isinstance(periods, Exception) else periods
    return survivals


def _time_to_survive(task: tuple[Network, Sequence[Target]], progress: Progress) -> int | None:
    """The most periods, from Plan from, that the targets can be closed with all must-meet demand met."""
    network, targets = task
    survived, failed = 0, len(network.planned) + 1
    attempt = len(network.planned)
    while failed - survived > 1:
        progress.say(f"closed for {attempt}")
        met = can_meet_demand(
            apply(network, closing(targets, network.planned[:attempt])), budget_for(network, progress, RunOptions())
        )
        if met is None:
            return None
        survived, failed = (attempt, failed) if met else (survived, attempt)
        # Stocks seldom last long, so short closures are tried before the middle.
        attempt = min((survived + failed) // 2, 2 * survived + 1)
    return survived
