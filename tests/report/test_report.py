from dataclasses import replace
from datetime import datetime
from io import BytesIO
from itertools import combinations

import openpyxl
import pytest
from entries import read_entries
from reports import blocks, rows, words

import citrus_excel
from citrus_excel import load, solve
from citrus_excel.analyses.presenting import build_report
from citrus_excel.app.saving import report_bytes
from citrus_excel.chain.plans.accounts import Item
from citrus_excel.chain.plans.plan import Run, Status
from citrus_excel.chain.schema import SHEETS
from citrus_excel.chain.text.words import percent
from citrus_excel.report.kit import layout
from citrus_excel.report.kit.document import Chart, Picture, Table, Text, make_stamp, parse_stamp
from citrus_excel.report.kit.facts import Facts
from citrus_excel.report.pictures.canvas import as_drawn, fit, text_width
from citrus_excel.report.pictures.diagram import choose_nodes, choose_ports, make_diagram


def chain(farm="S", scenario="Half", demand=300, price=10, currency="USD"):
    """A farm sends 600 kg a period to a press, whose 300 kg of juice go through a port to one shop."""
    lanes = [(farm, "C", None), (farm, "L", None), ("C", "Y", None), ("Y", "Q", "Suez")]
    change = {"Target": "C", "Parameter": "Capacity", "Change": "scale"}
    return {
        "Settings": [{"Setting": "Periods", "Value": 2}, {"Setting": "Currency", "Value": currency}],
        "Suppliers": [{"Site": farm, "Harvest": 1000, "Waste": 0.1, "Price to processor": 2, "Variable cost": 50}],
        "Processors": [{"Site": "C", "Capacity": 800, "Juice price": 6, "Byproduct price": 1}],
        "Juice distributors": [{"Site": "Y", "Price to regional retailer": 7}],
        "Regional retailers": [{"Site": "Q", "Juice demand": demand, "Juice price": price}],
        "Outlets": [{"Site": "L", "Kind": "landfill"}, {"Site": "B", "Kind": "byproduct market"}],
        "Lanes": [{"From": a, "To": b, "Via": via, "Distance": 10, "Freight rate": 0.1} for a, b, via in lanes],
        "Scenarios": [
            {"Scenario": scenario, "Strategy": "None", **change, "Value": 0.5},
            {"Scenario": "Dear", "Target": farm, "Parameter": "Variable cost", "Change": "add", "Value": 390}
            | {"From period": 2, "To period": 2},
        ],
    }


def solved(entries):
    return solve(read_entries(entries, "chain"), solver="highs")


@pytest.fixture(scope="module")
def results():
    return solved(chain())


@pytest.fixture(scope="module")
def report(results):
    return build_report(results)


def headlines(report):
    cells = {(text.row, text.column): text.lines[0] for text in blocks(report, Text, "Summary")}
    return {label: cells[4, column] for (row, column), label in cells.items() if row == 3}


def workbook(results):
    return openpyxl.load_workbook(BytesIO(report_bytes(build_report(results), results.study.entries)))


def test_summary_gives_the_headline_figures_and_findings(report):
    expected = {"Status": "optimal", "Profit": 3900, "Fill rate": 1, "Sales": 6600, "Landfilled": 200}
    expected |= {"Sold": 600, "Lowest resilience": 0}
    assert headlines(report) == pytest.approx(expected)
    summary = words(report, "Findings")
    assert "The plan earns 3,900 USD over 2 periods, and sells 600 kg of juice to customers." in summary
    assert "Demand cannot be met in 1 of 2 scenarios: Half." in summary
    assert "Solver: HiGHS" in summary


def test_flows_carry_their_port_and_freight(report):
    assert rows(report, "Flows", "From", "To", "Via", "Product", "Amount (kg)", "Freight", scenario="Base")[:5] == [
        ("S", "C", None, "fruit", 600, 600),
        ("S", "L", None, "waste", 100, 100),
        ("C", "Y", None, "juice", 300, 300),
        ("C", "B", None, "peel", 300, 0),
        ("Y", "Q", "Suez", "juice", 300, 300),
    ]


def test_production_shows_utilisation_only_against_a_limit(report):
    assert rows(report, "Production", "Site", "Amount (kg)", "Capacity (kg)", "Utilisation", "Juice (kg)")[:3] == [
        ("S", 600, 1000, 0.6, None),
        ("C", 600, 800, 0.75, 300),
        ("Y", 300, "unlimited", None, None),
    ]


def test_waste_and_side_sales_are_listed_by_site(report):
    columns = "Site", "Fruit handled (kg)", "Waste landfilled (kg)", "Peel sold (kg)"
    assert rows(report, "WasteAndSideSales", *columns)[:2] == [("S", 1000, 100, 0), ("C", 600, 0, 300)]


