"""The sheets grouped by purpose: which are shown, their order, the colours of their tabs, and the index on Summary."""

import textwrap
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import groupby

from citrus_excel.chain.text.language import say
from citrus_excel.chain.text.words import with_commas
from citrus_excel.report.kit.document import LOOKS, Sheet, Style, Text
from citrus_excel.report.kit.layout import Page

MOST_SHOWN = 12
FRONT_SHEETS = ("Summary", "Calendar", "Map", "Week's work")
_RISKS = ("Findings", "What changed", "Resilience", "Advice", "Shortfalls")
_MONEY = (
    "Plan against actual",
    "Profit by echelon",
    "Profit by site",
    "Cash",
    "Margins",
    "Capacity values",
    "Commitments",
)
# In order of need. Most exist only if the workbook uses what they show, so the choice follows the workbook.
_FIRST = (*FRONT_SHEETS, "Findings", "Advice", "What changed", "Plan against actual", "Resilience")
_THEN = ("Pack list", "Bookings", "Cash", "Size balance", "Order fill", "Picking by period", "Shortfalls", "Emissions")
_LAST = ("Flows", "Profit by site", "Trips", "Capacity values", "Margins", "Open sites", "Stock")
_GROUPS = (Style.FRONT_GROUP, Style.ANALYSIS_GROUP, Style.RISK_GROUP, Style.PLAN_GROUP, Style.MONEY_GROUP)
_BY_COLOUR = {LOOKS[style].fill: style for style in _GROUPS}
_INDEX_CHARACTERS = 48


def grouped(sheets: Sequence[Sheet], analysis: Sequence[Sheet] = ()) -> list[Sheet]:
    """In tab order and with their colours. `analysis` are the sheets of the analysis that was run."""
    pairs = [(_group_of(sheet.name), sheet) for sheet in sheets] + [(Style.ANALYSIS_GROUP, each) for each in analysis]
    front = {name: index for index, name in enumerate(FRONT_SHEETS)}
    pairs.sort(key=lambda pair: (_GROUPS.index(pair[0]), front.get(pair[1].name, 0)))
    return [replace(sheet, tab_colour=LOOKS[style].fill or sheet.tab_colour) for style, sheet in pairs]


def sheets_to_show(present: Collection[str], analysis: Sequence[str], cited: Sequence[str]) -> set[str]:
    """Summary is always one. `cited` are the sheets that its actions lead to."""
    picture = () if "Map" in present else ("Network",)
    wanted = dict.fromkeys(("Summary", *analysis, *_FIRST, *picture, *_THEN[:3], *cited, *_THEN[3:], *_LAST))
    return set([name for name in wanted if name == "Summary" or name in present][:MOST_SHOWN])


def _group_of(name: str) -> Style:
    named = {Style.FRONT_GROUP: FRONT_SHEETS, Style.RISK_GROUP: _RISKS, Style.MONEY_GROUP: _MONEY}
    return next((style for style, names in named.items() if name.partition(" (")[0] in names), Style.PLAN_GROUP)


def _heading(group: Style) -> str:
    return {
        Style.FRONT_GROUP: say("See the season"),
        Style.ANALYSIS_GROUP: say("This analysis"),
        Style.RISK_GROUP: say("Findings and risks"),
        Style.PLAN_GROUP: say("The plan in detail"),
        Style.MONEY_GROUP: say("Money"),
    }[group]


def how_to_unhide() -> str:
    return say("More tables are hidden. To see one, right-click any sheet's tab and choose Unhide.")


def add_index(page: Page, sheets: Sequence[Sheet], top: int, column: int) -> int:
    """Adds the index of the `grouped` sheets in two columns. Returns the first free row under it."""
    rows = {column: top, column + 1: top}
    shown = (sheet for sheet in sheets if not sheet.is_hidden)
    for style, members in groupby(shown, lambda sheet: _BY_COLOUR[sheet.tab_colour]):
        names, side = tuple(sheet.name for sheet in members), column + (style in (Style.PLAN_GROUP, Style.MONEY_GROUP))
        page.blocks.append(Text(rows[side], side, (_heading(style),), style))
        page.blocks.append(Text(rows[side] + 1, side, names, Style.LINK))
        rows[side] += len(names) + 2
    row = max(rows.values())
    if hidden := [sheet.name for sheet in sheets if sheet.is_hidden and sheet.purpose]:
        # No links, since Excel cannot follow one to a hidden sheet.
        lines = [
            line for each in (how_to_unhide(), with_commas(hidden)) for line in textwrap.wrap(each, _INDEX_CHARACTERS)
        ]
        page.blocks.append(Text(row, column, tuple(lines), Style.NOTE))
        row += len(lines) + 1
    return row
