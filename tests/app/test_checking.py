"""What Check says of a workbook at each stage of filling it in."""

import json
from datetime import datetime

import pytest
from entries import edited
from small_seasons import DATED

from citrus_excel.app.cli.commands import main
from citrus_excel.app.commands.check import check_book
from citrus_excel.app.jobs import new_workbook
from citrus_excel.app.window import tasks
from citrus_excel.chain import schema
from citrus_excel.report.kit.document import Chart, Table
from citrus_excel.report.readiness.json_keys import readiness_json
from citrus_excel.report.readiness.sheet import readiness_sheet
from citrus_excel.report.readiness.words import readiness_lines
from citrus_excel.workbook.cells.entries_book import EntriesBook
from citrus_excel.workbook.file.book import open_book
from citrus_excel.workbook.template.book import workbook_bytes
from citrus_excel.workbook.template.choice import SEASON


def saved(entries, folder):
    (path := folder / "book.xlsx").write_bytes(workbook_bytes(entries, template=SEASON))
    return path


def check_file(path):
    with open_book(path) as book:
        return check_book(book)


def lacks(readiness):
    return [(each.place.sheet, each.place.cell, each.message.partition(".")[0]) for each in readiness.missing]


def test_a_blank_season_says_where_to_begin(tmp_path):
    found = check_file(new_workbook(tmp_path / "blank.xlsx", blank="season"))
    assert found.study is None
    assert lacks(found)[0][::2] == ("Settings", "no Start date")
    assert lacks(found)[1:] == [
        ("Suppliers", "A2", "no farm"),
        ("Packhouses", "A2", "no packhouse"),
        ("Regional retailers", "A2", "no customer"),
        ("Crops", "A2", "no crop"),
        ("Orders", "A2", "no order"),
    ]
    assert not any(each.rows for each in found.filled if each.sheet != "Settings")


def test_the_papers_blank_asks_for_nothing_of_a_season(tmp_path):
    found = check_file(new_workbook(tmp_path / "blank.xlsx"))
    assert [what for *_, what in lacks(found)] == ["no farm", "no packhouse", "no customer"]


def test_a_half_filled_season_names_the_next_cells(tmp_path):
    entries = DATED | {
        "Settings": schema.settings_rows({"Periods": 8}),
        "Suppliers": [{"Site": "S1", "Place": "Damanhur"}],
        "Packhouses": [{"Site": "P1", "Place": "Tanta"}],
        "Regional retailers": [{"Site": "Rotterdam"}, {"Site": "Jeddah", "Place": "Jeddah"}],
        "Outlets": [],
        "Lanes": [],
        "Orders": [{"Site": "Rotterdam", "Product": "Navel", "Quantity": 500}],
    }
    found = check_file(saved(entries, tmp_path))
    assert [(sheet, cell[1:], what) for sheet, cell, what in lacks(found) if sheet != "Settings"] == [
        ("Regional retailers", "2", "no Place for Rotterdam"),
        ("Orders", "3", "no order from Jeddah"),
        ("Orders", "2", "no price for what is sold to Rotterdam, so it earns nothing"),
        ("Lanes", "2", "no lane to Rotterdam and Jeddah"),
        ("Suppliers", "2", "no farm has a cost, so fruit counts as free"),
        ("Packhouses", "2", "no Capacity for P1, so it counts as unlimited"),
    ]
    lines = "\n".join(readiness_lines(found))
    assert "no freight cost for S1 > P1" in lines
    assert 'S1: "Damanhur" is' in lines


def test_a_whole_workbook_lacks_nothing_and_names_its_short_weeks(tmp_path, capsys):
    assert main(["check", str(saved(DATED, tmp_path))]) == 0
    out = capsys.readouterr().out
    assert "Still to type" not in out
    assert "exceed what could be there in weeks 1 and 2 (from 7 Dec 2026), by 1,000 kg." in out


def test_errors_do_not_hide_the_rest(tmp_path, capsys):
    path = saved(edited(DATED, Packhouses={"Capacity": "lots"}), tmp_path)
    assert main(["check", str(path), "--json", "-"]) == 2
    shown = capsys.readouterr()
    content = json.loads(shown.out)
    assert [each["level"] for each in content["problems"]] == ["error"]
    assert content["readiness"]["filled"]["Crops"] == 1
    first = content["readiness"]["periods"][0]
    assert (first["date"], first["crop"], first["packable"], first["packing_capacity"]) == (
        "2026-12-07",
        2250,
        1800,
        None,
    )
    assert "leave out the cells and rows that are in error" in shown.err
    message = tasks.run_command("check", path)
    assert (message.tone, message.headline) == ("error", "1 error")
    assert any(line.startswith("Rows filled in: Suppliers 1, Packhouses 1") for line in message.readiness)


def test_the_window_does_not_call_a_workbook_ready_that_must_fall_short(tmp_path):
    message = tasks.run_command("check", saved(edited(DATED, Orders={"Demand rule": "must meet"}), tmp_path))
    assert (message.tone, message.headline) == ("warning", "No errors, but not ready for a full plan")
    assert message.readiness[1] == "Of that, 1,000 kg must be met, so no plan can meet all demand."


_RICH = edited(
    DATED,
    {
        "Processors": [{"Site": "C1", "Capacity": 900}],
        "Lanes": [{"From": "P1", "To": "C1", "Distance": 5}, {"From": "C1", "To": "Rotterdam", "Distance": 5}],
        "Outlets": [{"Site": "B1", "Kind": "byproduct market"}],
        "Orders": [{"Site": "Rotterdam", "Product": "juice", "Total": 900, "Price": 40}],
        "Investments": [{"Investment": "Line", "Site": "P1", "Parameter": "Capacity", "Adds": 50}],
        "On hand": [{"Site": "P1", "Product": "Navel", "Quantity": 50, "Arrives as": "delivery"}],
    },
)


@pytest.mark.parametrize("sheet", [each for each in schema.SHEETS if each.name in _RICH], ids=lambda each: each.name)
def test_no_bad_cell_stops_it(sheet):
    if sheet is schema.SETTINGS:
        spoilt = [edited(_RICH, Settings={each.name: "?"}) for each in schema.SETTING_ROWS]
    else:
        spoilt = [edited(_RICH, **{sheet.name: {each.name: "?"}}) for each in sheet.columns]
    for entries in spoilt:
        found = check_book(EntriesBook(entries))
        assert "nan" not in " ".join(readiness_lines(found)).split()
        json.dumps(readiness_json(found), allow_nan=False)
        readiness_sheet(found, datetime(2026, 1, 1))


def test_the_papers_chain_takes_a_few_lines(tmp_path):
    found = check_file(new_workbook(tmp_path / "paper.xlsx", "egypt-citrus"))
    assert not found.missing
    assert len(readiness_lines(found)) <= 7
    assert readiness_lines(found)[-1].startswith("Crop and capacity cover each period's orders.")


def test_the_sheet_charts_crop_capacity_and_orders(tmp_path):
    blocks = readiness_sheet(check_file(saved(DATED, tmp_path)), datetime(2026, 1, 1)).blocks
    (chart,), table = (
        [each for each in blocks if isinstance(each, Chart)],
        next(b for b in blocks if isinstance(b, Table)),
    )
    drawn = table.headers[: chart.source.last_column + 1]
    assert drawn == ["Period", "Packable (kg)", "Packing capacity (kg)", "To ship (kg)"]
    assert [table.cells(each)[0] for each in drawn] == ["1 (7 Dec)", 1800, 5000, 500]
