"""The commands that make something of saved results."""

import json

import openpyxl
import pytest
from entries import edited, scenario
from small_seasons import ORCHARD

import citrus_excel
from citrus_excel.app.cli.commands import main
from citrus_excel.workbook.template.book import workbook_bytes

DEARER = {"Scenarios": [scenario("Dearer", "Q1", "Price", "set", 12)]}


def solved(path, entries):
    path.write_bytes(workbook_bytes(entries))
    assert main(["solve", str(path)]) == 0
    return path.with_name(f"{path.stem}-results.xlsx")


@pytest.fixture
def results(tmp_path):
    return solved(tmp_path / "plan.xlsx", edited(ORCHARD, DEARER, Settings={"Start date": "2026-12-07"}))


def cells(path):
    return [cell for sheet in openpyxl.load_workbook(path) for row in sheet.values for cell in row]


def test_each_site_gets_a_file_with_its_own_work(results, tmp_path):
    assert main(["work", str(results), str(tmp_path / "out"), "--week", "W50"]) == 0
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["P1.xlsx", "S1.xlsx"]
    assert pytest.approx(300) in cells(tmp_path / "out/S1.xlsx")
    assert not any("Q1" in str(cell) for cell in cells(tmp_path / "out/S1.xlsx"))
    assert main(["work", str(results), str(tmp_path / "out")]) == 2


def test_the_workbook_stands_for_its_results_and_no_file_is_replaced(results, tmp_path):
    for _ in range(2):
        assert main(["report", str(tmp_path / "plan.xlsx")]) == 0
    assert "2,700" in (tmp_path / "plan-report (2).html").read_text(encoding="utf-8")
    assert main(["report", str(results), "--out", str(tmp_path / "plan-report.html")]) == 2


def test_two_runs_or_two_files_are_compared(results, tmp_path, capsys):
    other = solved(tmp_path / "other.xlsx", edited(ORCHARD, Orders={"Quantity": 50}))
    capsys.readouterr()
    assert main(["compare", str(results), "--runs", "base", "dearer"]) == 0
    assert "600" in capsys.readouterr().out
    assert main(["compare", str(results), str(other), "--json", "-"]) == 0
    assert "-1350" in json.dumps(json.loads(capsys.readouterr().out, parse_float=lambda text: round(float(text))))
    assert main(["compare", str(results)]) == 2


@pytest.mark.parametrize("week", ["2", "W51", "2026-12-16"])
def test_replan_starts_from_a_period_a_week_or_a_date(results, tmp_path, week):
    assert main(["replan", str(results), "--from", week]) == 0
    rest = citrus_excel.load(tmp_path / "plan-rest.xlsx")
    assert (rest.network.settings.start_date, citrus_excel.solve(rest).base.profit) == (
        "2026-12-14",
        pytest.approx(2000),
    )


@pytest.mark.parametrize(
    ("week", "message"), [("4", "outside the plan"), ("soon", "not a period"), ("1", "from period 2")]
)
def test_a_week_that_is_not_in_the_plan_is_refused(results, week, message, capsys):
    assert main(["replan", str(results), "--from", week]) == 2
    assert message in capsys.readouterr().err


def test_results_of_other_inputs_or_with_a_damaged_plan_are_refused(results, tmp_path, capsys):
    (tmp_path / "plan.xlsx").write_bytes(workbook_bytes(ORCHARD))
    assert main(["report", str(tmp_path / "plan.xlsx")]) == 2
    assert "have changed since it was solved" in capsys.readouterr().err
    book = openpyxl.load_workbook(results)
    book["Plan record"]["A3"] = "Anonsense"
    book.save(results)
    assert main(["report", str(results)]) == 2
    assert "is damaged" in capsys.readouterr().err
