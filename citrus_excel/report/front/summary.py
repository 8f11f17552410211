"""The first sheet: one printed page for the owner."""

import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import replace

from citrus_excel.chain.text.language import for_word, say, say_count, speaking, spoken, word
from citrus_excel.chain.text.palette import ORANGE, PALE_GREY
from citrus_excel.chain.text.terms import terms
from citrus_excel.report.front.actions import top_actions
from citrus_excel.report.front.headlines import headlines, share_headline
from citrus_excel.report.front.index import add_index, grouped
from citrus_excel.report.front.past import ALREADY_PICKED, picked_so_far
from citrus_excel.report.front.pinches import shortest_customer, tightest_period
from citrus_excel.report.front.strips import Section, Strip, strips_of
from citrus_excel.report.front.week_words import period_word, title_of
from citrus_excel.report.kit import formats, overview
from citrus_excel.report.kit.document import SERIES_COLOURS, TEXT, Cell, CellRange, ChartKind, Sheet, Style, Text
from citrus_excel.report.kit.facts import Facts, Solved
from citrus_excel.report.kit.layout import BULLET, Page, Plot
from citrus_excel.report.plan import sentences
from citrus_excel.report.plan.advice_words import explain
from citrus_excel.report.plan.budget_words import pack_out_advice, season_in_brief
from citrus_excel.report.plan.late_loads import late_loads_in_words
from citrus_excel.report.plan.mid_season import from_now_on
from citrus_excel.report.plan.profit import outside_costs
from citrus_excel.report.plan.revisions import changes_heading, changes_in_brief, firm_in_words

_WIDTHS = (27.0, 32.0, 18.0, 18.0, 25.0, 22.0, 22.0)
_INDEX_ROW, _INDEX_COLUMN = 6, 5
_MOST_WARNINGS, _MOST_SCENARIOS, _MOST_COSTS = 3, 8, 9
_MOST_CHANGES, _MOST_LATE = 6, 5
_LINE_CHARACTERS, _ACTION_CHARACTERS = 138, 108
_NAME_CHARACTERS = 27  # What the first column holds.
_CHART_ROWS = 12
_MILLIONS_FROM = 10_000_000


def summary_sheet(facts: Facts, others: Sequence[Sheet], findings: Iterable[str]) -> Sheet:
    """`others` are grouped, and `findings` are the headlines of an analysis."""
    with speaking(facts.results.study.language):
        return replace(_summary(facts, others, findings), language=spoken())


def _summary(facts: Facts, others: Sequence[Sheet], findings: Iterable[str]) -> Sheet:
    results, base = facts.results, facts.base
    title = title_of(for_word("Summary"))
    page = Page("Summary", "", facts.stamp, f"{title}: {results.study.name}", _WIDTHS)
    page.line_characters = _LINE_CHARACTERS  # Keeps the text clear of the index.
    warnings = results.study.warnings
    if warnings:
        notice = say_count(
            "The inputs have {count:,} warning, which may change the answer. Findings lists them all.",
            "The inputs have {count:,} warnings, which may change the answer. Findings lists them all.",
            len(warnings),
        )
        page.text(notice, Style.WARNING)
    page.skip_to(3)
    _add_headlines(page, facts)
    page.skip_to(6)
    _add_season(page, facts)
    page.text(map(str, warnings[:_MOST_WARNINGS]), Style.WARNING, BULLET)
    status = " ".join([sentences.status_in_words(facts, results.base), *map(word, results.notes)])
    page.text(status, Style.BODY if results.base.meets_demand else Style.WARNING)
    page.text(explain(results.base), Style.WARNING, BULLET, most_lines=10)
    strips = strips_of(base) if base else []
    if base:
        page.text([*tightest_period(strips), shortest_customer(base)], bullet=BULLET)
        page.text(sentences.money_findings(facts, base.run), bullet=BULLET)
    page.text(findings, bullet=BULLET, most_lines=10)
    _add_actions(page, facts, {each.name for each in others if not each.is_hidden})
    under_index = add_index(page, others, _INDEX_ROW, _INDEX_COLUMN)
    page.skip_to(under_index - 1)
    chart_row = page.row + 1
    if base:
        page.skip_to(chart_row + _CHART_ROWS)
    _add_scenarios(page, facts)
    printed = CellRange(0, 0, page.row - 1, len(_WIDTHS) - 1)
    if base:
        _add_shape(page, base, strips, chart_row)
        _add_costs(page, facts, base, chart_row)
    return grouped([replace(page.sheet(), page_breaks=(), one_page=printed)])[0]


def _add_season(page: Page, facts: Facts) -> None:
    if paragraphs := season_in_brief(facts.results):
        page.text(paragraphs[0], Style.STRONG)
        page.text(paragraphs[1:], Style.NOTE)
    network = facts.results.base.network
    changes, late = changes_in_brief(facts.results, _MOST_CHANGES), [*late_loads_in_words(network)]
    if changes:
        page.heading(changes_heading(network))
        page.text(firm_in_words(network, facts.results.revisions), Style.WARNING)
        page.text(changes, bullet=BULLET)
    if (advice := pack_out_advice(facts.results)) or late:
        page.heading(say("What needs a look"))
        more = [say("Findings names the other loads that come too old or too late.")] if late[_MOST_LATE:] else []
        page.text([*late[:_MOST_LATE], *more], Style.WARNING, BULLET)
        page.text(advice, bullet=BULLET)
    if changes or late or advice:
        page.heading(from_now_on(network, say("The plan")))


