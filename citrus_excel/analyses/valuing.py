"""What is worked out from the base plan once it is found: its capacity values, and what would improve it."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from contextvars import copy_context
from dataclasses import replace

from citrus_excel.analyses.actions import improvements
from citrus_excel.analyses.credit import more_credit
from citrus_excel.chain.plans.results import Results
from citrus_excel.chain.progress import Stopped
from citrus_excel.chain.text.language import for_word
from citrus_excel.model.audit.last_resorts import last_resorts
from citrus_excel.model.capacity_values import capacity_values, size_values
from citrus_excel.model.held_plan import HeldPlan
from citrus_excel.model.solvers.common import TimeBudget

NO_TIME_LEFT = for_word("There are no capacity values, as the Time limit left no time for them.")
CANCELLED = for_word("There are no capacity values, as the run was cancelled.")


def valued(results: Results, budget: TimeBudget) -> Results:
    """The results already have their margins."""
    base = results.base
    if base.plan is None or base.is_idle or not base.meets_demand or last_resorts(base.network, base.plan):
        return results
    held = None
    with suppress(Stopped):
        held = HeldPlan(base.network, base.plan, budget)
    with ThreadPoolExecutor(1) as pool:  # Only now, since two models are built no sooner side by side.
        credit = pool.submit(copy_context().run, more_credit, base, budget.share(0.9))
        with suppress(Stopped):
            if held:
                return replace(_with_values(results, held, budget), more_credit=credit.result())
        reason = CANCELLED if budget.progress.stop.is_set() else NO_TIME_LEFT
        return replace(results, more_credit=credit.result(), notes=(*results.notes, reason))


def _with_values(results: Results, held: HeldPlan, budget: TimeBudget) -> Results:
    base = results.base
    assert base.accounts
    held.solve(budget)
    values = capacity_values(base.network, held, budget.share(0.5))
    results = replace(results, capacity_values=values, size_values=size_values(base.accounts, held))
    return replace(results, improvements=improvements(results, held, budget))
