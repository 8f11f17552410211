"""The tornado, and each move's figures."""

import math
from collections.abc import Sequence

from citrus_excel.analyses.resilience.sheet import status_cell
from citrus_excel.analyses.sensitivity import words
from citrus_excel.analyses.sensitivity.answer import Sensitivity
from citrus_excel.analyses.sensitivity.words import FactorMove
from citrus_excel.chain.plans.plan import Status
from citrus_excel.chain.text.palette import LIGHT_GREEN, MID_GREY, ORANGE, PALE_GREY
from citrus_excel.chain.text.words import exact_percent
from citrus_excel.report.kit import formats, overview
from citrus_excel.report.kit.document import TEXT, Cell, ChartKind, Sheet, Style
from citrus_excel.report.kit.facts import BEST_EFFORT, Facts
from citrus_excel.report.kit.layout import Page, Plot, table_sheets
from citrus_excel.report.plan.details import Row

_HEADER_ROW = 30


def sheets(sensitivity: Sensitivity, facts: Facts) -> list[Sheet]:
    base = facts.results.base
    page = Page("Sensitivity", "How profit moves as each kind of input moves down and up.", facts.stamp)
    against = "" if base.profit is None else f" Changes are from the base profit of {facts.money(base.profit)}."
    step = exact_percent(sensitivity.step)
    page.text(
        f"Each factor moves by {step} at every site and in every period, and is solved anew.{against}", Style.NOTE
    )
    pairs = words.moves_by_factor(sensitivity, base)
    if any(move.best_effort_change is not None for pair in pairs for move in pair):
        page.text("A grey bar is a best-effort figure: it leaves must-meet demand unmet, at no penalty.", Style.NOTE)
    overview.add_findings(page, words.findings(sensitivity, base))
    _add_tornado(page, facts, pairs, words.sizes(sensitivity))
    overview.start_detail(page, "Each move", _HEADER_ROW)
    columns = {
        **dict.fromkeys(("Factor", "Move", "Status"), TEXT),
        "Profit": facts.money_format,
        "Change in profit": formats.CHANGE,
        "Change (%)": formats.PERCENT_CHANGE,
        **dict.fromkeys(("Change at least", "Change at most"), formats.CHANGE),
        "Shortfall (kg)": formats.KG,
        "Best-effort profit": facts.money_format,
        "Open sites": TEXT,
        "Remark": TEXT,
    }
    return table_sheets(page, columns, [_row(move) for pair in pairs for move in pair])


def _add_tornado(
    page: Page, facts: Facts, pairs: Sequence[tuple[FactorMove, FactorMove]], sizes: tuple[str, str]
) -> None:
    bars = {_label(*pair): _bars(*pair) for pair in pairs if any(figure is not None for figure in _bars(*pair))}
    names = [f"{word} {size[1:]}" for word, size in zip(("Down", "Up"), sizes, strict=True)]
    headers = [*names, *(f"{name}, {BEST_EFFORT}" for name in names)]
    drawn = [index for index in range(len(headers)) if any(figures[index] is not None for figures in bars.values())]
    if not drawn:
        return
    page.heading("Change in profit")
    columns = {"Factor": TEXT, **{headers[index]: formats.AMOUNT for index in drawn}}
    rows: list[Row] = [(label, *(figures[index] for index in drawn)) for label, figures in bars.items()]
    table = page.table("Tornado", columns, rows)
    colours = [(ORANGE, LIGHT_GREEN, MID_GREY, PALE_GREY)[index] for index in drawn]
    plot = Plot(f"What moves profit most ({facts.currency})", ChartKind.TORNADO, colours=colours)
    page.chart_beside(table, plot, 860, overview.rows_left(table.row, _HEADER_ROW))


def _bars(down: FactorMove, up: FactorMove) -> tuple[Cell, ...]:
    return down.change, up.change, down.best_effort_change, up.best_effort_change


def _label(*moves: FactorMove) -> str:
    marks = [f"{move.size}: {move.shortfall}" for move in moves if move.falls_short]
    marks += [f"{move.size}: no answer" for move in moves if move.run.status is Status.UNKNOWN]
    marks += [f"{move.size}: lost in rounding" for move in moves if move.is_lost_in_rounding]
    if any(move.site_changes for move in moves if move.change is not None):
        marks.append("sites change")
    return moves[0].factor + (f" ({'; '.join(marks)})" if marks else "")


def _row(move: FactorMove) -> Row:
    run, base = move.run, move.base
    share = move.change / abs(base.profit) if move.change is not None and base.profit else None
    ends = [end if math.isfinite(end) else None for end in move.change_range or (math.inf, math.inf)]
    sites = move.site_changes or ("As in the base plan" if run.plan and base.plan else None)
    service = run.shortfall_kg, run.best_effort_profit
    return (
        move.factor,
        move.size,
        status_cell(run),
        run.profit,
        move.change,
        share,
        *ends,
        *service,
        sites,
        _remark(move),
    )


def _remark(move: FactorMove) -> str | None:
    remarks = []
    if move.falls_short:
        remarks.append(f"{'Breaks supply' if move.base.meets_demand else 'Demand is not met'}: {move.shortfall}.")
    if move.is_lost_in_rounding:
        remarks.append("Transit rounds to the same whole periods, so the plan does not see this move.")
    if move.is_within_gaps:
        remarks.append("The gaps are wider than the change.")
    if move.change is not None and move.site_changes and not move.is_proven:
        remarks.append("The sites may differ only through the gaps.")
    return " ".join([*remarks, *(move.run.notes if move.run.plan is None or move.run.failure else ())]) or None
