"""A broken Arabic workbook is answered in Arabic, at the cells where its English twin is answered in English."""

import json
import re
from datetime import date

import openpyxl
import pytest
from typed_workbook import CLEAN, merge, put, rename, retyped, strike

import citrus_excel
from citrus_excel.app.cli.commands import main
from citrus_excel.app.window import tasks
from citrus_excel.chain.text.language import speaking, word

ORDERS = ["Site", "Product", "Quantity", "Total", "From period", "To period", "Price", "Life left"]
SEASON = {
    "Varieties": [["Variety", "Shelf life"], ["صيفي", 10]],
    "Crops": [["Site", "Variety", "Crop", "From period"], ["S1", "صيفي", 9000, 3]],
}
SCENARIOS = CLEAN["Scenarios"][0]


def scenario(*cells):
    return {"Scenarios": [SCENARIOS, ["حريق", *cells]]}


def order(*cells):
    return SEASON | {"Orders": [ORDERS, ["R1", *cells]]}


BROKEN = {
    "text for a number": put("Suppliers!B2", "كثير"),
    "negative": put("Packhouses!B2", -5),
    "date for a number": put("Packhouses!C2", date(2026, 3, 1), "yyyy-mm-dd"),
    "percentage": put("Packhouses!C2", 0.5, "0%"),
    "error value": put("Suppliers!C2", "#REF!"),
    "outlier": put("Suppliers!C2", 3500),
    "wrong unit": put("Packhouses!B2", "5 كم"),
    "unknown site": put("Lanes!B2", "P9"),
    "impossible lane": put("Lanes!B2", "R1"),
    "no distance": put("Lanes!C2", None),
    "blank end": put("Lanes!A2", None),
    "repeated id": put("Suppliers!A3", "S1"),
    "unknown parameter": put("By period!B2", "مطر"),
    "unknown setting": put("Settings!A3", "مطر"),
    "no periods": put("Settings!B2", None),
    "part of a period": put("Settings!B2", 2.5),
    "struck row": strike("Suppliers!A3"),
    "merged cells": merge("Packhouses!C2:D2"),
    "missing sheet": rename("Processors", "# قديم"),
    "waste with no landfill": {"Suppliers": [["Site", "Harvest", "Waste"], ["S1", 9, 5], ["S2", 9, 5]]},
    "unknown choice": {"Fruit distributors": [["Site", "Status"], ["X1", "ربما"]]},
    "unknown column": {"Fruit distributors": [["Site", "مطر"], ["X1", 3]]},
    "unknown vehicle": {"Lanes": [["From", "To", "Distance", "Vehicles"], ["S1", "P1", 5, "جمل"]]},
    "cut off": {"Lanes": CLEAN["Lanes"][:-1]},
    "unknown target": scenario("مطر", "Capacity", "set", 1),
    "scaling the unlimited": scenario("Lanes", "Capacity", "scale", 2),
    "below zero": scenario("Settings", "Disposal cost", "add", -3),
    "bad factor": scenario("P1", "Capacity", "scale", "نصف"),
    "empty sheet": scenario("Processors", "Capacity", "set", 1),
    "past the end": scenario("P1", "Capacity", "set", 1, 9),
    "date with no start": scenario("P1", "Capacity", "set", 1, date(2026, 11, 2)),
    "unknown variety": SEASON | {"Crops": [["Site", "Variety", "Crop"], ["S1", "بلدي", 5]]},
    "crop of a packhouse": SEASON | {"Crops": [["Site", "Variety", "Crop"], ["P1", "صيفي", 5]]},
    "order before picking": order("صيفي", 5, None, 1, 2, 9),
    "order too fresh": order("صيفي", 5, None, 3, 3, 9, 14),
    "order of juice": order("juice", 5),
    "total beyond quantity": order("fruit", 5, 900, 1, 3, 9),
    "juice in a packhouse": {"On hand": [["Site", "Product", "Quantity"], ["P1", "juice", 5]]},
}


