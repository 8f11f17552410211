"""The figures behind the page's charts."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from citrus_excel.chain.text.terms import terms
from citrus_excel.report.front.past import ALREADY_PICKED, picked_so_far
from citrus_excel.report.front.strips import Section, strips_of
from citrus_excel.report.html.calendar import period_label
from citrus_excel.report.html.markup import Markup, tag
from citrus_excel.report.kit.facts import Facts, Solved
from citrus_excel.report.plan.profit import outside_costs


def chart(name: str, title: str) -> Markup:
    canvas = tag("canvas", id=name, role="img", aria_label=title)
    return tag("figure", tag("h3", title), tag("div", canvas, class_="chart"))


def chart_data(facts: Facts) -> dict[str, Any]:
    """By the chart's name. Those of a run end in its number."""
    changes = [
        (solved.labelled(each.run.name), -each.lost_profit)
        for each in facts.results.outcomes
        if each.lost_profit is not None and (solved := facts.solved(each.run))
    ]
    charts = {"changes": _bars(sorted(changes, key=lambda change: change[1]), facts.currency, "signed")}
    for index, run in enumerate(facts.results.runs):
        if solved := facts.solved(run):
            profit = solved.accounts.profit
            amounts = [*outside_costs(solved), ("Left as profit" if profit >= 0 else "Loss", profit)]
            charts |= {f"shape{index}": _shape(solved), f"money{index}": _bars(amounts, facts.currency, "costs")}
    return charts


def _bars(amounts: Sequence[tuple[str, float]], unit: str, kind: str) -> dict[str, Any]:
    series = [("", [round(amount) for _, amount in amounts])]
    return {"labels": [name for name, _ in amounts], "series": series, "unit": unit, "bars": kind}


def _shape(solved: Solved) -> dict[str, Any]:
    (periods, past), picked = picked_so_far(solved.network), defaultdict(list)
    for strip in strips_of(solved):
        if strip.section is Section.PICKING:
            picked[strip.what].append(strip.kg[periods.start :])
    series = [
        (name, [round(terms().weight(sum(kgs)), 3) for kgs in zip(*rows, strict=True)]) for name, rows in picked.items()
    ]
    figures = {"labels": [period_label(period) for period in periods], "series": series, "unit": terms().unit}
    before = [round(terms().weight(each), 3) for each in past[periods.start :]]
    return figures | ({"past": (ALREADY_PICKED, before)} if past else {})
