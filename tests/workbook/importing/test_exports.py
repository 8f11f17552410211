"""However a system saves its export, it gives the rows of a clean file or a message that names the cause."""

from datetime import date, datetime
from functools import cache
from io import BytesIO

import openpyxl
import pytest
from entries import edited
from importing import INTAKE, PICKS, SEASON, SHIPMENTS, STOCK, export

from citrus_excel import InputError
from citrus_excel.workbook import limits
from citrus_excel.workbook.cells.entries_book import EntriesBook
from citrus_excel.workbook.cells.grid import LoadedOnce
from citrus_excel.workbook.importing import exports
from citrus_excel.workbook.importing.planning import plan_import

HEAD = "Date;Farm;Variety;Net weight (kg)\n"
ARABIC = "تقرير التوريد\nالتاريخ;المزرعة;الصنف;الوزن الصافي (كجم)\n05/01/2027;S1;Navel;1200\n"
ARABIC += "13/01/2027;مزرعة النيل;Valencia;250,5\nالإجمالي;;;1450,5\n"


@cache
def _book():
    return LoadedOnce(EntriesBook(SEASON))


@pytest.fixture
def plan(tmp_path):
    def plan(content, name="export.csv", book=None):
        return plan_import(book or _book(), [export(tmp_path, content, name)], lambda _: [])

    return plan


def rows(planned, *columns):
    assert not planned.is_held_up, planned.questions
    (lines,) = planned.files
    return [tuple(map(each.get, columns or ("Date", "Site", "Variety", "Quantity"))) for each in lines.values.values()]


def table(header, first, second, days=("2027-01-05", "2027-01-13")):
    return f"Date;Farm;Variety;{header}\n{days[0]};S1;Navel;{first}\n{days[1]};S2;Valencia;{second}\n"


def dated(*days):
    return table("kg", 1200, 250.5, days)


def xlsx(**sheets):
    book, file = openpyxl.Workbook(), BytesIO()
    book.remove(book.active)
    for name, lines in sheets.items():
        sheet = book.create_sheet(name)
        for line in lines:
            sheet.append(line)
    book.save(file)
    return file.getvalue()


WEIGHED = [
    ["Intake"],
    [],
    ["Date", "Grower", "Variety", "Tonnes"],
    [datetime(2027, 1, 5, 14, 30), "S1", "Navel", 1.2],
    [46400, "S2", "Valencia", 0.2505],
    ["Total", None, None, 1.4505],
]
SAME = {
    "clean": INTAKE,
    "title and total": "Nile Citrus, Ltd\nIntake, week 2\n\n" + INTAKE + "Grand total,,,,1450.5\n",
    "total with no label": INTAKE + ",,,,1450.5\n",
    "subtotals and a repeated header": INTAKE.replace("A2", f"S1 total,,,,1200\n{INTAKE.splitlines()[0]}\nA2"),
    "tabs": INTAKE.replace(",", "\t"),
    "bars": INTAKE.replace(",", "|"),
    "sep line": "sep=;\n" + INTAKE.replace(",", ";"),
    "old Mac": INTAKE.replace("\n", "\r"),
    "quoted": "\r\n".join(",".join(f'"{cell}"' for cell in line.split(",")) for line in INTAKE.splitlines()),
    "spare separator": INTAKE.replace("1200", "1200,").replace("250.5", "250.5,"),
    "UTF-16": INTAKE.encode("utf-16"),
    "UTF-16 with no mark": INTAKE.encode("utf-16-be"),
    "Arabic": ARABIC,
    "Arabic in UTF-16": ARABIC.encode("utf-16"),
    "Windows-1256": ARABIC.encode("cp1256"),
    "Windows-1252": ("Société Générale\n" + INTAKE).encode("cp1252"),
    "Arabic digits": table("الكمية بالطن", "١٫٢", "٠٫٢٥٠٥", ("٠٥/٠١/٢٠٢٧", "١٣/٠١/٢٠٢٧")),
    "decimal comma": table("Net kg", "1.200", "250,5"),
    "thousands comma": table("NetKg", "1,200", "250.5"),
    "thousands space": table("WEIGHT_KG", "1\u00a0200,0", "250,5"),
    "tonnes": table("Net weight (t)", "1,200", "0,2505"),
    "cartons by variety": table("Cartons", 80, "25,05"),
    "unit in the cell": table("Weight", "1.2 t", "250.5 kg"),
    "unit column": table("Qty;UOM", "1.2;MT", "250.5;KG"),
    "unit row": table("Quantity\n;;;t", 1.2, 0.2505),
    "unit in the title": "All weights in tonnes\n" + table("Quantity", 1.2, 0.2505),
    "our own header": table("Quantity", 1200, 250.5),
    "no unit, but too much for tonnes": table("Net weight", 1200, 250.5),
    "gross and tare": table("Gross (kg);Tare (kg);Net (kg)", "5200;4000;1200", "1250.5;1000;250.5"),
    "weight beside a count": table("Cartons;Net weight", "70;1200", "20;250.5"),
    "day first": dated("5/1/2027", "13/1/2027"),
    "month first": dated("1/5/2027 2:30 PM", "1/13/2027 9:00 AM"),
    "short year": dated("05-01-27", "13-01-27"),
    "month's name": dated("05-Jan-27", "January 13, 2027"),
    "Arabic month": dated("5 يناير 2027", "13 يناير 2027"),
    "compact": dated("20270105", "20270113"),
    "with a time": dated("2027-01-05T23:10:00+02:00", "2027/01/13 08:00"),
    "xlsx": xlsx(Intake=WEIGHED),
    "xlsx with a summary": xlsx(Summary=[["Farm", "Loads", "Tonnes"], ["S1", 1, 1.2]], Lines=WEIGHED),
}