def _add_headlines(page: Page, facts: Facts) -> None:
    if base := facts.base:
        figures = headlines(facts, base)
        ratios = [each.resilience for each in facts.results.outcomes if each.resilience is not None]
        lowest = say("Lowest resilience")
        for column, each in enumerate([*figures, *([share_headline(lowest, min(ratios))] if ratios else [])], start=1):
            page.kpi(column, each.label, each.value, each.number_format)
        if not ratios:
            page.kpi(len(figures) + 1, lowest, say("not defined") if facts.results.outcomes else say("not tested"))
    standing = sentences.standing_in_words(facts.results.base)
    page.kpi(0, word("Status"), standing, style=Style.KPI if len(standing) <= _WIDTHS[0] // 2 else Style.KPI_WORDS)


def _add_actions(page: Page, facts: Facts, shown: set[str]) -> None:
    if actions := top_actions(facts):
        page.heading(say("Most worth acting on"))
    for number, action in enumerate(actions, start=1):
        lines = textwrap.wrap(action.sentence, _ACTION_CHARACTERS)
        see = f"{number}. " + say("See {sheet}", sheet=action.place.sheet)
        style = Style.LINK if action.place.sheet in shown else Style.STRONG
        page.blocks.append(Text(page.row, 0, (see,), style, cells=(action.place,)))
        page.blocks.append(Text(page.row, 1, tuple(lines), Style.BODY))
        page.row += len(lines)


def _add_scenarios(page: Page, facts: Facts) -> None:
    """Lists the scenarios that fail first, and then the costliest."""
    outcomes = sorted(facts.results.outcomes, key=lambda each: (each.run.meets_demand, -(each.lost_profit or 0)))
    if not outcomes:
        return
    page.heading(say("What each scenario costs"))
    shown = outcomes[:_MOST_SCENARIOS]
    column = 1 if max(len(each.run.name) for each in shown) <= _NAME_CHARACTERS else 2
    for outcome in shown:
        name = tuple(textwrap.wrap(outcome.run.name, column * _NAME_CHARACTERS))
        page.blocks.append(Text(page.row, 0, name, Style.STRONG))
        page.blocks.append(Text(page.row, column, (sentences.cost_in_words(facts, outcome),), Style.BODY))
        page.row += len(name)
    if rest := len(outcomes) - len(shown):
        page.text(say("And {count:,} more, on Resilience.", count=rest), Style.NOTE)
    page.text(sentences.stranded_in_scenarios(facts), Style.WARNING, BULLET, most_lines=6)


def _add_shape(page: Page, base: Solved, strips: Sequence[Strip], row: int) -> None:
    picked: dict[str, list[Strip]] = {}
    for strip in (each for each in strips if each.section is Section.PICKING):
        picked.setdefault(strip.what, []).append(strip)
    periods, past = picked_so_far(base.network)
    if not picked:
        return
    sizes = {variety: sum(sum(each.kg) for each in own) for variety, own in picked.items()}
    series = overview.folded(sizes, len(SERIES_COLOURS) - bool(past))
    rows: list[list[Cell]] = [
        [
            str(period + 1),
            *past[period : period + 1],
            *(sum(each.kg[period] for name in names for each in picked[name]) for names in series.values()),
        ]
        for period in periods
    ]
    when = period_word(terms().timeline)
    title = base.labelled(say("Fruit picked by {period}", period=when.lower()) + " (kg)")
    page.heading(terms().label(_figures_of(title)), Style.STRONG)
    names = [*[word(ALREADY_PICKED)] * bool(past), *series]
    columns = {when: TEXT, **{f"{name} (kg)": formats.KG for name in names}}
    table = page.table("SummaryShape", columns, rows)
    if len(series) == 1 and not past and base.network.season.crops:
        title = f"{title}: {next(iter(series))}"  # A single series has no legend.
    colours = (*[PALE_GREY] * bool(past), *SERIES_COLOURS)
    page.chart_at(table, Plot(title, ChartKind.STACKED_COLUMN, colours=colours), (row, 0), 660, _CHART_ROWS - 1)


def _add_costs(page: Page, facts: Facts, base: Solved, row: int) -> None:
    if not (costs := dict(outside_costs(base))):
        return
    # A figure of nine digits does not fit beside its bar.
    in_millions = max(costs.values()) >= _MILLIONS_FROM
    unit = say("million") + f" {facts.currency}" if in_millions else facts.currency
    title = base.labelled(from_now_on(base.network, say("Where the money goes")) + f" ({unit})")
    page.heading(_figures_of(title), Style.STRONG)
    bars = overview.folded(costs, _MOST_COSTS)
    rows = [(label, sum(costs[name] for name in names)) for label, names in bars.items()]
    amount = say("Amount")
    columns = {word("Cost"): TEXT, amount: "#,##0.0,," if in_millions else facts.money_format}
    table = page.table("SummaryCosts", columns, rows, totals=[amount])
    page.chart_at(table, Plot(title, ChartKind.BAR, colours=(ORANGE,)), (row, 4), 490, _CHART_ROWS - 1)


def _figures_of(title: str) -> str:
    return say("{title}: the chart's figures", title=title)
