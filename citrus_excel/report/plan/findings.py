"""Every warning and finding, and what each sheet is for."""

from collections.abc import Iterable, Sequence

from citrus_excel.chain.fruit.typical import resting_on, typical_lines
from citrus_excel.chain.text.language import say, speaking
from citrus_excel.report.front.index import how_to_unhide
from citrus_excel.report.kit.document import TEXT, ChartKind, Sheet, Style, Text
from citrus_excel.report.kit.facts import Facts, Solved
from citrus_excel.report.kit.layout import BULLET, Page, Plot
from citrus_excel.report.plan import sentences
from citrus_excel.report.plan.advice_words import explain
from citrus_excel.report.plan.late_loads import late_loads_in_words
from citrus_excel.report.plan.profit import TRANSFER_NOTE


def findings_sheet(facts: Facts, others: Sequence[Sheet], findings: Iterable[str]) -> Sheet:
    results, base = facts.results, facts.base
    page = Page("Findings", "Every finding and warning.", facts.stamp, widths=(32.0,) * 5)
    status = " ".join([sentences.status_in_words(facts, results.base), *results.notes])
    page.text(status, Style.BODY if results.base.meets_demand else Style.WARNING)
    page.text(sentences.solver_in_words(results.base), Style.NOTE)
    page.heading("What the plan does")
    page.text(explain(results.base), Style.WARNING, BULLET)
    page.text(late_loads_in_words(results.base.network, most_names=1000), Style.WARNING, BULLET)
    page.text(sentences.plan_findings(facts, base) if base else "There is no base plan to show.", bullet=BULLET)
    page.text(sentences.scenario_findings(facts), bullet=BULLET)
    page.text(findings, bullet=BULLET)
    page.text((sheet.headline for sheet in others), bullet=BULLET)
    if base and base.echelon_profit:
        _add_echelon_profit(page, facts, base)
    if typical := typical_lines(resting_on(results.study.network)):
        page.heading("Typical figures that the plan rests on")
        page.text(typical, bullet=BULLET)
        page.text("Type your own figures over them, and solve again.", Style.NOTE)
    if warnings := results.study.warnings:
        with speaking(results.study.language):
            page.heading(say("Warnings about the inputs"))
            page.text(map(str, warnings), Style.WARNING, BULLET)
    _add_guide(page, [sheet for sheet in others if sheet.purpose])
    return page.sheet()


def _add_echelon_profit(page: Page, facts: Facts, base: Solved) -> None:
    page.heading(base.labelled("Profit by echelon"))
    columns = {"Echelon": TEXT, "Profit": facts.money_format}
    table = page.table("SummaryProfit", columns, list(base.echelon_profit.items()), totals=["Profit"])
    page.chart_beside(table, Plot(base.labelled("Where the profit is made"), ChartKind.BAR), 680, 12)
    page.text(TRANSFER_NOTE, Style.NOTE)


def _add_guide(page: Page, others: Sequence[Sheet]) -> None:
    page.heading("What each sheet shows")
    for is_hidden, style in ((False, Style.LINK), (True, Style.STRONG)):
        if sheets := [sheet for sheet in others if sheet.is_hidden is is_hidden]:
            page.text([how_to_unhide()] * is_hidden, Style.NOTE)
            page.blocks.append(Text(page.row, 0, tuple(sheet.name for sheet in sheets), style))
            page.blocks.append(Text(page.row, 1, tuple(sheet.purpose for sheet in sheets), Style.BODY))
            page.row += len(sheets) + 1
