"""Week's work: two drop-downs, and formulas that look up their lines on a hidden list.

The list is sorted by a number for each site and period. Names are compared only by EXACT, which knows no wildcards.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from citrus_excel.chain.text.language import speaking, spoken, word
from citrus_excel.chain.text.palette import INK, RUST
from citrus_excel.report.front import week_words as words
from citrus_excel.report.front.task_lines import TaskLines
from citrus_excel.report.front.tasks import site_label, tasks_of
from citrus_excel.report.kit.document import (
    LOOKS,
    TEXT,
    Cell,
    CellBlock,
    CellRange,
    DropDown,
    Formula,
    Look,
    Sheet,
    Style,
    quoted,
)
from citrus_excel.report.kit.facts import Facts
from citrus_excel.report.kit.layout import Page

MOST_LINES = 54  # Two printed pages.
_CHOICE = Look(12, INK, bold=True, fill="#FFF2B3")
_WEEK_ROW, _SITE_ROW, _HEADER_ROW = 3, 4, 6
# On Week's work: the choices, and three numbers that are worked out from them and not shown.
_WEEK, _SITE, _KEY, _BEFORE, _COUNT = "$B$4", "$B$5", "$F$4", "$G$4", "$H$4"
# On the list: its first row, and its columns.
_TOP = 3
_WEEKS, _SITES, _KEYS, _TASKS = 0, 1, 2, 3


def weeks_work_sheets(facts: Facts) -> list[Sheet]:
    """The sheet, in the workbook's language, and its hidden list. Their tab names are not translated."""
    with speaking(facts.results.study.language):
        return _sheets(facts)


def _sheets(facts: Facts) -> list[Sheet]:
    if not (base := facts.base) or not (tasks := tasks_of(base, facts.has_cartons)):
        return []
    network = base.network
    lines, working = TaskLines(tasks, len(network.periods), facts.has_cartons), {site for site, _ in tasks}
    sites = [site for site in network.sites if site in working]
    weeks = [words.period_label(network.timeline, period) for period in network.planned]
    labels = [site_label(network.sites[site]) for site in sites]
    keyed = {
        number * len(weeks) + period - network.start + 1: lines.cells[site, period]
        for number, site in enumerate(sites)
        for period in network.planned
        if (site, period) in lines.cells
    }
    # In mid-season it opens on Plan from, if there is work then.
    first = [key for key in keyed if network.start and (key - 1) % len(weeks) == 0]
    busiest = max(first or keyed, key=lambda key: (len(keyed[key]) <= MOST_LINES, len(keyed[key])))
    site, week = divmod(busiest - 1, len(weeks))

    widths: list[float] = [*lines.widths]
    widths[1] = max(widths[1], *(min(1.1 * len(choice) + 2, 60) for choice in (*weeks, *labels)))
    page = Page(words.WORK, words.WORK_PURPOSE, facts.stamp, words.title_of(words.WORK), widths)
    warning = "" if base.run.meets_demand else f"{word(words.best_effort(base.run))} "
    page.text(warning + lines.note, Style.NOTE)
    _add_choice(page, _WEEK_ROW, words.period_word(network.timeline), weeks, week, _WEEKS)
    _add_choice(page, _SITE_ROW, word(words.SITE), labels, site, _SITES)
    page.blocks.append(CellBlock(_WEEK_ROW, 2, [[f"      {word(words.CHOOSE)}"]], LOOKS[Style.NOTE]))
    _add_lookup(page, keyed, busiest, len(weeks), len(sites))
    page.blocks.extend(lines.grids(_HEADER_ROW, _formulas(keyed, busiest, lines.are_numbers), is_ruled=False))
    sheet = replace(page.sheet((_HEADER_ROW + 1, 0), _HEADER_ROW), language=spoken())
    return [sheet, _list_sheet(facts, weeks, labels, keyed)]


_Keyed = Mapping[int, Sequence[Sequence[Cell]]]


