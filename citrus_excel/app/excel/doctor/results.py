"""The steps that write results, and compare them with those of the same inputs as a file."""

import math
import re
from pathlib import Path

import xlwings as xw

import citrus_excel
from citrus_excel.analyses.presenting import build_report
from citrus_excel.app.excel.doctor import probes
from citrus_excel.app.excel.doctor.report import Step
from citrus_excel.app.excel.doctor.sandbox import Sandbox, UserActivity, cell_under, results_from_file, tabs_of
from citrus_excel.app.excel.live.native import native
from citrus_excel.app.excel.live.reading import LiveBook, LiveGrid
from citrus_excel.chain.plans.results import Results
from citrus_excel.chain.schema import Entries
from citrus_excel.report.kit.document import Chart, Picture
from citrus_excel.workbook.cells.grid import Grid, Position, address
from citrus_excel.workbook.examples import EXAMPLES
from citrus_excel.workbook.file.book import open_book

EXAMPLE = "organic-juice"
SUMMARY, PROFIT, FILL_RATE = "Summary", "B5", "C5"
_NEW_PRICE = 61.5
_SHOWN_DIFFERENCES = 5


def example(*, scenarios: bool = False, price: float | None = None) -> Entries:
    """With no scenarios there are fewer sheets to write."""
    entries = {sheet: [dict(row) for row in rows] for sheet, rows in EXAMPLES[EXAMPLE].entries().items()}
    if price:
        entries["Local retailers"][0]["Juice price"] = price
    return entries if scenarios else entries | {"Scenarios": []}


def solve(sandbox: Sandbox, step: Step) -> None:
    path = sandbox.write("solve", example(scenarios=True))
    book, wanted = sandbox.open(path), results_from_file(path)
    step.expect("The message", None, sandbox.press("solve", book))
    step.expect("The sheet in front", SUMMARY, book.sheets.active.name)
    expect_profit(step, book, wanted)
    _expect_drawings(step, book, wanted)
    _expect_numbers(step, book, wanted, path.with_stem(f"{path.stem}-results"))
    # Separators differ by locale, so only the digits are compared.
    for cell, digits, unit in ((PROFIT, f"{wanted.base.profit:.0f}", "EGP"), (FILL_RATE, "100", "%")):
        shown = probes.text_shown(book.sheets[SUMMARY].range(cell))
        is_right = "".join(str(int(digit)) for digit in re.findall(r"\d", shown)) == digits and unit in shown
        step.judge(f"{SUMMARY}!{cell} as shown", f"the digits {digits}, and {unit}", repr(shown), is_right)


def solve_again(sandbox: Sandbox, step: Step) -> None:
    book = sandbox.open(sandbox.write("again", example()))
    sandbox.press("solve", book)
    mine = book.sheets.add(before=book.sheets["Settings"])
    native.set_formulas(mine.range("A1:A2"), [[f"='{SUMMARY}'!{PROFIT}"], ["=SUM(CitrusFlows[Amount (kg)])"]])
    _price(book).value = _NEW_PRICE
    step.expect_words("Check, after an unsaved change", "The inputs have changed since", sandbox.press("check", book))
    tabs, wanted = tabs_of(book), results_from_file(sandbox.write("new price", example(price=_NEW_PRICE)))
    step.expect("The message", None, sandbox.press("solve", book))
    step.expect("A formula that points at the profit", wanted.base.profit, mine.range("A1").value)
    step.expect("A formula that adds up a table's column", _amount_moved(book), mine.range("A2").value)
    step.expect("Sheets added or lost", set(), set(tabs) ^ set(tabs_of(book)))
    _expect_drawings(step, book, wanted)

    probes.protect(book.sheets[SUMMARY])
    _price(book).value = _NEW_PRICE + 1
    step.expect_words("Solve, with Summary protected", '"Summary" is protected', sandbox.press("solve", book))
    step.expect("The profit after that", wanted.base.profit, book.sheets[SUMMARY].range(PROFIT).value)


