"""A season's sheets: read as typed, or refused at their cell."""

import math
from pathlib import Path

import pytest
from entries import edited, only_error, only_warning, read_entries, season, warnings, without_columns
from pytest import approx
from small_chains import FRUIT_CHAIN
from small_seasons import DATED, EIGHT_WEEKS

from citrus_excel.app.jobs import describe_study
from citrus_excel.chain.supply.kinds import Kind
from citrus_excel.chain.supply.network import Unit
from citrus_excel.chain.text.problems import CellRef
from citrus_excel.workbook.cells.entries_book import EntriesBook
from citrus_excel.workbook.cells.grid import LoadedGrid
from citrus_excel.workbook.inputs.reader import read_book, read_file
from citrus_excel.workbook.limits import count_lanes
from citrus_excel.workbook.template.book import workbook_bytes

CASES = Path(__file__).parents[5] / "shared/cases/real-season"
STORE = {"Investment": "Store", "Site": "P1", "Parameter": "Storage capacity", "Adds": 500, "Cost": 9}
HELD = {"Site": "P1", "Product": "Navel", "Quantity": 300, "Age": 10}
FULL = edited(
    DATED,
    {
        "Ports": [{"Port": "suez", "Port capacity": 700}],
        "Investments": [STORE | {"From period": "W51"}],
        "Limits": [{"Sites": "packhouses", "At most": 1}],
        "On hand": [HELD | {"Arrives": 2}],
        "By period": [
            {"Site": "Suez", "Parameter": "Port capacity", 2: 100},
            {"Site": "navel", "Parameter": "Pack-out", 3: 0.5},
            {"Site": "P1", "Parameter": "Minimum", 2: 50},
        ],
    },
    P1={"Season cost": 7, "Start-up cost": 3},
)


def test_every_sheet_reaches_the_network():
    study = read_entries(FULL)
    network, read = study.network, study.network.season
    (crop,), (order,), (port,), (store,) = read.crops, read.orders, read.ports, read.investments
    assert study.warnings == ()
    assert (crop.crop, crop.window, order.window) == (9000, range(4), range(8))
    assert network.price_of(order, 0) == approx(35)
    assert network.freight(network.lanes[2], 0) == approx(5)
    assert network.sites["S1"].harvest == (math.inf,) * 8
    assert (network.sites["P1"].season_cost, network.sites["P1"].minimum[:3]) == (7, (0, 50, 0))
    assert (port.name, port.port_capacity[:3]) == ("Suez", (700, 100, 700))
    assert port.places["port_capacity", 1] == CellRef("By period", "C2")
    assert read.varieties[0].pack_out[1:4] == (0.8, 0.5, 0.8)
    assert (store.parameter, store.first, read.on_hand[0].arrives) == ("storage", 1, 1)
    assert read.limits[0].sites is Kind.PACKHOUSE
    assert {site for site, _, _ in network.places} == {None, *network.sites}


def test_the_entries_write_back_and_read_the_same(tmp_path):
    study, path = read_entries(FULL), tmp_path / "again.xlsx"
    path.write_bytes(workbook_bytes(study.entries))
    again = read_file(path)
    assert (again.network, again.fingerprint, again.warnings) == (study.network, study.fingerprint, ())


def test_check_says_what_was_read():
    assert describe_study(read_entries(FULL)) == (
        "4 sites, 8 periods from 2026-12-07 to 2027-01-31, 0 scenarios, 1 variety, 1 crop, 1 order, 1 exchange rate, "
        "1 port limit, 1 investment, 1 limit on sites, 1 lot on hand"
    )


def test_a_direct_lane_exists_only_where_it_is_listed():
    placed = edited(EIGHT_WEEKS, P1={"Latitude": 30, "Longitude": 31}, Rotterdam={"Latitude": 52, "Longitude": 4})
    listed, unlisted = (read_entries(each).network for each in (placed, {**placed, "Lanes": placed["Lanes"][:2]}))
    assert listed.lanes[2].distance[0] > 3000
    assert count_lanes(listed) == len(listed.lanes) == 3
    assert len(unlisted.lanes) == 2


@pytest.mark.parametrize("typed", ["EGP", "le", "جنيه"])
def test_the_workbooks_own_currency_needs_no_rate(typed):
    assert season(edited(EIGHT_WEEKS, Orders={"Price": 30, "Currency": typed})).orders[0].currency is None


@pytest.mark.parametrize(
    "cells",
    [{"Price (USD/t)": 700}, {"Price ($/kg)": 0.7}, {"Price": "0.7 USD"}, {"Price (EGP/kg)": 0.7, "Currency": "$"}],
)
def test_a_currency_in_a_unit_is_the_rows(cells):
    study = read_entries(edited(without_columns(EIGHT_WEEKS, "Orders", "Price", "Currency"), Orders=cells))
    assert (study.fingerprint, study.warnings) == (read_entries(EIGHT_WEEKS).fingerprint, ())


