"""What to tell the planner about the workbook for the rest of a season."""

import math
from collections.abc import Iterator

from citrus_excel.analyses.replan.purse import Purse
from citrus_excel.analyses.replan.rest import Rest
from citrus_excel.chain.plans.results import Results
from citrus_excel.chain.text.words import NOTABLE, counted, exact_money, joined, listed, money, quoted
from citrus_excel.report.plan.mid_season import profit_before


def _opening_cash(purse: Purse, currency: str) -> str:
    balance, to_receive, to_pay, opening = (exact_money(each, currency) for each in (*purse, purse.opening_cash))
    if max(purse.to_receive, purse.to_pay) < NOTABLE:
        return f"Opening cash is the planned balance, {opening}."
    worse = "too little" if purse.to_receive > purse.to_pay else "too much"
    return (
        f"Opening cash is {opening}: the planned balance of {balance}, "
        f"plus {to_receive} still to come in, less {to_pay} still to pay. "
        f"That counts the money due as settled now, so the first periods may show {worse} debt."
    )


def replan_lines(results: Results, now: int, rest: Rest) -> Iterator[str]:
    base = results.base
    assert base.accounts and base.plan
    settings, timeline = base.network.settings, base.network.timeline
    day = timeline.date_of(now)
    when = f" ({day.day} {day:%b %Y})" if day else ""
    source = quoted(results.study.name) if results.study.name else "the old plan"
    left = counted(settings.periods - now, "period")
    yield f"Period 1 here was period {now + 1}{when} of {source}, with {left} to plan."
    past = "period 1" if now == 1 else f"periods 1 to {now}"
    yield (
        f"Profit so far, as planned for {past}: {money(rest.profit_so_far, settings.currency)}. "
        "Contracts and investments count in full, and stock only once it is sold."
    )
    to_come, whole = (money(base.accounts.profit - less, settings.currency) for less in (rest.profit_so_far, 0))
    yield f"With nothing corrected, the rest earns about {to_come}, for {whole} in all."
    if (earlier := profit_before(results.study.entries)) is not None:
        yield f"That leaves out the periods before the last re-plan, which made {money(earlier, settings.currency)}."
    if rest.purse:
        yield _opening_cash(rest.purse, settings.currency)
    running = {site for site, period in base.plan.open if period == now - 1}
    if steady := sorted(site for site in running if base.network.sites[site].largest_change[now] < math.inf):
        yield f"Largest change does not tie period 1 to the period before it. Check the step at {listed(steady)}."
    if not base.meets_demand:
        yield "The old plan could not meet all demand that must be met, so this one may not either."
    for names, what in (
        (rest.scenarios.dropped, "left out, as what they change is past"),
        (rest.scenarios.mended, "to check, as a row is left out or restated for what is left"),
        (rest.scenarios.begun, "that were due to begin earlier, and now begin in period 1"),
    ):
        if names:
            yield f"Scenarios {what}: {joined(map(quoted, names), 'and')}."
