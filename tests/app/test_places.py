"""Place through each thing that is done with a workbook: forms, Refresh, upgrade, re-plan, compare and Excel."""

import openpyxl
import pytest
from desks import Desk, type_into
from entries import edited, read_entries
from libreoffice.fixtures import office, user  # noqa: F401
from small_chains import FRUIT_CHAIN

import citrus_excel
from citrus_excel.analyses.comparison.inputs import input_changes
from citrus_excel.app.replanning import replanned
from citrus_excel.workbook.cells.entries_book import EntriesBook
from citrus_excel.workbook.forms.refreshing import plan_refresh
from citrus_excel.workbook.template.book import workbook_bytes
from citrus_excel.workbook.upgrade.upgrading import upgrade_file

# ruff: noqa: F811

PLACED = edited(
    FRUIT_CHAIN | {"Lanes": []},
    Settings={"Periods": 2},
    S1={"Place": "دمنهور"},
    P1={"Place": "Tanta"},
    X1={"Latitude": "30.05, 31.25"},
    R1={"Place": "Giza"},
    L1={"Place": "Benha"},
    O1={"Place": "Benha"},
)


def spots(study):
    return {site.id: (site.latitude, site.longitude) for site in study.network.sites.values()}


@pytest.fixture
def desk(tmp_path, capsys):
    desk = Desk(tmp_path, capsys)
    desk.send(PLACED)
    return desk


def test_a_form_shows_the_place_and_brings_back_another(desk):
    assert openpyxl.load_workbook(desk.form("S1"))["Suppliers"]["N2"].value == "دمنهور"
    type_into(desk.form("S1"), {"Suppliers!N2": "https://maps.google.com/?q=30.7,30.1"})
    assert len(desk.merge()) == 1
    assert spots(citrus_excel.load(desk.out)) == spots(read_entries(PLACED)) | {"S1": (30.7, 30.1)}


def test_a_form_with_an_unknown_town_is_not_merged(desk):
    type_into(desk.form("S1"), {"Suppliers!N2": "Damanhor"})
    refusal = desk.refusal()
    assert '"Damanhur, EG"' in refusal
    assert "[S1.xlsx]Suppliers!N2" in refusal


def test_refresh_offers_no_lane_between_places():
    unplaced = edited(PLACED, S1={"Place": None})
    assert [plan_refresh(EntriesBook(each)).lanes > 0 for each in (PLACED, unplaced)] == [False, True]


def test_an_upgrade_and_a_replan_keep_places_as_typed(tmp_path):
    (tmp_path / "old.xlsx").write_bytes(workbook_bytes(PLACED))
    study = citrus_excel.load(upgrade_file(tmp_path / "old.xlsx").path)
    (tmp_path / "rest.xlsx").write_bytes(replanned(citrus_excel.solve(study), 1)[0])
    rest = citrus_excel.load(tmp_path / "rest.xlsx")
    assert spots(rest) == spots(study) == spots(read_entries(PLACED))
    assert rest.entries["Suppliers"][0]["Place"] == "دمنهور"


def test_a_comparison_names_the_place_that_changed():
    before, after = (read_entries(each).network for each in (PLACED, edited(PLACED, P1={"Place": "Zefta"})))
    first = next(input_changes(before, after))
    assert (first.row, first.column.name, first.before, first.after) == ("P1", "Place", "Tanta", "Zefta")


def test_an_open_workbook_is_solved_from_places(user):
    user.open(PLACED)
    assert user.press("solve") == []
    assert ["S1", "دمنهور", "Damanhur, Beheira, Egypt"] in [row[:3] for row in user.rows("Places")]
