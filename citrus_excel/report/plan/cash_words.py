"""Debt and credit in words."""

from citrus_excel.chain.plans.plan import Run
from citrus_excel.chain.plans.results import Results
from citrus_excel.chain.supply.payments import has_cash_inputs
from citrus_excel.chain.text.language import say
from citrus_excel.chain.text.words import NOTABLE, exact_money, money, period_name


def peak_debt_in_words(run: Run) -> list[str]:
    if not (run.accounts and run.accounts.cash and has_cash_inputs(run.network)):
        return []
    settings, debt = run.network.settings, run.accounts.peak_debt
    if debt < NOTABLE:
        return [say("The chain is never in debt.")]
    when = next(each.period for each in run.accounts.cash if -each.balance >= debt - NOTABLE / 10)
    limit = " " + say("That is all of the Credit limit.") if abs(debt - settings.credit_limit) < NOTABLE else ""
    return [
        say(
            "Debt peaks at {amount}, at the end of {period}.",
            amount=money(debt, settings.currency),
            period=period_name(when),
        )
        + limit
    ]


def more_credit_in_words(results: Results) -> list[str]:
    if not (more := results.more_credit):
        return []
    network = results.base.network
    currency = network.settings.currency
    present, new = (exact_money(each, currency) for each in (network.settings.credit_limit, more.limit))
    about = say("about {amount}", amount=money(float(f"{more.gain:.2g}"), currency))
    gain, cell = money(more.gain, currency) if more.is_exact else about, network.place(None, "credit_limit")
    return [
        say(
            "Raising the Credit limit ({cell}) from {present} to {new} adds {gain} of profit.",
            cell=cell,
            present=present,
            new=new,
            gain=gain,
        )
    ]


def debt_at_the_end(run: Run) -> list[str]:
    if not (run.accounts and run.accounts.cash and has_cash_inputs(run.network)):
        return []
    settings, last = run.network.settings, run.accounts.cash[-1]
    interest = say("Interest after that is not counted, so profit depends on the book's length.")
    debt = say(
        "The cash book ends in {period} with a debt of {amount}.",
        period=period_name(last.period),
        amount=money(-last.balance, settings.currency),
    )
    return [debt + f" {interest}" * (settings.interest > 0)] if last.balance <= -NOTABLE else []