def test_a_currency_in_a_number_format_is_the_rows():
    class Formatted(EntriesBook):
        def grid(self, name):
            grid = super().grid(name)
            return LoadedGrid(grid.rows, grid.percent, formats={(2, 4): '"$"0.00'} if name == "Orders" else {})

    study = read_book(Formatted(without_columns(EIGHT_WEEKS, "Orders", "Currency")), warn_of_missing_sheets=False)
    assert (study.network.season.orders[0].currency, study.warnings) == ("USD", ())


def test_a_vehicle_has_a_currency():
    ship = {"Vehicle": "Ship", "Payload": 900, "Cost per trip (USD)": 2}
    network = read_entries(
        edited(
            edited(
                edited(EIGHT_WEEKS, P1={"Latitude": 30, "Longitude": 31}, Rotterdam={"Latitude": 52, "Longitude": 4}),
                Lanes={"Vehicles": "Ship"},
            ),
            {"Vehicles": [ship]},
        )
    ).network
    assert network.trip_cost(network.vehicles[0], network.lanes[2], 0) == 100


@pytest.mark.parametrize(
    ("length", "header", "kg"),
    [(7, "t/week", 2000), (14, "t/week", 4000), (None, "t/day", 14000), (30.4375, "t/month", 2000), (5, "t", 2000)],
)
def test_an_amount_for_a_time_converts_by_period_length(length, header, kg):
    entries = edited(without_columns(EIGHT_WEEKS, "Orders", "Quantity"), Orders={f"Quantity ({header})": 2})
    network = read_entries(edited(entries, Settings={"Period length": length})).network
    assert network.season.orders[0].quantity[0] == approx(kg)
    assert network.units[network.season.orders[0].places["quantity"]] == Unit(header, approx(kg / 2))


def test_times_convert_but_a_store_does_not():
    entries = edited(edited(EIGHT_WEEKS, Lanes={"Transit": "2 periods"}), Varieties={"Shelf life": "6 weeks"})
    store = {"Storage capacity": "1 t/week", "Holding cost": "0.1 EGP/kg/day"}
    network = read_entries(
        edited(entries, P1=store, Settings={"Period length": "2 weeks", "Periods": "16 weeks"})
    ).network
    assert (network.settings.periods, network.season.varieties[0].shelf_life, network.lanes[2].transit[0]) == (
        8,
        42,
        28,
    )
    assert (network.sites["P1"].storage[0], network.sites["P1"].holding_cost[0]) == approx((1000, 1.4))


