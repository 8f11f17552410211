"""From saved results to the next workbook and its plan, through files."""

from pathlib import Path

import openpyxl
import pytest
from entries import edited, lanes, read_entries
from small_seasons import ORCHARD, cold_store

import citrus_excel
from citrus_excel.analyses.record import recorded_results
from citrus_excel.analyses.replan import rest_of_season
from citrus_excel.app.replanning import replanned
from citrus_excel.chain.text.words import money
from citrus_excel.workbook.file.book import open_book

RELEASED = Path(__file__).resolve().parents[1] / "workbook" / "released"


def saved(study, path, **options):
    path = citrus_excel.save(citrus_excel.solve(study, **options), path)
    with open_book(path) as book:
        return recorded_results(book, citrus_excel.load(path))


def taken_up(results, now, path):
    content, lines = replanned(results, now)
    path.write_bytes(content)
    return citrus_excel.load(path), lines


@pytest.mark.parametrize(("example", "steps"), [("egypt-exporter", (12, 8)), ("egypt-citrus", (1,))])
def test_profit_so_far_and_the_new_plans_add_up_each_time(example, steps, tmp_path):
    old = saved(citrus_excel.load(RELEASED / f"{example}.xlsx"), tmp_path / "first.xlsx", base_only=True)
    for now in steps:
        study, lines = taken_up(old, now, tmp_path / f"from {now}.xlsx")
        assert not study.warnings
        assert openpyxl.load_workbook(study.path)["Start"]["A4"].value.splitlines() == lines
        new, so_far = (
            saved(study, tmp_path / f"results {now}.xlsx", base_only=True),
            rest_of_season(old, now).profit_so_far,
        )
        assert money(so_far, "EGP") in lines[1]
        assert so_far + new.base.accounts.profit <= old.base.bound + 1
        assert so_far + new.base.bound >= old.base.accounts.profit - 1
        old = new


def row(name, target, parameter, change, value, first=None, last=None, **more):
    cells = {"Scenario": name, "Target": target, "Parameter": parameter, "Change": change, "Value": value}
    return cells | {"From period": first, "To period": last, **more}


def test_scenarios_are_dropped_or_mended_and_named(tmp_path):
    scenarios = [
        row("Over", "P1", "Status", "set", "closed", 1, 1),
        row("Twice", "P1", "Status", "set", "closed", 1, 1, Probability=0.2, Strategy="Wait", Notice=0),
        row("Twice", "P1", "Status", "set", "closed", 3, 3),
        row("Only a response", "P1", "Status", "set", "closed", 1, 1),
        row("Only a response", "P1", "Storage capacity", "add", 50),
        row("Picked", "S1", "Crop", "scale", 0.5),
        row("Paid", "S1", "Season cost", "set", 70),
        row("Bought", "Store", "Cost", "set", 70),
        row("Delivered", "fruit", "Quantity", "scale", 0.5),
        row("Halved", "Q1", "Total", "set", 150),
    ]
    early = {"Site": "Q1", "Product": "fruit", "Quantity": 10, "Price": 5, "To period": 1}
    add = cold_store(100) | {"Scenarios": scenarios, "Orders": [early]}
    entries = edited(ORCHARD, add, S1={"Season cost": 50}, P1={"Storage capacity": 0}, Orders={"Total": 300})
    study, lines = taken_up(citrus_excel.solve(read_entries(entries), base_only=True), 1, tmp_path / "rest.xlsx")
    twice, halved = study.scenarios
    assert not study.warnings
    assert (twice.name, twice.probability, twice.strategy, twice.news) == ("Twice", 0.2, "Wait", 1)
    assert [(each.operation, each.value) for each in halved.changes] == [("set", 50)]
    assert lines[-2].endswith('"Over", "Only a response", "Picked", "Paid", "Bought" and "Delivered".')
    assert lines[-1].endswith('"Twice" and "Halved".')
    assert [(crop.crop, crop.last) for crop in study.network.season.crops] == [(0, 0)]


def test_commitments_show_a_signed_contract_as_signed(tmp_path):
    study = read_entries(edited(ORCHARD, S1={"Season cost": 50, "Contract": "signed"}))
    sheet = openpyxl.load_workbook(citrus_excel.save(citrus_excel.solve(study), tmp_path / "results.xlsx"))[
        "Commitments"
    ]
    (contract,) = (cells for cells in sheet.values if "Contract" in cells)
    assert "signed" in contract
    assert 50 not in contract


def delivery(site, **more):
    return {"On hand": [{"Site": site, "Product": "Navel", "Quantity": 100, "Arrives as": "delivery", **more}]}


def test_fruit_on_its_way_to_a_processor_can_meet_an_order_for_juice():
    entries = edited(ORCHARD, delivery("C1") | {"Processors": [{"Site": "C1", "Juice yield": 0.5}]}, Crops={"Crop": 0})
    entries["Lanes"] += lanes("C1>Q1", "C1>L1")
    entries["Orders"] = [{"Site": "Q1", "Product": "juice", "Quantity": 50, "Price": 10, "To period": 1}]
    study = read_entries(entries)
    assert not study.warnings
    assert citrus_excel.solve(study).base.accounts.profit == pytest.approx(500)


@pytest.mark.parametrize(
    ("add", "words"), [(delivery("P1", **{"Pack-out": 0.5}), "culls of P1"), (delivery("Q1", Quantity=500), "400 kg")]
)
def test_a_delivery_with_nowhere_to_go_is_warned_of(add, words):
    entries = edited(ORCHARD, add, Q1={"Fruit storage capacity": 0}) | {"Lanes": lanes("S1>P1", "P1>Q1")}
    assert any(words in warning.message for warning in read_entries(entries).warnings)