@pytest.mark.parametrize("name", SAME)
def test_an_export_gives_the_rows_of_a_clean_file(plan, name):
    planned = plan(SAME[name])
    assert rows(planned) == [(*row[:3], pytest.approx(row[3])) for row in PICKS]
    assert (planned.files[0].left_out, planned.questions) == ({}, [])


def test_a_footnote_gives_the_unit_too(plan):
    assert rows(plan(table("Quantity", 1.2, 2) + "Weights in tonnes\n"), "Quantity") == [(1200,), (2000,)]


@pytest.mark.parametrize(
    ("content", "weights"),
    [
        (table("kg", "1.234", "250") + "Total;;;1.484\n", [1234, 250]),
        (table("kg", "1.234", "250") + "Total;;;251.234\n", [1.234, 250]),
        (table("kg", '"1,234"', "250").replace(";", ","), [1234, 250]),
        (table("t", "1.234", "2").replace(";", ","), [1234, 2000]),
        (table("lbs", 1000, 10), [453.59237, 4.5359237]),
    ],
)
def test_the_rest_of_the_file_may_settle_a_number(plan, content, weights):
    assert [weight for (weight,) in rows(plan(content), "Quantity")] == pytest.approx(weights)


@pytest.mark.parametrize(
    ("days", "first"),
    [(("05/01/2027", "11/01/2027"), date(2027, 1, 5)), (("03.02.2027", "04.02.2027"), date(2027, 2, 3))],
)
def test_the_plans_dates_or_dots_may_settle_the_order_of_day_and_month(plan, days, first):
    assert rows(plan(dated(*days)), "Date")[0] == (first,)


@pytest.mark.parametrize(
    ("content", "question"),
    [
        (table("kg", "1.234", "250"), 'The mark in "1.234"'),
        (table("t", "1,234", "2,500"), 'The mark in "1,234"'),
        (table("kg", "1,234", "2.5") + "2027-01-14;S1;Navel;2,5\n", 'The mark in "1,234"'),
        (dated("03/02/2027", "04/02/2027"), 'Which date is "03/02/2027"'),
        (table("Net weight", 1.2, 0.25), 'Which unit of weight is "Net weight"'),
        (table("Qty", 80, 25), 'Which unit of weight is "Qty"'),
        (table("Quantity (bins)", 3, 1), "Which unit of weight"),
        (table("Gross weight (kg)", 5200, 1250), "has no column for Quantity"),
    ],
)
def test_what_cannot_be_told_is_asked_and_never_guessed(plan, content, question):
    planned = plan(content)
    assert (planned.is_held_up, planned.edits) == (True, [])
    assert question in planned.questions[0][1]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("<html><table></table></html>", "neither CSV nor xlsx"),
        (INTAKE.encode("utf-16")[:-1], "is damaged"),
        (xlsx(Intake=WEIGHED)[:900], "export.csv"),
        (INTAKE.split("\n", 1)[1], "has no header row"),
        (INTAKE.replace("A2", '"A2'), "line 3: a quotation mark"),
        (dated("01/14/2027", "13/01/2027"), "mixes the order of day and month: see lines 2 and 3"),
        (table("Weight (kg);Weight (kg)", "1;2", "3;4"), "two columns like"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "bytes",
)
def test_a_file_that_cannot_be_read_is_refused_with_the_cause(plan, content, cause):
    with pytest.raises(InputError, match=cause):
        plan(content)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("A3,2027-01-14,S9,Navel,5", 'no site "S9"'),
        ("A3,2027-01-14,Total Farms,Navel,5", 'no site "Total Farms"'),
        ("A3,2027-01-14,S1,Lemon,5", 'no product "Lemon"'),
        ("A3,2027-01-14,P1,Navel,5", "only a farm has crops"),
        ("A3,2027-02-30,S1,Navel,5", "cannot be read as Date"),
        ("A3,2028-01-14,S1,Navel,5", "Periods"),
        ("A3,2027-01-14,S1,Navel,n/a", "no Quantity"),
        ("A3,2027-01-14,S1,Navel,-5", "below 0"),
        ("A3,2027-01-14,S1,Navel,300,5", "more cells than headers"),
    ],
)
def test_a_line_that_cannot_be_placed_is_left_out_and_the_others_go_in(plan, line, cause):
    planned = plan(f"{INTAKE}\n{line}\n")
    assert rows(planned) == PICKS
    assert cause in planned.files[0].left_out[5]


