"""Money in, money out and the balance by period."""

from collections.abc import Iterator

from citrus_excel.chain.supply.payments import still_due
from citrus_excel.chain.text.palette import GREEN, ORANGE
from citrus_excel.chain.text.terms import terms
from citrus_excel.chain.text.words import period_name
from citrus_excel.report.front.week_words import period_word
from citrus_excel.report.kit import overview
from citrus_excel.report.kit.document import SERIES_COLOURS, TEXT, ChartKind, Sheet
from citrus_excel.report.kit.facts import Facts, Solved
from citrus_excel.report.kit.formats import PERIOD_AND_DATES
from citrus_excel.report.kit.layout import Plot
from citrus_excel.report.plan.cash_words import debt_at_the_end, more_credit_in_words, peak_debt_in_words
from citrus_excel.report.plan.details import Row, detail_sheets

_HEADER_ROW = 30


def cash_sheets(facts: Facts) -> list[Sheet]:
    if not facts.has_cash:
        return []
    page = facts.page(
        "Cash",
        "Money in, money out and the balance in each period.",
        "The chain has one purse. The cash book runs on after the last period, for the longest Payment days.",
    )
    if base := facts.base:
        overview.add_findings(
            page,
            [
                *peak_debt_in_words(base.run),
                *more_credit_in_words(facts.results),
                *_findings(facts, base),
                *debt_at_the_end(base.run),
            ],
        )
    chart_row = page.row + 1
    overview.start_detail(page, "The cash book of every run", _HEADER_ROW)
    has_interest = any(solved.accounts.interest for solved in facts.plans)
    sums = ("Money in", "Money out", "Balance", *["Interest, in Money out"] * has_interest)
    columns = {"Period": PERIOD_AND_DATES, **dict.fromkeys(sums, facts.money_format)}
    sheets = detail_sheets(facts, page, columns, lambda solved: (row[: len(columns)] for row in _rows(solved)))
    if not base:
        return sheets
    page.heading(base.labelled("The chart's figures"))
    rows = [(str(each.period + 1), each.received, each.paid, each.balance) for each in base.accounts.cash]
    table = page.table(
        "CashChart", {period_word(terms().timeline): TEXT, **dict.fromkeys(sums[:3], facts.money_format)}, rows
    )
    plot = Plot(base.labelled("Base plan, by period"), ChartKind.COLUMN, colours=(GREEN, ORANGE, SERIES_COLOURS[4]))
    page.chart_at(table, plot, (chart_row, 0), 1000, overview.rows_left(chart_row + 1, _HEADER_ROW))
    return [page.sheet()]


def _findings(facts: Facts, base: Solved) -> Iterator[str]:
    opening, closing = base.network.settings.opening_cash, base.accounts.cash[-1].balance
    when = f" in {period_name(base.network.start)}," if base.network.start else ""
    yield f"The balance starts at {facts.money(opening)}{when} and ends at {facts.money(closing)}."
    if due := [amount for _, amount in still_due(base.network)]:
        yield (
            f"From before Plan from, {facts.money(sum(max(each, 0) for each in due))} is still to come in, and "
            f"{facts.money(sum(max(-each, 0) for each in due))} to be paid. That is in the cash book, but not in the "
            "profit from now on."
        )
    if base.accounts.interest:
        yield f"Interest costs {facts.money(base.accounts.interest)}. Each period's is paid in the next."


def _rows(solved: Solved) -> Iterator[Row]:
    return ((each.period + 1, each.received, each.paid, each.balance, each.interest) for each in solved.accounts.cash)