def _listed(column: int, length: int) -> str:
    letter = chr(ord("A") + column)
    return f"{quoted(words.WORK_LIST)}${letter}${_TOP + 1}:${letter}${_TOP + length}"


def _add_choice(page: Page, row: int, label: str, choices: Sequence[str], chosen: int, column: int) -> None:
    page.blocks.append(CellBlock(row, 0, [[label]], LOOKS[Style.STRONG]))
    # As text, or Excel would turn a choice of "007" into 7.
    page.blocks.append(CellBlock(row, 1, [[choices[chosen]]], _CHOICE, TEXT, is_ruled=True))
    page.blocks.append(DropDown(row, 1, words.WORK_LIST, CellRange(_TOP, column, _TOP + len(choices) - 1, column)))


def _position(cell: str, choices: str) -> str:
    """The position of the cell's value among the choices, from 1, or 0 if it is not there."""
    return f"SUMPRODUCT(EXACT({choices},{cell})*(ROW({choices})-{_TOP}))"


def _add_lookup(page: Page, keyed: _Keyed, key: int, weeks: int, sites: int) -> None:
    week, site = _position(_WEEK, _listed(_WEEKS, weeks)), _position(_SITE, _listed(_SITES, sites))
    keys = _listed(_KEYS, sum(map(len, keyed.values())))
    before, count = sum(len(lines) for each, lines in keyed.items() if each < key), len(keyed[key])
    numbers = [
        Formula(f"=IF({week}*{site}=0,0,({site}-1)*{weeks}+{week})", key),
        Formula(f"=IFERROR(MATCH({_KEY},{keys},0)-1,0)", before),
        Formula(f"=COUNTIF({keys},{_KEY})", count),
    ]
    rest = _in_formula(words.MORE_LINES).format(count=f'"&({_COUNT}-{MOST_LINES})&"')
    more = f'IF({_COUNT}>{MOST_LINES},{rest},"")'
    message = Formula(
        f"=IF({_KEY}=0,{_in_formula(words.NOT_CHOSEN)},IF({_COUNT}=0,{_in_formula(words.NO_WORK)},{more}))",
        word(words.MORE_LINES).format(count=count - MOST_LINES) if count > MOST_LINES else None,
    )
    page.blocks.append(CellBlock(_WEEK_ROW, 5, [numbers], number_format=";;;"))
    page.blocks.append(CellBlock(_HEADER_ROW - 1, 0, [[message]], Look(11, RUST, bold=True)))


def _in_formula(sentence: str) -> str:
    return '"' + word(sentence).replace('"', '""') + '"'


def _formulas(keyed: _Keyed, key: int, are_numbers: Sequence[bool]) -> list[list[Formula]]:
    length, shown = sum(map(len, keyed.values())), keyed[key]

    def formula(line: int, column: int) -> Formula:
        found = f"INDEX({_listed(_TASKS + column, length)},{_BEFORE}+{line + 1})"
        value = f'IF({found}="","",{found})' if are_numbers[column] else f'{found}&""'
        return Formula(f'=IF({_COUNT}<{line + 1},"",{value})', shown[line][column] if line < len(shown) else None)

    lines = range(min(max(map(len, keyed.values())), MOST_LINES))
    return [[formula(line, column) for column in range(len(are_numbers))] for line in lines]


def _list_sheet(facts: Facts, weeks: Sequence[str], sites: Sequence[str], keyed: _Keyed) -> Sheet:
    page = Page(words.WORK_LIST, "", facts.stamp)
    page.text(words.LIST_NOTE, Style.NOTE)
    page.blocks.append(CellBlock(_TOP, _WEEKS, [[week] for week in weeks]))
    page.blocks.append(CellBlock(_TOP, _SITES, [[site] for site in sites]))
    page.blocks.append(CellBlock(_TOP, _KEYS, [(key, *line) for key, lines in keyed.items() for line in lines]))
    return replace(page.sheet(), is_hidden=True)
