"""Inputs and results as DataFrames, and the manual's Python."""

import re
from contextlib import chdir
from pathlib import Path

import pandas as pd
import pytest
from entries import read_entries
from random_trade import random_full_trade
from small_seasons import ORCHARD

import citrus_excel
from citrus_excel.app.cli.commands import main
from citrus_excel.workbook.examples import EXAMPLES

MANUAL = Path(__file__).parents[2] / "docs" / "python.md"


def test_the_manuals_examples_do_what_they_say(tmp_path):
    text, names = MANUAL.read_text("utf-8"), {}
    with chdir(tmp_path):
        assert main(re.search("citrus-excel (new .*)", text)[1].split()) == 0
        for example in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
            exec(example, names)
    profit = names["results"].base.profit
    assert names["dearer"].base.profit > 1.1 * profit
    assert {"From", "To", "Period"} <= set(names["flows"].columns)
    assert sum(each.value() for each in names["picks"]) == pytest.approx(60_000, rel=0.2)
    assert 0.5 * profit < names["problem"].objective.value() < profit


@pytest.mark.parametrize("entries", [*(each.entries for each in EXAMPLES.values()), lambda: random_full_trade(3)])
def test_tables_load_as_the_same_study(entries):
    study = read_entries(entries())
    again = citrus_excel.load(study.tables())
    assert (again.network, again.scenarios, again.fingerprint) == (study.network, study.scenarios, study.fingerprint)


def test_tables_of_ones_own_are_read_with_dates_an_index_and_blanks():
    tables = {name: pd.DataFrame(rows) for name, rows in ORCHARD.items()}
    tables["Settings"].loc[len(tables["Settings"])] = ["Start date", pd.Timestamp("2026-11-02")]
    tables["Suppliers"] = tables["Suppliers"].set_index("Site")
    tables["Orders"] = tables["Orders"].assign(**{"From period": pd.Timestamp("2026-11-09"), "Total": pd.NA})
    results = citrus_excel.solve(citrus_excel.load(tables))
    assert results.base.profit == pytest.approx(1800)
    assert results.tables()["Picking by period"].filter(like="(kg)").sum().iloc[0] == pytest.approx(200)


def test_a_bad_table_gets_the_workbooks_checks():
    tables = read_entries(ORCHARD).tables()
    tables["Orders"].loc[0, "Price"] = -1
    with pytest.raises(citrus_excel.InputError, match=r"Orders![A-Z]2: Price"):
        citrus_excel.load(tables)
    with pytest.raises(citrus_excel.InputError, match="must be a pandas DataFrame"):
        citrus_excel.load({"Orders": []})


def test_the_pulp_problem_has_the_plans_profit_as_its_optimum():
    import pulp

    problem = citrus_excel.to_pulp(read_entries(ORCHARD))
    problem.solve(pulp.HiGHS(msg=False))
    assert (problem.sense, problem.objective.value()) == (pulp.LpMaximize, pytest.approx(2700))