def edit_during_a_solve(sandbox: Sandbox, step: Step) -> None:
    path = sandbox.write("edit", example())
    book = sandbox.open(path)
    at_rest = probes.settings_of(sandbox.app)

    def edit() -> None:
        now = probes.settings_of(sandbox.app)
        step.expect(
            "Settings held during the search", [], [k for k in now if now[k] != at_rest[k] and k != "status_bar"]
        )
        step.expect_words("The status bar", "Citrus", now["status_bar"])
        _price(book).value = _NEW_PRICE

    step.expect_words(
        "The message", "inputs were changed during the run", sandbox.press("solve", book, UserActivity(edit))
    )
    step.expect("The edited cell", _NEW_PRICE, _price(book).value)
    expect_profit(step, book, results_from_file(path))
    texts = (text for row in LiveGrid(book.sheets[SUMMARY]).rows.values() for text in row.values())
    step.expect("Summary warns of it", True, any("changed during the run" in str(text) for text in texts))


def stop(sandbox: Sandbox, step: Step) -> None:
    path = sandbox.write("stop", example(scenarios=True))
    book, meanwhile = sandbox.open(path), UserActivity(presses_stop=True)
    step.expect("The message", None, sandbox.press("solve", book, meanwhile))
    step.expect("The search heard Stop", True, meanwhile.was_stop_heard)
    expect_profit(step, book, results_from_file(path))


def analysis(command: str, sandbox: Sandbox, step: Step) -> None:
    entries = example()
    entries["Settings"] = [
        row | {"Value": 0.0001} if row["Setting"] == "Freight CO2" else row for row in entries["Settings"]
    ]
    path = sandbox.write(command, entries)
    book, wanted = sandbox.open(path), results_from_file(path, command)
    step.expect("The message", None, sandbox.press(command, book))
    step.expect_words("The sheet in front", command.title(), book.sheets.active.name)
    _expect_drawings(step, book, wanted)
    _expect_numbers(step, book, wanted, path.with_stem(f"{path.stem}-results"))


def arabic(sandbox: Sandbox, step: Step) -> None:
    path = sandbox.write("برتقال & co=1%", example(), "ar")
    book, wanted = sandbox.open(path), results_from_file(path)
    step.expect("The workbook's name", path.name, book.name)
    step.expect("The message", None, sandbox.press("solve", book))
    expect_profit(step, book, wanted)
    sheets = [sheet for sheet in build_report(wanted).sheets if not sheet.is_hidden]
    turned = [sheet.name for sheet in sheets if probes.is_right_to_left(book.sheets[sheet.name])]
    step.expect("Sheets that run right to left", [sheet.name for sheet in sheets if sheet.language == "ar"], turned)


def expect_profit(step: Step, book: xw.Book, wanted: Results) -> None:
    step.expect("The profit, as from the file", wanted.base.profit, book.sheets[SUMMARY].range(PROFIT).value)


def _price(book: xw.Book) -> xw.Range:
    return cell_under(book.sheets["Local retailers"], "Juice price")


def _amount_moved(book: xw.Book) -> float:
    rows = LiveGrid(book.sheets["Flows"]).rows.values()
    column = next(at for row in rows for at, text in row.items() if text == "Amount (kg)")
    return sum(amount for row in rows if isinstance(amount := row.get(column), float))


def _expect_drawings(step: Step, book: xw.Book, wanted: Results) -> None:
    sheets = build_report(wanted).sheets
    for kind, name in ((Chart, "charts"), (Picture, "pictures")):
        due = {sheet.name: sum(isinstance(block, kind) for block in sheet.blocks) for sheet in sheets}
        seen = {tab: len(getattr(book.sheets[tab], name)) for tab in due}
        step.expect(f"The {name}", *({tab: n for tab, n in counts.items() if n} for counts in (due, seen)))


def _expect_numbers(step: Step, book: xw.Book, wanted: Results, results_file: Path) -> None:
    wrong, compared, live = [], 0, LiveBook(book)
    with open_book(citrus_excel.save(wanted, results_file)) as file:
        for tab in (sheet.name for sheet in build_report(wanted).sheets if not sheet.is_hidden):
            shown = _numbers(live.grid(tab))
            for position, due in _numbers(file.grid(tab)).items():
                compared += 1
                if not math.isclose(due, shown.get(position, math.nan), abs_tol=1e-6):
                    wrong.append(f"{tab}!{address(*position)} is {shown.get(position)}, not {due}")
    step.expect(f"Of the results file's {compared:,} numbers, those that differ", [], wrong[:_SHOWN_DIFFERENCES])


def _numbers(grid: Grid) -> dict[Position, float]:
    return {(row, at): n for row, cells in grid.rows.items() for at, n in cells.items() if isinstance(n, float)}
