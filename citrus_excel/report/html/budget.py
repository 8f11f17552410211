"""Budget, actual and forecast, as the sheet has them."""

from collections.abc import Iterator
from datetime import date
from itertools import compress

from citrus_excel.chain.text.words import spelt
from citrus_excel.report.html.markup import Markup, table, tag, without_cells
from citrus_excel.report.kit.document import Cell
from citrus_excel.report.kit.facts import Facts
from citrus_excel.report.kit.formats import WEEK_NUMBER, Unshown
from citrus_excel.report.kit.showing import shown
from citrus_excel.report.plan.budget import READING_NOTE, cause_rows, comparisons, pack_out_table


def budget_tables(facts: Facts) -> Iterator[Markup]:
    if (figures := facts.results.figures) is None or not figures.causes:
        return
    yield table(
        "Against the budget",
        ["Cause", "Profit"],
        [(cause, facts.money(amount)) for cause, amount in cause_rows(figures)],
    )
    tables = [(each.title, each.columns, each.rows) for each in comparisons(figures)]
    if figures.pack_outs:
        tables.insert(0, ("Measured pack-out", *pack_out_table(figures)))
    for title, typed, values in tables:
        columns, rows = shown(typed, values)
        yield tag("h3", title, class_="on-screen")
        kept = [not isinstance(each, Unshown) for each in columns.values()]
        lines = [[*compress(map(_text, row, columns.values()), kept)] for row in rows]
        yield table(title, [*compress(columns, kept)], lines)
    yield tag("p", READING_NOTE.format(currency=facts.currency), class_="note")


def _text(cell: Cell, number_format: str) -> str:
    if number_format == WEEK_NUMBER:
        return f"Week {cell}"
    if isinstance(cell, float):
        decimals = number_format.split(";")[0].partition(".")[2].count("0")
        return f"{cell:z,.{decimals}{'%' if '%' in number_format else 'f'}}" if cell else "–"
    return spelt(cell) if isinstance(cell, date) else without_cells(str(cell))
