"""What is made of an Arabic workbook's plan, from the command line and from the ribbon."""

import re

import openpyxl
import pytest
from arabic import type_under, written
from desks import PLAN
from entries import edited, scenario
from libreoffice.fixtures import chosen, office, user  # noqa: F401
from small_seasons import ORCHARD

import citrus_excel
from citrus_excel.app.cli.commands import main
from citrus_excel.report.front.index import FRONT_SHEETS
from citrus_excel.workbook.examples import EXAMPLES

# ruff: noqa: F811
SEASON = edited(
    ORCHARD, {"Scenarios": [scenario("Dearer", "Q1", "Price", "set", 12)]}, Settings={"Start date": "2026-11-02"}
)


def run(*arguments):
    return main(list(map(str, arguments)))


def solved(folder, language="ar"):
    assert run("solve", written(folder / f"{language}.xlsx", SEASON, language)) == 0
    return folder / f"{language}-results.xlsx"


def test_results_keep_their_arabic_inputs_and_are_replaced_by_the_next(tmp_path):
    results = solved(tmp_path)
    assert run("solve", tmp_path / "ar.xlsx") == 0
    assert len(list(tmp_path.iterdir())) == 2
    book = openpyxl.load_workbook(results, data_only=True)
    assert "المحاصيل" in book.sheetnames and "Crops" not in book.sheetnames
    work = book["Week's work"]
    assert work.sheet_view.rightToLeft and not book["Flows"].sheet_view.rightToLeft
    assert (work["B4"].value, work["A7"].value) == ("الأسبوع 1 · 2 نوفمبر 2026", "المهمة")


@pytest.mark.parametrize(
    "entries",
    [SEASON, edited(SEASON, Q1={"Demand rule": "must meet"}, S1={"Harvest": 250}), EXAMPLES["mid-season"].entries()],
)
def test_the_front_sheets_have_no_english_but_names(tmp_path, entries):
    main(["solve", str(written(tmp_path / "ar.xlsx", entries))])
    book = openpyxl.load_workbook(tmp_path / "ar-results.xlsx", data_only=True)
    typed = (str(cell) for rows in entries.values() for row in rows for cell in row.values())
    names = {each for text in (*typed, *book.sheetnames, "Keep as budget") for each in re.findall("[A-Za-z]{3,}", text)}
    for sheet in (book[name] for name in FRONT_SHEETS if name in book.sheetnames):
        shown = " ".join(str(cell) for row in list(sheet.values)[2:] for cell in row if cell)
        assert sheet.sheet_view.rightToLeft
        assert set(re.findall("[A-Za-z]{3,}", shown)) - names <= {"EGP"}, sheet.title


def test_the_two_languages_compare_as_the_same_run(tmp_path, capsys):
    arabic, english = solved(tmp_path), solved(tmp_path, "en")
    capsys.readouterr()
    assert run("compare", arabic, english) == 0
    said = capsys.readouterr().out
    assert "The inputs are the same." in said and "send and sell the same amounts" in said


def test_the_rest_of_the_season_stays_in_arabic(tmp_path):
    for language in ("ar", "en"):
        assert run("replan", solved(tmp_path, language), "--from", 2) == 0
    arabic, english = (citrus_excel.load(tmp_path / f"{language}-rest.xlsx") for language in ("ar", "en"))
    assert (arabic.language, arabic.network) == ("ar", english.network)
    assert arabic.network.season.on_hand


@pytest.mark.parametrize(
    ("language", "flags", "is_arabic"),
    [("ar", (), True), ("en", ("--language", "ar"), True), ("ar", ("--language", "en"), False)],
)
def test_a_sites_work_is_in_the_workbooks_language_unless_told(tmp_path, language, flags, is_arabic):
    assert run("work", solved(tmp_path, language), tmp_path / "work", "--week", 1, *flags) == 0
    sheet = openpyxl.load_workbook(tmp_path / "work" / "S1.xlsx").active
    lines = [(row[0], row[2], row[3]) for row in sheet.values if row[1] == "Navel"]
    pick, load, to = ("قطف", "تحميل", "إلى P1") if is_arabic else ("Pick", "Load", "to P1")
    assert lines == [(pick, 300, None), (load, 300, to)]
    assert bool(sheet.sheet_view.rightToLeft) == is_arabic


def test_an_open_arabic_workbook_is_solved_and_its_weeks_work_follows_the_lists(user):
    user.open_file(written(user.folder / "Plan.xlsx", SEASON))
    user.book._reformatted.add("الإعدادات")
    assert user.press("solve") == []
    assert [user.sheet(tab).TableLayout for tab in ("Week's work", "Summary", "Findings")] == [1, 1, 0]
    user.cell("Week's work", "B5").String = "S1"
    user.document.calculateAll()
    assert [row[0] for row in user.rows("Week's work")[7:9]] == ["قطف", "تحميل"]
    assert user.press("check")[0].startswith("لا أخطاء")


def test_the_ribbon_starts_an_arabic_season_whose_lists_follow_what_is_typed(user):
    user.press("new-season-in-ar")
    user.cell("محطات التعبئة", "A2").String = "محطة بدر"
    user.document.calculateAll()
    lists = user.rows("Lists")
    assert lists[1][:2] == ["محطة بدر", "محطات التعبئة"]
    assert ["محطات التعبئة", "سعة التخزين"] in [row[8:10] for row in lists]
    assert ["خطوط النقل", "خطوط النقل"] in [row[:2] for row in lists]


def test_refresh_forms_and_merge_in_an_open_arabic_workbook(user, chosen):
    user.open_file(written(user.folder / "Plan.xlsx", PLAN))
    user.press("refresh")
    offered = [row for row in user.rows("خطوط النقل") if row[:2] == ["S2", "P1"]]
    assert "مغلق" in offered[0] and offered[0][-1].startswith("للاستخدام")
    user.press("forms-in-en")
    chosen.append(user.folder / "Plan forms" / "P1.xlsx")
    type_under(chosen[0], "Packhouses", 2, {"Status": "open"})
    assert user.press("merge")[0].startswith("Made 1 change.")
    assert user.under("محطات التعبئة", "الحالة").String == "مفتوح"