def test_a_day_is_no_part_of_a_period_whose_length_is_unsaid():
    assert "type a Period length" in only_error(edited(FRUIT_CHAIN, S1={"Harvest": "5 t/day"}))


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        (
            edited(EIGHT_WEEKS, Crops={"Variety": "Naval"}),
            'Crops!B2: there is no variety "Naval". Did you mean "Navel"?',
        ),
        (edited(EIGHT_WEEKS, Orders={"Product": "jucie"}), 'Did you mean "juice"?'),
        (edited(EIGHT_WEEKS, Orders={"Currency": "UDS"}), 'Orders!E2: there is no currency "UDS". Did you mean "USD"?'),
        (edited(EIGHT_WEEKS, Orders={"Price": "1 EUR"}), "Give EUR a Rate on the sheet Currencies"),
        (edited(EIGHT_WEEKS, Orders={"Price": "30 EGP"}), "shows EGP, but the row's Currency is USD"),
        (edited(EIGHT_WEEKS, Crops={"Site": "S11"}), 'Crops!A2: there is no site "S11". Did you mean "S1"?'),
        (edited(EIGHT_WEEKS, Crops={"Site": "P1"}), "P1 is a packhouse, and only a farm has crops"),
        (edited(EIGHT_WEEKS, Orders={"Site": "S1"}), "S1 is a farm, and only a retailer places orders"),
        (edited(EIGHT_WEEKS, Crops={"From period": 5}), "Crops!D2: To period (4) is before From period (5)"),
        (edited(EIGHT_WEEKS, Orders={"From period": 9}), "From period is 9, but the plan ends with period 8."),
        (without_columns(EIGHT_WEEKS, "Orders", "Quantity"), 'there is no column "Quantity" or "Total"'),
        (
            edited(EIGHT_WEEKS, {"Orders": [{"Site": "Rotterdam", "Product": "fruit"}]}),
            "Orders!C3: this order has neither",
        ),
        (
            edited(EIGHT_WEEKS, {"Varieties": [{"Variety": "Fruit", "Shelf life": 9}]}),
            'a variety cannot be named "Fruit"',
        ),
        (
            edited(EIGHT_WEEKS, {"Varieties": [{"Variety": "NAVEL", "Shelf life": 9}]}),
            'Varieties!A3: "NAVEL" is already a variety',
        ),
        (edited(EIGHT_WEEKS, {"Currencies": [{"Currency": "$", "Rate": 9}]}), "is already a currency"),
        (edited(EIGHT_WEEKS, {"Currencies": [{"Currency": "EGP", "Rate": 9}]}), "the workbook's own currency"),
        (edited(EIGHT_WEEKS, Currencies={"Rate": 0}), "Currencies!B2: Rate must be above 0"),
        (edited(EIGHT_WEEKS, Currencies={"Rate": "tbd"}), "Currencies!B2"),
        (edited(EIGHT_WEEKS, Settings={"Period length": 0}), "Period length must be above 0"),
        (
            edited(EIGHT_WEEKS, {"Ports": [{"Port": "Sues", "Port capacity": 1}]}),
            'there is no port "Sues". Did you mean "Suez"?',
        ),
        (edited(EIGHT_WEEKS, {"Ports": [*[{"Port": "Suez", "Port capacity": 1}] * 2]}), "is already a port"),
        (
            edited(EIGHT_WEEKS, {"Limits": [*[{"Sites": "Packhouses", "At most": 1}] * 2]}),
            "already has a limit in row 2",
        ),
        (
            edited(EIGHT_WEEKS, {"On hand": [HELD | {"Product": "juice"}]}),
            "On hand!B2: P1 is a packhouse, which stores only fruit",
        ),
        (edited(EIGHT_WEEKS, {"On hand": [HELD | {"Site": "S1"}]}), "S1 is a farm, and holds no stock"),
        (
            edited(EIGHT_WEEKS, {"Investments": [STORE | {"Site": "Rotterdam"}]}),
            "has no Storage capacity. Choose Fruit storage",
        ),
        (edited(EIGHT_WEEKS, {"Suppliers": [{"Site": "S2", "Cost per kg": 1}]}), "give the farm a row on Crops"),
        (edited(EIGHT_WEEKS, Lanes={"Freight rate": 0.01}), "has no Distance"),
        (
            edited(EIGHT_WEEKS, {"By period": [{"Site": "P1", "Parameter": "Season cost", 1: 5}]}),
            "holds for all periods together",
        ),
        (
            edited(EIGHT_WEEKS, {"By period": [{"Site": "Naval", "Parameter": "Pack-out", 1: 0.5}]}),
            'Did you mean "Navel"?',
        ),
    ],
)
def test_a_slip_gets_one_error(entries, message):
    assert message in only_error(entries)


def test_a_window_that_outlasts_the_plan_is_refused():
    entries = edited(EIGHT_WEEKS, Crops={"To period": 12})
    assert only_error(entries).startswith("Crops!D2: To period is 12, but the plan ends with period 8.")


def test_a_shelf_life_that_is_the_sum_of_others_is_no_total():
    assert not warnings(
        edited(
            EIGHT_WEEKS, {"Varieties": [{"Variety": "Baladi", "Shelf life": 8}, {"Variety": "Late", "Shelf life": 50}]}
        )
    )


@pytest.mark.parametrize("version", [None, 1])
def test_an_older_workbook_keeps_its_own_sheet_of_orders_and_its_fingerprint(version):
    own = {"Orders": [{"Customer": "Ali", "Quantity": 5}], "Reports": [{"Month": "May", "Sold": 5}]}
    entries = edited(FRUIT_CHAIN, own, Settings={"Format version": version})
    assert only_warning(entries).startswith("Orders: this sheet is not read. If it is your own")
    assert read_entries(entries).fingerprint == read_entries(FRUIT_CHAIN).fingerprint


def test_a_season_in_the_first_format_is_read_with_a_warning():
    assert "Format version 1 did not read" in only_warning(edited(EIGHT_WEEKS, Settings={"Format version": 1}))
    assert "Naval" in only_error(
        edited(edited(EIGHT_WEEKS, Orders={"Product": "Naval"}), Settings={"Format version": 1})
    )


@pytest.mark.parametrize("name", ["exporter", "rules/life-left", "rules/transit", "rules/on-hand"])
def test_a_real_season_loads_without_a_doubt(name):
    if not CASES.exists():
        pytest.skip("the cases are not here")
    assert [str(each) for each in read_file(CASES / f"{name}.xlsx").warnings if each.place.sheet] == []
