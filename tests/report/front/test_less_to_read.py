"""Few sheets, plain words and whole labels."""

import re
from io import BytesIO

import openpyxl
import pytest
from entries import edited, scenario
from reports import blocks, rows, words
from runs import analysed
from small_chains import FRUIT_CHAIN, JUICE_CHAIN
from small_seasons import EXPORT
from small_trades import shipper

from citrus_excel.analyses.presenting import build_report
from citrus_excel.app.saving import report_bytes
from citrus_excel.chain.text.words import money, percent
from citrus_excel.report.front.work_files import work_files
from citrus_excel.report.kit.document import CellBlock, Style, Table, Text

LONG = "The Nile Delta Growers' and Packers' Cooperative of Upper Nubaria"
TRADE = shipper(
    {"Scenarios": [scenario(f"{LONG} loses a crop", "S1", "Crop", "scale", 0.1)]},
    Settings={"Interest": 0.2},
    S1={"Cost per kg": 1},
    Q1={"Payment days": 14},
)


@pytest.fixture(scope="module")
def trade():
    return build_report(analysed("solve", TRADE))


def visible(report):
    return [sheet.name for sheet in report.sheets if not sheet.is_hidden]


def headlines(report):
    texts = blocks(report, Text, "Summary")
    figures = {each.column: each.lines[0] for each in texts if each.style is Style.KPI}
    return {each.lines[0]: figures.get(each.column) for each in texts if each.style is Style.KPI_LABEL}


def all_text(report, names):
    cells = (cell for name in names for each in blocks(report, CellBlock, name) for row in each.rows for cell in row)
    return " ".join([*(words(report, name) for name in names), *(cell for cell in cells if isinstance(cell, str))])


def test_the_sheets_shown_follow_the_workbook_and_summary_names_the_rest(trade):
    simple = build_report(analysed("solve", FRUIT_CHAIN))
    assert len(visible(simple)) < len(visible(trade)) == 12
    assert {"Bookings", "Cash", "Resilience"} <= set(visible(trade)) - set(visible(simple))
    assert "Flows" in set(visible(simple)) - set(visible(trade))
    assert rows(trade, "Flows", "From")
    for sheet in (each for each in trade.sheets if each.is_hidden and each.purpose):
        assert sheet.name in words(trade, "Summary")


def test_no_link_leads_to_a_hidden_sheet(trade):
    links = [link for each in blocks(trade, Text) if each.style is Style.LINK for link in each.links]
    assert links and {link.partition("!")[0][1:-1].replace("''", "'") for link in links} <= set(visible(trade))


def test_an_analysis_is_among_the_twelve():
    report = build_report(analysed("stress", TRADE))
    assert "Stress test" in visible(report) and len(visible(report)) == 12


def test_a_column_that_says_nothing_is_hidden_and_keeps_its_place():
    sheet = openpyxl.load_workbook(BytesIO(report_bytes(build_report(analysed("solve", FRUIT_CHAIN)))))["Flows"]
    hidden = {at for each in sheet.column_dimensions.values() if each.hidden for at in range(each.min, each.max + 1)}
    assert [cell.value for cell in sheet[6] if cell.column in hidden] == ["From name", "To name", "Via"]


@pytest.mark.parametrize(
    ("entries", "costs"),
    [
        (FRUIT_CHAIN, [("Fruit", 40), ("Packing", 30), ("Road", 30), ("Selling", 10), ("Storage", 20)]),
        (JUICE_CHAIN, [("Fruit", 200), ("Juicing", 100)]),
        (EXPORT, [("Fruit", 800), ("Sea", 1600)]),
    ],
)
def test_costs_are_named_by_activity(entries, costs):
    assert sorted(rows(build_report(analysed("solve", entries)), "SummaryCosts", "Cost", "Amount")) == costs


def test_headlines_are_those_that_matter_to_the_chain(trade):
    assert headlines(trade)["Containers"] == 4 and headlines(trade)["Peak debt"] > 0
    assert headlines(build_report(analysed("solve", FRUIT_CHAIN)))["Sales"] == pytest.approx(1000)


@pytest.mark.parametrize(
    ("amount", "said"),
    [(182_640_311, "182.6 million"), (-1_574_000, "-1.57 million"), (10_000_001, "10 million"), (999_999, "999,999")],
)
def test_money_is_rounded_for_reading(amount, said):
    assert money(amount, "EGP") == f"{said} EGP"


@pytest.mark.parametrize(
    ("share", "said"), [(0.8312, "83%"), (1, "100%"), (0.996, "99.6%"), (0.9997, "99.97%"), (0.0437, "4.4%"), (0, "0%")]
)
def test_a_share_is_rounded_but_never_to_all_or_nothing(share, said):
    assert percent(share) == said


def test_a_dated_week_has_one_name(trade):
    text = all_text(trade, visible(trade))
    assert re.search(r"[Ww]eek \d", text) and not re.search(r"[Pp]eriods? \d|\bW\d", text)
    for sheet in trade.sheets:
        for table in (each for each in sheet.blocks if isinstance(each, Table) and "Period" in each.headers):
            assert table.formats[table.headers.index("Period")] == '"Week "0'
            assert sheet.is_hidden or not sheet.widths[table.headers.index("Week")]


def test_no_label_is_cut_short():
    entries = edited(EXPORT, {"Scenarios": [scenario(LONG, "F1", "Crop", "scale", 0.9)]}, F1={"Name": LONG})
    report = build_report(analysed("solve", entries))
    assert LONG in all_text(report, ["Calendar"]) and LONG in words(report, "Summary")
    assert "…" not in all_text(report, visible(report))


def test_customers_get_no_work_list():
    assert set(work_files(analysed("solve", FRUIT_CHAIN))) == {"S1", "P1", "X1"}