def test_stock_is_listed_against_its_store():
    entries = chain()
    entries["Juice distributors"][0] |= {"Opening stock": 400, "Storage capacity": 400, "Status": "closed"}
    found = rows(build_report(solved(entries)), "Stock", "Period", "Closing stock (kg)", "Share full", scenario="Base")
    assert found == [(1, 400, 1), (2, 400, 1)]


def test_profit_tables_have_every_item_and_add_up(report):
    assert rows(report, "ProfitByEchelon", "Echelon", "Revenue", "Costs", "Profit", scenario="Base") == [
        ("Suppliers", 2400, 300, 2100),
        ("Processors", 4200, 3600, 600),
        ("Juice distributors", 4200, 4200, 0),
        ("Regional retailers", 6000, 4800, 1200),
    ]
    unpaid = Item.CARBON, Item.SEASON, Item.START_UP, Item.INVESTMENT, Item.BUYER_SALES, Item.INTEREST
    items = [str(item) for item in Item if item not in unpaid]
    assert sum(rows(report, "ProfitBySite", *items, scenario="Base")[0]) == 2700


def test_resilience_puts_best_effort_figures_beside_a_ratio_of_zero(report):
    columns = "Status", "Profit", "Ratio", "Fill rate", "Shortfall (kg)", "Best-effort profit", "Best-effort ratio"
    assert rows(report, "Resilience", *columns)[1:] == [
        ("infeasible (best effort)", None, 0, 0.6667, 200, 2500, 0.641),
        ("optimal", 3510, 0.9, 1, 0, None, None),
    ]
    assert rows(report, "Resilience", "What the scenario changes")[1:] == [
        ("C: Capacity × 0.5",),
        ("S: Variable cost + 390 USD/period in period 2",),
    ]
    story = words(report, "Resilience")
    assert "Best-effort profit is 1,400 USD below the base plan's." in story
    assert "port Suez down 200 kg" in story
    assert "The shipments are those of the base plan." in story


def test_shortfalls_say_where_when_and_under_which_rule(report):
    assert rows(report, "Shortfalls", "Plan", "Period", "Site", "Demand rule", "Unmet (kg)") == [
        ("best effort", 1, "Q", "must meet", 100),
        ("best effort", 2, "Q", "must meet", 100),
    ]


def test_sheets_that_do_not_apply_are_left_out(results):
    names = {sheet.name for sheet in build_report(replace(results, outcomes=())).sheets}
    assert "Flows" in names
    assert not names & {"Resilience", "Shortfalls"}


def test_an_infeasible_base_is_labelled_best_effort_and_has_no_ratios():
    report = build_report(solved(chain(demand=500)))
    assert headlines(report)["Fill rate (best effort)"] == pytest.approx(0.8)
    assert "Profit" not in headlines(report)
    assert "Period 1 (best effort)" in words(report, "Network")
    assert set(rows(report, "Flows", "Plan")) == {("best effort",)}
    assert rows(report, "Resilience", "Ratio")[1:] == [("not defined",), ("not defined",)]


@pytest.mark.parametrize("status", [Status.UNKNOWN, Status.INFEASIBLE])
def test_a_run_with_no_plan_shows_its_notes_and_no_numbers(results, status):
    base = Run("Base", results.base.network, status, notes=("No room for the stock.",))
    outcome = replace(results.outcomes[0], base=base, run=replace(base, name="Half", notes=("Nor here.",)))
    empty = replace(results, base=base, outcomes=(outcome,))
    report = build_report(empty)
    assert headlines(report) == {"Status": status}
    assert "No room for the stock." in words(report, "Findings")
    assert "Nor here." in words(report, "Resilience")
    sheets = [workbook(empty)[sheet.name] for sheet in report.sheets[:3]]
    assert [cell for sheet in sheets for row in sheet.values for cell in row if isinstance(cell, int | float)] == []
    assert rows(report, "Flows", "From") == []


def test_a_run_stopped_early_shows_its_gap_and_widens_the_ratio(results):
    base = replace(results.base, status=Status.FEASIBLE, bound=4290.0)
    report = build_report(replace(results, base=base, outcomes=(replace(results.outcomes[1], base=base),)))
    assert "could earn at most 390 USD more (gap 10%)" in words(report, "Findings")
    assert rows(report, "Resilience", "Ratio at least", "Ratio at most")[1] == (0.8182, 0.9)


