"""The base run, and each scenario beside it."""

import math
from collections.abc import Sequence
from dataclasses import replace

from citrus_excel.model.accounts import keep_accounts
from citrus_excel.model.audit import audit
from citrus_excel.model.solving import solve_network, with_bound
from citrus_excel.network import OPEN, Network
from citrus_excel.plan import BASE, Run
from citrus_excel.progress import Progress
from citrus_excel.results import Outcome
from citrus_excel.scenarios import Scenario, apply


def solve_scenarios(
    network: Network, scenarios: Sequence[Scenario], progress: Progress
) -> tuple[Run, tuple[Outcome, ...]]:
    base = solve_network(network, BASE, progress.about(BASE))
    runs = [
        solve_network(
            apply(network, scenario.changes),
            scenario.name,
            progress.about(f"{scenario.name} ({number} of {len(scenarios)})"),
        )
        for number, scenario in enumerate(scenarios, 1)
    ]
    base = improved_by(base, runs)
    return base, tuple(
        Outcome(scenario, _explained(improved_by(run, [base]), base), base)
        for scenario, run in zip(scenarios, runs, strict=True)
    )


def improved_by(run: Run, others: Sequence[Run]) -> Run:
    """The run with the best of the others' plans, if that also works on its network and earns more there.

    Searches stop short of the optimum, so without this a disruption could seem to raise profit.
    """
    for other in others:
        if other.plan is None or not other.meets_demand or (run.plan is not None and not run.meets_demand):
            continue
        accounts = keep_accounts(run.network, other.plan)
        is_better = run.profit is None or accounts.profit > run.profit + 1e-9 * abs(run.profit)
        if is_better and not audit(run.network, other.plan):
            better = replace(run, plan=other.plan, accounts=accounts, notes=run.notes if run.plan else ())
            run = with_bound(better, math.inf if run.bound is None else run.bound)
    return run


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