def translate(book):
    with speaking("ar"):
        for sheet in book:
            sheet.title = word(sheet.title)
            for cell in (cell for row in sheet.iter_rows() for cell in row if isinstance(cell.value, str)):
                cell.value = word(cell.value)


def problems_of(path, fault, *more):
    path = retyped(path, *more, **fault) if isinstance(fault, dict) else retyped(path, fault, *more)
    try:
        return citrus_excel.load(path).warnings
    except citrus_excel.InputError as error:
        return error.problems


def english_in(text):
    """Without cell addresses, ids such as S1, the currency and Excel's error values."""
    return re.findall("[A-Za-z]+", re.sub(r"[A-Z]\d+|EGP|#REF!", "", text))


@pytest.mark.parametrize("fault", BROKEN.values(), ids=BROKEN)
def test_problems_are_in_arabic_at_the_same_cells(tmp_path, fault):
    english, arabic = problems_of(tmp_path / "en.xlsx", fault), problems_of(tmp_path / "ar.xlsx", fault, translate)
    assert english and all(english_in(problem.message) for problem in english)
    assert [(each.level, each.place.cell) for each in arabic] == [(each.level, each.place.cell) for each in english]
    assert [str(problem) for problem in arabic if english_in(str(problem))] == []


def test_a_message_names_columns_as_the_workbook_does_and_leaves_the_users_braces(tmp_path):
    (problem,) = problems_of(tmp_path / "ar.xlsx", put("Packhouses!B2", "{site} [Lanes]"), translate)
    assert str(problem) == (
        'محطات التعبئة!B2: في خانة «الطاقة الاستيعابية» "{site} [Lanes]"، وهذا ليس رقمًا. اكتب رقمًا أو «غير محدود».'
    )


def test_check_answers_in_arabic_and_keeps_the_levels_of_its_json(tmp_path, capsys):
    path = retyped(tmp_path / "ar.xlsx", BROKEN["negative"], BROKEN["text for a number"], BROKEN["outlier"], translate)
    assert main(["check", str(path), "--json", "-"]) == 2
    problems = json.loads(capsys.readouterr().out)["problems"]
    assert [(each["level"], english_in(each["message"])) for each in problems] == [("error", [])] * 2 + [
        ("warning", [])
    ]
    message = tasks.run_command("check", path)
    assert message.headline == "خطآن وتحذير واحد"
    assert english_in(" ".join([*message.lines, *message.readiness])) == []


def test_summary_warns_in_arabic(tmp_path):
    path = retyped(tmp_path / "ar.xlsx", BROKEN["outlier"], translate)
    assert main(["solve", str(path), "--out", str(tmp_path / "out.xlsx")]) == 0
    summary = openpyxl.load_workbook(tmp_path / "out.xlsx")["Summary"]
    lines = [cell.value for cell in summary["A"] if isinstance(cell.value, str)]
    assert lines[2].startswith("في المدخلات تحذير واحد")
    (warning,) = [cell for cell in summary["A"] if "المزارع!C2: " in str(cell.value)]
    assert (warning.alignment.readingOrder, summary["A1"].alignment.readingOrder) == (2, 2)
    assert "الربح" in [cell.value for cell in summary[4]]


def test_the_faults_of_a_form_are_in_the_language_of_the_workbook(tmp_path, capsys):
    path = retyped(tmp_path / "ar.xlsx", translate)
    assert main(["forms", str(path), str(tmp_path / "forms")]) == 0
    for file, cell, value in ((tmp_path / "forms" / "S1.xlsx", "C2", 500), (path, "B2", 700)):
        book = openpyxl.load_workbook(file)
        book["المزارع"][cell] = value
        book.save(file)
    assert main(["merge", str(path), str(tmp_path / "forms" / "S1.xlsx"), "--out", str(tmp_path / "out.xlsx")]) == 2
    said = capsys.readouterr().err
    assert "تعارض" in said and english_in(said) == ["error", "xlsx"]