@pytest.mark.parametrize("name", ["=1+1", "{=1}", "http://x", "<r>&</r>", "مزرعة النور", "007"])
def test_users_text_stays_text(name):
    book = workbook(solved(chain(farm=name, scenario=f"{name} ", currency='d"$')))
    for cell in (book["Flows"]["D7"], book["Resilience"]["A8"]):
        assert (cell.value, cell.data_type, cell.hyperlink) == (name, "s", None)
    assert book["Summary"]["B5"].number_format == '#,##0" d$"'


def test_the_file_opens_on_summary_and_reads_back_as_the_same_study(results, report, tmp_path):
    path = tmp_path / "results.xlsx"
    path.write_bytes(report_bytes(report, results.study.entries))
    book = openpyxl.load_workbook(path)
    assert [sheet.title for sheet in book if sheet.sheet_view.tabSelected] == ["Summary"]
    assert book.sheetnames[: len(report.sheets)] == [sheet.name for sheet in report.sheets]
    assert book["Flows"].tables["CitrusFlows"].ref == "A6:L36"
    stamps = {parse_stamp(book[sheet.name]["A2"].value).fingerprint for sheet in report.sheets}
    assert stamps == {results.study.fingerprint}
    assert solve(load(path), base_only=True, solver="highs").base.profit == pytest.approx(3900)


def test_no_result_sheet_has_the_name_of_an_input_sheet(report):
    inputs = {name.casefold() for sheet in SHEETS for name in (sheet.name, *sheet.aliases)}
    assert not inputs & {sheet.name.casefold() for sheet in report.sheets}


def test_a_stamp_parses_back_and_other_text_does_not():
    stamp = make_stamp(datetime(2026, 3, 4, 5, 6, 7), "ab12")
    assert stamp == f"citrus-excel · computed 2026-03-04 05:06 · inputs ab12 · version {citrus_excel.__version__}"
    assert parse_stamp(stamp.partition(" · version")[0]) == parse_stamp(stamp)
    assert parse_stamp(stamp) == (datetime(2026, 3, 4, 5, 6), "ab12")
    assert [parse_stamp(cell) for cell in (None, 3, "Notes", stamp.replace("03", "13"))] == [None] * 4


def test_rows_past_excels_limit_continue_on_further_sheets(results, report, monkeypatch):
    monkeypatch.setattr(layout, "EXCEL_ROWS", 18)
    split = build_report(results)
    parts = [rows(split, name, "Period", "From", "To") for name in ("Flows", "Flows2", "Flows3")]
    assert [len(part) for part in parts] == [12, 12, 6]
    assert [row for part in parts for row in part] == rows(report, "Flows", "Period", "From", "To")
    assert "Flows (3)" in workbook(results).sheetnames


def test_charts_and_pictures_cover_neither_each_other_nor_a_table(report):
    def extent(block):
        if isinstance(block, Table):
            return block.area
        return block.row, block.column, block.row + (block.height - 1) // 20, block.column + block.width // 215

    for sheet in report.sheets:
        for one, other in combinations(map(extent, blocks(report, Table | Chart | Picture, sheet.name)), 2):
            assert one[2] < other[0] or other[2] < one[0] or one[3] < other[1] or other[3] < one[1], sheet.name


def test_the_network_is_drawn_for_all_periods_and_for_each_through_its_port(results, report):
    assert len(blocks(report, Picture, "Network")) == 3
    tally = Facts(results).base
    diagram = make_diagram(tally, choose_nodes(tally), choose_ports(tally.network), range(2), tally.accounts.loads)
    links = {(link.source.title, link.target.title): kg for link, kg in diagram.links.items()}
    assert links == pytest.approx({("S", "C"): 1200, ("C", "Y"): 600, ("Y", "Suez"): 600, ("Suez", "Q"): 600})


def test_a_large_echelon_is_folded_into_one_box():
    entries = chain()
    entries["Suppliers"] += [{"Site": f"F{number}", "Harvest": 1} for number in range(9)]
    assert [node.title for node in choose_nodes(Facts(solved(entries)).base)] == ["10 suppliers", "C", "Y", "Q"]


def test_arabic_is_joined_and_drawn_from_the_right():
    assert as_drawn("S1 نور") == "S1 \ufead\ufeee\ufee7"


def test_a_long_name_is_wrapped_and_cut_to_its_box():
    lines = fit("Cooperative " * 20, 130, 12, lines=2)
    assert len(lines) == 2
    assert lines[1].endswith("…")
    assert max(text_width(line, 12) for line in lines) <= 130


def test_a_share_in_words_is_never_rounded_to_all_or_nothing():
    shares = [percent(share) for share in (0, 1e-6, 0.5, 0.99999, 1)]
    assert shares == ["0%", "under 0.01%", "50%", "over 99.99%", "100%"]
