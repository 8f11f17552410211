"""A simulation in words that need no statistics."""

import math
from collections.abc import Iterator

from citrus_excel.analyses.simulation.answer import Simulation
from citrus_excel.chain.plans.plan import Run
from citrus_excel.chain.supply.payments import has_cash_inputs
from citrus_excel.chain.text.language import say, speaking
from citrus_excel.chain.text.words import NOTABLE, kg, listed, money

_MOST_NAMED = 3
# A driver that moves profit by less than this share of the largest effect is not named.
_NOTABLE_EFFECT = 0.1


def findings(answer: Simulation, base: Run) -> list[str]:
    with speaking(answer.language):
        return list(_findings(answer, base))


def _findings(answer: Simulation, base: Run) -> Iterator[str]:
    if not answer.is_found:
        yield _why_none(answer, base)
        return
    currency, seasons = base.network.settings.currency, len(answer.draws)
    low, middle, high = (_about(answer.profit_at(share), currency) for share in (0.1, 0.5, 0.9))
    yield say(
        "A middling season earns {middle}. One season in ten earns less than {low}, and one in ten more than {high}.",
        middle=middle,
        low=low,
        high=high,
    )
    if losses := _count(answer, answer.chance_of_loss):
        yield say("There is a loss in {count:,} of the {seasons:,} seasons played.", count=losses, seasons=seasons)
    else:
        yield say("None of the {seasons:,} seasons played makes a loss.", seasons=seasons)
    yield from _debt(answer, base)
    if short := _count(answer, answer.chance_of_shortfall):
        yield say(
            "Demand that must be met goes short in {count:,} of them, by up to {amount}. "
            "Their profit counts, with no penalty.",
            count=short,
            amount=kg(max(each.shortfall_kg for each in answer.draws)),
        )
    if failed := seasons - len(answer.profits):
        yield say("No plan was found in {count:,} of them. They count as losses, and have no figures.", count=failed)
    yield from _what_matters(answer, currency)
    if answer.is_typical:
        yield say("Uncertainty is empty, so these are typical figures for the crop and for prices, not your own.")
    if seasons < answer.asked:
        yield say("The run was stopped after {count:,} of {asked:,} seasons.", count=seasons, asked=answer.asked)


def caveats(answer: Simulation, base: Run) -> Iterator[str]:
    yield say(
        "Each season keeps the plan's contracts, investments and bookings. The rest is planned with hindsight, as if "
        "the whole season were known at its start. That flatters the figures."
    )
    if base.network.start:
        yield say("Profit is that of the periods from Plan from on.")
    if not answer.is_estimated:
        return
    if answer.bias is None:
        yield say("These seasons are quick estimates, with parts of loads. None was checked against a full solve.")
        return
    currency = base.network.settings.currency
    errors = [(rough.profit or 0.0) - (full.profit or 0.0) for rough, full in answer.checks]
    debts = [abs((rough.peak_debt or 0.0) - (full.peak_debt or 0.0)) for rough, full in answer.checks]
    yield say(
        "These seasons are quick estimates, with parts of loads. To check them, {count:,} were also solved in full. "
        "The estimates of profit were off by {bias} on average, and by {most} at most. "
        "Those of debt were off by {debt} at most.",
        count=len(errors),
        bias="+" * (answer.bias > 0) + _about(answer.bias, currency, 2),
        most=_about(max(map(abs, errors)), currency, 2),
        debt=_about(max(debts), currency, 2),
    )


def _why_none(answer: Simulation, base: Run) -> str:
    if not answer.rows:
        return say("There is nothing to simulate. On Uncertainty, give a Low and a High for a figure.")
    if not base.found_a_plan:
        return say("There is no plan to simulate.")
    return say("No season has a plan.") if answer.draws else say("The run was stopped before any season was played.")


def _debt(answer: Simulation, base: Run) -> Iterator[str]:
    currency = base.network.settings.currency
    if has_cash_inputs(base.network) and (debt := answer.debt_at(0.9) or 0.0) > NOTABLE:
        yield say("In one season in ten, debt peaks at {debt} or more.", debt=_about(debt, currency))
    if math.isfinite(answer.credit_limit):
        yield say(
            "Of the {seasons:,} seasons, {reach:,} use all of the Credit limit, and in {over:,} no plan can keep it.",
            seasons=len(answer.draws),
            reach=_count(answer, answer.chance_at_credit),
            over=_count(answer, answer.chance_over_credit),
        )


def _what_matters(answer: Simulation, currency: str) -> Iterator[str]:
    losses = [(each.driver, -min(each.low, each.high)) for each in answer.effects]
    notable = [(name, loss) for name, loss in losses if loss > max(_NOTABLE_EFFECT * losses[0][1], NOTABLE)]
    if notable and losses[1:]:
        parts = (f"{name} ({_about(loss, currency)})" for name, loss in notable[:_MOST_NAMED])
        yield say("What matters most, with what it costs in its worst season of ten: {names}.", names=listed(parts))


def _count(answer: Simulation, chance: float | None) -> int:
    return round((chance or 0.0) * len(answer.draws))


def _about(amount: float | None, currency: str, digits: int = 3) -> str:
    """More digits would only be the luck of the draw."""
    return money(float(f"{amount or 0.0:.{digits}g}"), currency)