def test_unquoted_decimal_commas_do_not_hide_in_a_blank_column(plan):
    planned = plan("Date,Farm,Variety,kg,Driver\n2027-01-05,S1,Navel,300,5,\n2027-01-06,S1,Navel,250,5,\n")
    assert planned.is_held_up and list(planned.files[0].left_out) == [2, 3]


@pytest.mark.parametrize(
    ("name", "content", "sheet"),
    [
        ("a.csv", SHIPMENTS, "Shipped"),
        ("a.csv", STOCK, "On hand"),
        ("a.csv", "Count date,Store,Product,kg\n01/02/2027,P1,Navel,40\n", "On hand"),
        ("a.csv", "Site,Product,Quantity\nP1,Navel,40\n", "On hand"),
        ("a.csv", "Date,Site,Product,Quantity\n2027-01-18,P1,Navel,40\n", "On hand"),
        ("a.csv", "Date,Site,Product,Quantity\n2027-01-13,S1,Navel,40\n", "Picked"),
        ("stock_w3.csv", "Date,Site,Product,Quantity\n2027-01-18,S1,Navel,40\n", "On hand"),
        ("a.csv", "Date,Farm,Packhouse,Variety,kg\n2027-01-13,S1,P1,Navel,40\n", "Picked"),
        ("a.csv", "التاريخ,من,إلى,الصنف,الكمية (طن)\n2027-01-13,P1,Q1,Navel,1\n", "Shipped"),
        ("a.csv", "المخزن,الصنف,الرصيد (كجم)\nP1,Navel,40\n", "On hand"),
    ],
)
def test_the_headers_the_sites_or_the_name_tell_the_sheet(plan, name, content, sheet):
    assert [lines.layout.sheet.name for lines in plan(content, name).files] == [sheet]


def test_a_price_is_turned_into_one_per_kg_or_left_out_until_its_unit_is_known(plan):
    content = "Date,From,To,Product,Cartons,Price (USD/carton)\n2027-01-06,P1,Q1,Valencia,9,12\n"
    assert rows(plan(content), "Quantity", "Price", "Currency") == [(90, 1.2, "USD")]
    planned = plan(content.replace(" (USD/carton)", ""))
    assert rows(planned, "Quantity", "Price") == [(90, None)]
    assert "per kg, t or carton?" in planned.questions[0][1]


def test_dates_of_picking_become_ages_and_only_the_latest_count_is_read(plan):
    content = "Count date,Store,Product,kg,Pick date\n2027-01-11,P1,Navel,99,2027-01-05\n"
    assert rows(plan(content + "2027-01-18,P1,Navel,40,2027-01-05\n"), "Quantity", "Age") == [(40, 13)]


@pytest.mark.parametrize("version", [1, 2])
def test_an_earlier_format_is_to_be_upgraded(plan, version):
    with pytest.raises(InputError, match="Upgrade it"):
        plan(INTAKE, book=EntriesBook(edited(SEASON, Settings={"Format version": version})))


def test_dates_need_a_start_date(plan):
    with pytest.raises(InputError, match="no Start date"):
        plan(INTAKE, book=EntriesBook(edited(SEASON, Settings={"Start date": None})))


def test_a_file_past_the_limit_is_refused_before_it_is_parsed(plan, monkeypatch):
    monkeypatch.delattr(exports, "_separator")
    with pytest.raises(InputError, match=f"limit of {limits.MAX_EXPORT_LINES:,} lines"):
        plan(HEAD + "2027-01-05;S1;Navel;1\n" * limits.MAX_EXPORT_LINES)
    monkeypatch.setattr(limits, "MAX_EXPORT_BYTES", 50)
    with pytest.raises(InputError, match="over the limit"):
        plan(INTAKE)
