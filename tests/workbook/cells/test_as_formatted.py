"""A number means what its format shows: a week of the year, or one country's dollar."""

from dataclasses import dataclass, replace

import pytest
from entries import edited
from small_seasons import ORCHARD

from citrus_excel.workbook.cells.entries_book import EntriesBook
from citrus_excel.workbook.forms.contents import read_plan
from citrus_excel.workbook.forms.edits import EditedBook, Editor
from citrus_excel.workbook.inputs.reader import read_book

DATED = edited(ORCHARD, Settings={"Periods": 10, "Start date": "2027-02-01"})  # Week 5.
FROM_SIX = edited(DATED, Orders={"From period": 6})
PRICE, FROM_PERIOD = (2, 4), (2, 5)


@dataclass(frozen=True)
class FormattedBook(EntriesBook):
    sheet: str
    formats: dict

    def grid(self, name):
        return replace(super().grid(name), formats=self.formats if name == self.sheet else {})


def read(book):
    return read_book(book, warn_of_missing_sheets=False)


@pytest.mark.parametrize(
    ("code", "period", "is_warned"),
    [
        ('"W"0', 2, False),
        (r"\W00", 2, False),
        ('"Week "0', 2, False),
        ('"2027-W"00', 2, False),
        ('"P"0', 6, False),
        ('"Period "0', 6, False),
        ('"Month "0', 6, True),
        ('"M"0', 6, True),
    ],
)
def test_a_period_shown_as_a_week_is_that_week(code, period, is_warned):
    study = read(FormattedBook(FROM_SIX, "Orders", {FROM_PERIOD: code}))
    assert study.network.season.orders[0].first + 1 == period
    assert [str(each.place) for each in study.warnings] == ["Orders!E2"] * is_warned


def test_without_a_start_date_a_week_is_a_period():
    study = read(FormattedBook(edited(ORCHARD, Orders={"From period": 2}), "Orders", {FROM_PERIOD: '"W"0'}))
    assert (study.network.season.orders[0].first + 1, study.warnings) == (2, ())


def test_a_header_shown_as_a_week_is_that_week():
    entries = DATED | {"By period": [{"Site": "P1", "Parameter": "Storage capacity", 6: 60, 7: 70}]}
    study = read(FormattedBook(entries, "By period", {(1, 3): '"W"0', (1, 4): '"W"0'}))
    assert study.network.sites["P1"].storage[:4] == (1000, 60, 70, 1000)


def test_a_period_written_into_a_cell_that_shows_weeks_reads_back():
    book = FormattedBook(FROM_SIX, "Orders", {FROM_PERIOD: '"W"0'})
    plan = read_plan(book)
    (order,) = (line for key, line in plan.lines.items() if key.sheet == "Orders")
    edit = Editor(plan).set(order, "From period", 7.0)
    assert read(EditedBook(book, [edit])).network.season.orders[0].first + 1 == 7


@pytest.mark.parametrize(
    ("code", "currency"),
    [
        ("[$$-1009]0.00", "CAD"),
        ("[$$-en-CA]0.00", "CAD"),
        ("0.00 [$$-C0C]", "CAD"),
        ('"C$"0.00', "CAD"),
        ("[$$-409]0.00", "USD"),
        ("$0.00", "USD"),
        ("[$¥-804]0.00", "CNY"),
        ("[$$-C09]0.00", None),
    ],
)
def test_a_shared_sign_is_the_currency_of_the_formats_country(code, currency):
    rates = {"Currencies": [{"Currency": name, "Rate": 3} for name in ("USD", "CAD", "JPY", "CNY")]}
    study = read(FormattedBook(ORCHARD | rates, "Orders", {PRICE: code}))
    assert study.network.season.orders[0].currency == currency
    assert ["shows AUD" in each.message for each in study.warnings] == ([] if currency else [True])
