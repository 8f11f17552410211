"""The Comparison sheet, and the two sheets that list every change."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby, pairwise

from citrus_excel.analyses.comparison import words
from citrus_excel.analyses.comparison.answer import Differences, whole
from citrus_excel.analyses.comparison.input_rows import folded_rows, row_of
from citrus_excel.analyses.comparison.plans import COUNTED, PRICE, PlanChange, Topic, totals
from citrus_excel.analyses.comparison.spans import common_start
from citrus_excel.chain.text.palette import GREEN, LIGHT_GREEN, ORANGE, WHITE
from citrus_excel.chain.text.words import NOTABLE, counted, money, period_name
from citrus_excel.report.kit import formats
from citrus_excel.report.kit.document import ROW_PIXELS, TEXT, Cell, CellBlock, Chart, ChartKind, Look, Sheet, Style
from citrus_excel.report.kit.layout import BULLET, Page, table_sheets

_MOST_OF_A_SUBJECT = 4
_CHART_WIDTH, _LEAST_CHART_ROWS = 620, 8
Row = Sequence[Cell]


def sheets(found: Differences, stamp: str) -> Iterator[Sheet]:
    page = Page("Comparison", "How two runs differ.", stamp, f"{found.second.label} against {found.first.label}")
    page.row += 1
    page.text(words.headline(found), Style.STRONG)
    page.text(words.cautions(found), Style.WARNING, BULLET)
    page.text(words.reasons(found), bullet=BULLET)
    _add_bridge(page, found)
    if found.inputs:
        page.heading("Which inputs differ")
        page.table("ComparedInputs", _input_columns(found), list(folded_rows(found.inputs)))
    if found.plans:
        _add_plans(page, found)
    yield page.sheet()
    if found.inputs:
        page = Page("Input changes", "Every input that differs.", stamp)
        page.text("The values in effect in each run, whether they were typed or set by a scenario.", Style.NOTE)
        yield from table_sheets(page, _input_columns(found), [row_of([each]) for each in found.inputs])
    if amounts := [each for each in found.plans if each.subject not in COUNTED]:
        page = Page("Plan changes", "Every amount that differs between the plans.", stamp)
        since = common_start(*found.sides)
        span = f"From {period_name(since)} on" if since else "Over all periods"
        page.text(f"{span}. Moved is the amount that both plans have, but in different periods.", Style.NOTE)
        yield from table_sheets(page, _amount_columns(found), [*map(_amount_row, amounts)])


def _headers(found: Differences, unit: str = "") -> tuple[str, str]:
    first, second = (" ".join(side.label.split()) + unit for side in found.sides)
    return f"First: {first}", f"Second: {second}"


def _input_columns(found: Differences) -> dict[str, str]:
    return dict.fromkeys(("Input", "Where", *_headers(found), "Change", "When"), TEXT)


def _amount_columns(found: Differences) -> dict[str, str]:
    return {
        **dict.fromkeys(("What", "Where"), TEXT),
        **dict.fromkeys(_headers(found, " (kg)"), formats.KG),
        "Change (kg)": formats.Weight(formats.CHANGE),
        "Moved to other periods (kg)": formats.KG,
    }


def _amount_row(change: PlanChange) -> Row:
    subject, name, before, after, moved = change
    more = after - before if abs(after - before) > NOTABLE else 0.0
    return str(subject), name, before, after, more, moved if moved > NOTABLE else 0.0


def _add_plans(page: Page, found: Differences) -> None:
    if decisions := [each for each in found.plans if each.subject in COUNTED]:
        page.heading("What is decided differently")
        rows = [
            (str(subject), name, *(_decision(subject, count) for count in (before, after)))
            for subject, name, before, after, _ in decisions
        ]
        page.table("ComparedDecisions", dict.fromkeys(("What", "Where", *_headers(found)), TEXT), rows)
    amounts = [each for each in found.plans if each.subject not in COUNTED]
    if not amounts:
        return
    page.heading("What the plan does differently")
    page.text(f"Totals, and the largest changes of each kind. Plan changes lists all {len(amounts):,}.", Style.NOTE)
    overall, largest = totals(found.first, found.second), []
    for subject, changes in groupby(amounts, key=lambda each: each.subject):
        largest += [each for each in overall if each.subject is subject] + list(changes)[:_MOST_OF_A_SUBJECT]
    page.table("ComparedPlans", _amount_columns(found), [*map(_amount_row, largest)])


def _decision(subject: Topic, count: float) -> str:
    if subject is Topic.OPEN:
        return counted(int(count), "period") if count else "never"
    if subject is Topic.LOADS:
        return counted(int(count), "load") if count else "none"
    return "yes" if count else "no"


def _add_bridge(page: Page, found: Differences) -> None:
    if not (steps := found.whole_steps):
        return
    page.heading("From one profit to the other")
    first, second = (side.labelled(side.label) for side in found.sides)
    levels = list(accumulate(steps.values(), initial=whole(found.profits[0])))
    middle = zip(steps, steps.values(), levels[1:], strict=True)
    rows: list[Row] = [(first, None, levels[0]), *middle, (second, None, levels[-1])]
    columns = {"Step": TEXT, "Adds to profit": formats.CHANGE, "Profit": formats.money_format(found.currency, False)}
    table = page.table("Bridge", columns, rows)
    start, bars = waterfall((first, second), steps, levels)
    # The lengths of the bars mean nothing to a reader, so they lie unseen behind the chart.
    source = CellBlock(table.row, len(columns), [("Bar", "Gap", "Profit", "Gain", "Loss"), *bars], Look(8, WHITE))
    height = max(len(rows) + 2, _LEAST_CHART_ROWS)
    size, colours = (_CHART_WIDTH, height * ROW_PIXELS), (WHITE, GREEN, LIGHT_GREEN, ORANGE)
    chart = Chart(source.row, source.column, ChartKind.WATERFALL, source.area, *size, formats.WHOLE, True, colours)
    page.blocks += [source, chart]
    page.skip_to(table.row + height)
    notes = ["A cost that falls adds to profit."]
    if PRICE in steps:
        notes.append("Average prices also move when a customer is served in other periods.")
    if start:
        notes.append(f"The two profit bars start at {money(start, found.currency)}, so that the steps can be seen.")
    page.text(" ".join(notes), Style.NOTE)


def waterfall(ends: tuple[str, str], steps: dict[str, int], levels: Sequence[int]) -> tuple[int, list[Row]]:
    """Where the profit bars start, and each bar's label, the gap before it, and its length as profit, gain or loss.

    Gaps count from the chart's left edge, since a stacked bar cannot cross zero.
    """
    low, high = min(levels), max(levels)
    grain = 10 ** (len(str(high - low)) - 1)
    margin = (high - low) // 4 + 1
    start = max((low - margin) // grain * grain, 0) if low > 0 else min(-((-high - margin) // grain) * grain, 0)
    edge = min(start, low)

    def bar(label: str, one: int, other: int, series: int) -> Row:
        return label, min(one, other) - edge, *(abs(other - one) if each == series else 0 for each in range(3))

    between = [
        bar(f"{name}   {step:+,}", *span, 1 if step > 0 else 2)
        for (name, step), span in zip(steps.items(), pairwise(levels), strict=True)
    ]
    first, last = (
        bar(f"{name}   {at:,}", start, at, 0) for name, at in zip(ends, (levels[0], levels[-1]), strict=True)
    )
    return start, [first, *between, last]
