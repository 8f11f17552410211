import json
import subprocess
import sys

import openpyxl
import pytest
from entries import edited, scenario
from pytest import approx
from small_chains import FRUIT_CHAIN

import citrus_excel
from citrus_excel.app.cli.commands import main
from citrus_excel.workbook.template.book import workbook_bytes

WITH_SCENARIOS = edited(FRUIT_CHAIN, {"Scenarios": [scenario("Frost", "S1", "Harvest", "set", 60)]})


@pytest.fixture
def book(tmp_path):
    def write(entries=WITH_SCENARIOS):
        path = tmp_path / "my plan.xlsx"
        path.write_bytes(workbook_bytes(entries))
        return path

    return write


def run(*arguments):
    return main([str(argument) for argument in arguments])


def test_solve_writes_results_beside_the_book_and_leaves_the_book_alone(book, capsys):
    path = book()
    before = path.read_bytes()
    assert run("solve", path) == 0
    results = path.with_name("my plan-results.xlsx")
    assert capsys.readouterr().out.splitlines() == [
        "Base: optimal, profit EGP 870, solved by HiGHS",
        "Frost: infeasible, 40 kg short, best effort EGP 482, fill rate 60.0%, resilience 0.000",
        f"Wrote {results}",
    ]
    assert path.read_bytes() == before
    assert openpyxl.load_workbook(results).sheetnames[0] == "Summary"


def test_result_file_can_itself_be_solved(book):
    path = book()
    run("solve", path)
    again = citrus_excel.solve(citrus_excel.load(path.with_name("my plan-results.xlsx")))
    assert [each.accounts.profit for each in again.runs] == approx([870, 482])
    assert again.study.fingerprint == citrus_excel.load(path).fingerprint


def test_json_stands_alone_on_standard_output(book):
    command = [sys.executable, "-m", "citrus_excel", "solve", book(), "--json", "-", "--solver", "auto"]
    base, frost = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["runs"]
    assert (base["name"], base["status"], base["profit"], base["gap"]) == ("Base", "optimal", approx(870), 0)
    assert base["echelon_profit"]["Local retailers"] == approx(980)
    released = {"from": "S1", "to": "P1", "via": None, "product": "fruit", "period": 1, "kg": approx(100)}
    assert released | {"variety": None, "picked": None, "arrives": 1, "size": None, "approvals": []} in base["flows"]
    assert {"site": "P1", "period": 1} in base["open"]
    assert (frost["profit"], frost["resilience"]) == (None, 0)
    assert [frost[key] for key in ("fill_rate", "shortfall_kg", "best_effort_profit")] == approx([0.6, 40, 482])


def test_base_only_leaves_out_the_scenarios(book, tmp_path):
    run("solve", book(), "--base-only", "--gap", "0.5%", "--time-limit", "30", "--json", tmp_path / "out.json")
    assert [each["name"] for each in json.loads((tmp_path / "out.json").read_text())["runs"]] == ["Base"]


def test_infeasible_base_exits_1_and_still_writes_results(book, tmp_path):
    assert run("solve", book(edited(FRUIT_CHAIN, S1={"Harvest": 1})), "--out", tmp_path / "out.xlsx") == 1
    assert (tmp_path / "out.xlsx").exists()


@pytest.mark.parametrize("command", ["check", "solve"])
def test_all_errors_come_together_with_their_cells(book, capsys, command):
    path = book(edited(FRUIT_CHAIN, S1={"Harvest": -5}, P1={"Capacity": "lots"}))
    assert run(command, path, "--json", "-") == 2
    printed = capsys.readouterr()
    errors = [(p["sheet"], p["cell"]) for p in json.loads(printed.out)["problems"] if p["level"] == "error"]
    assert errors == [("Suppliers", "C2"), ("Packhouses", "C2")]
    assert "error: Suppliers!C2: " in printed.err
    assert list(path.parent.iterdir()) == [path]


def test_check_counts_what_it_read(book, capsys):
    assert run("check", book()) == 0
    assert capsys.readouterr().out.endswith("\nNo errors: 6 sites, 1 period, 1 scenario.\n")


@pytest.mark.parametrize("command", [["solve", "--out"], ["solve", "--json"], ["check", "--json"]])
def test_no_option_overwrites_the_book(book, command):
    path = book()
    before = path.read_bytes()
    assert run(command[0], path, command[1], path) == 2
    assert path.read_bytes() == before


def test_missing_folder_exits_3(book, tmp_path, capsys):
    assert run("solve", book(), "--out", tmp_path / "nowhere" / "out.xlsx") == 3
    assert "there is no folder" in capsys.readouterr().err


def test_new_writes_a_workbook_but_never_over_one(tmp_path):
    path = tmp_path / "example.xlsx"
    assert run("new", path, "--example", "organic-juice") == 0
    assert run("new", path, "--periods", "8") == 2
    assert "C1" in citrus_excel.load(path).network.sites


@pytest.mark.parametrize("option", [["--gap", "lots"], ["--gap", "200%"], ["--time-limit", "-1"], ["--solver", "glpk"]])
def test_bad_option_is_a_usage_error(book, option):
    with pytest.raises(SystemExit, match="2"):
        run("solve", book(), *option)


def test_unexpected_failure_gives_one_line_and_a_log(book, capsys, monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr("citrus_excel.model.searching.formulate", lambda *_, **__: 1 / 0)
    assert run("solve", book()) == 3
    (log,) = tmp_path.glob("*.log")
    assert capsys.readouterr().err == f'citrus-excel could not finish: division by zero. The details are in "{log}".\n'
    assert "Traceback" in log.read_text("utf-8")
