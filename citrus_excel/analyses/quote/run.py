"""Each order that waits for a price is planned alone, beside the base plan."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from citrus_excel.analyses.quote.answer import Quote, Quotes
from citrus_excel.analyses.quote.effects import picked_more, sold_less
from citrus_excel.analyses.trials import solve_base
from citrus_excel.analyses.workers import Workers
from citrus_excel.chain.inputs.scenarios import Scenario
from citrus_excel.chain.inputs.study import Study
from citrus_excel.chain.plans.plan import Run, Status
from citrus_excel.chain.plans.results import Results
from citrus_excel.chain.progress import Progress, Stopped
from citrus_excel.chain.supply.kinds import MAY_LOSE, MUST_MEET
from citrus_excel.chain.supply.network import Network
from citrus_excel.chain.supply.season import Order
from citrus_excel.chain.text.language import say, speaking
from citrus_excel.chain.text.problems import InputError
from citrus_excel.chain.text.words import NOTABLE
from citrus_excel.model.pairing import PairedSolution, solve_alike
from citrus_excel.model.run_options import RunOptions
from citrus_excel.model.solving import budget_for, solve_network
from citrus_excel.report.kit.facts import Solved
from citrus_excel.report.trade.short_orders import ShortCauses

# With interest or a Credit limit, the order's own price changes what it costs. It is tried again at the new price
# until that moves by less than this share: for a chain that is searched in full, and for a larger one.
SETTLED, ROUGHLY_SETTLED, MOST_TRIES = 1e-7, 0.1, 8
# At so many times the usual price, a plan delivers all that it can of an order.
IRRESISTIBLE = 1000.0


@dataclass(frozen=True)
class Enquiry:
    """It can be sent to another computer."""

    base: Run
    order: Order
    language: str
    cores: int

    def network(self, price: float, rule: str = MUST_MEET) -> Network:
        """With the order as its last, at a price in the workbook's currency."""
        network = self.base.network
        periods = len(network.periods)
        order = replace(self.order, price=(price,) * periods, currency=None, demand_rule=(rule,) * periods)
        return replace(network, season=replace(network.season, orders=(*network.season.orders, order), enquiries=()))

    @property
    def kg(self) -> float:
        return Run("", self.network(0.0), Status.UNKNOWN).order_fills[-1].wanted

    @property
    def usual_price(self) -> float:
        sales = self.base.accounts.sales if self.base.accounts else ()
        return sum(each.revenue for each in sales) / max(sum(each.kg for each in sales), 1.0) or 1.0

    def solve(self, network: Network, progress: Progress) -> Run:
        run_options = RunOptions(start=self.base.plan, workers=self.cores, advise=False)
        return solve_network(network, self.order.site, progress, run_options)


def analyse(study: Study, scenarios: Sequence[Scenario], workers: Workers) -> Results:
    orders = study.network.season.enquiries
    with speaking(study.language):
        if not orders:
            raise InputError(say("There is nothing to quote. On Orders, type ? as the Price of an order."))
        base = solve_base(study.network, workers)
        enquiries = [Enquiry(base, order, study.language, workers.cores_for_each(len(orders))) for order in orders]
        quotes = (
            Quote(each.order, each.kg, why_not=_failure(found)) if isinstance(found, Exception) else found
            for each, found in zip(enquiries, workers.map(quote, enquiries, "Quote"), strict=True)
        )
        answer = Quotes(tuple(quotes), study.language)
    answered = {order.place_of("price") for order in orders}
    study = replace(study, warnings=tuple(each for each in study.warnings if each.place not in answered))
    return Results(study, base, answer=answer)


def _failure(error: Exception) -> str:
    if isinstance(error, Stopped | InterruptedError):
        return say("the search was stopped, or needs a longer Time limit")
    return say("the search failed: {error}", error=str(error).rstrip(".") or type(error).__name__)


def quote(enquiry: Enquiry, progress: Progress) -> Quote:
    with speaking(enquiry.language):
        blank = Quote(enquiry.order, enquiry.kg)
        if not blank.kg:
            return replace(blank, why_not=say("it wants nothing in the periods that are still to plan"))
        if enquiry.base.profit is None or enquiry.base.is_idle:
            return replace(blank, why_not=say("even without it, no plan was found that keeps every rule"))
        return _break_even(enquiry, blank, progress)


def _break_even(enquiry: Enquiry, blank: Quote, progress: Progress) -> Quote:
    base, price, last = enquiry.base, enquiry.usual_price, None
    assert base.plan
    for _ in range(MOST_TRIES):
        run = enquiry.solve(enquiry.network(price), progress)
        if run.status is Status.INFEASIBLE:
            if last is None:
                return _undeliverable(enquiry, blank, progress)
            price = (price + last[0]) / 2  # At that price it brings too little to keep the Credit limit.
            continue
        if run.plan is None or run.profit is None:
            raise Stopped
        budget = budget_for(base.network, progress, RunOptions())
        sides = solve_alike((base.network, base.plan), (run.network, run.plan), budget, enquiry.order.site)
        found, lost = _quote_from(enquiry, blank, price, run, sides), sides[0].profit - sides[1].profit
        slope = max((last[1] - lost) / (price - last[0]), blank.kg) if last else blank.kg
        settled = SETTLED if sides[0].is_whole else ROUGHLY_SETTLED
        if not base.network.has_cash_rules or abs(lost / slope) <= settled * max(abs(price), 0.01):
            break
        last, price = (price, lost), price + lost / slope
    return found


def _quote_from(
    enquiry: Enquiry, blank: Quote, tried: float, run: Run, sides: tuple[PairedSolution, PairedSolution]
) -> Quote:
    """A higher price adds at least its own sum to profit, and more where it saves interest."""
    (without, within), network = sides, enquiry.base.network
    (least_without, most_without), (least_with, most_with) = map(_profit_range, (enquiry.base, run), sides)
    low, high = tried + (least_without - most_with) / blank.kg, tried + (most_without - least_with) / blank.kg
    price = min(max(tried + (without.profit - within.profit) / blank.kg, low), high)
    if network.has_cash_rules:
        low, high = min(low, tried), max(high, tried)
    rate = network.season.rate(enquiry.order.currency)
    return replace(
        blank,
        price=price / rate,
        low=low / rate if math.isfinite(low) else None,
        high=high / rate if math.isfinite(high) else None,
        sold_less=sold_less(without, within, blank.kg),
        picked_more=picked_more(without, within, blank.kg),
    )


def _profit_range(run: Run, side: PairedSolution) -> tuple[float, float]:
    assert run.profit is not None
    least = max(run.profit, side.profit) if side.is_whole else run.profit
    return least, max(min(run.profit + run.headroom, side.bound), least)


def _undeliverable(enquiry: Enquiry, blank: Quote, progress: Progress) -> Quote:
    run = enquiry.solve(enquiry.network(IRRESISTIBLE * enquiry.usual_price, MAY_LOSE), progress)
    if run.plan is None or run.accounts is None:
        raise Stopped
    short = [fill for fill in run.fills if fill.order == len(run.network.season.orders) - 1 and fill.unmet > NOTABLE]
    if not short:
        return replace(blank, why_not=say("at any usual price, it needs more than the Credit limit"))
    cause = ShortCauses(Solved(run, run.plan, run.accounts)).certain_or_used_up(max(short, key=lambda fill: fill.unmet))
    why = cause.why if cause else say("the rest would break a limit, or take what must go to another order")
    return replace(blank, deliverable=run.order_fills[-1].sold, why_not=why)
