"""Crop against capacity against orders, worked by hand and held against real plans."""

from collections import Counter
from dataclasses import replace

import pytest
from entries import edited, lanes, read_entries, settings
from random_chains import random_season

import citrus_excel
from citrus_excel.chain.fruit.commodities import STOCKED
from citrus_excel.chain.supply.kinds import RETAILERS
from citrus_excel.chain.supply.season import product_of
from citrus_excel.model.outlook import outlook_of
from citrus_excel.model.run_options import RunOptions
from citrus_excel.model.solving import solve_network

# Six weeks. 6,000 kg hang in weeks 1 to 3 and half of it packs: 3,000 kg. P1 packs 800 kg a week and stores 300 kg.
# The voyage takes two weeks, and 700 kg are wanted in each of weeks 2 to 6.
SMALL = {
    "Settings": settings(Periods=6),
    "Suppliers": [{"Site": "S1", "Cost per kg": 1}],
    "Packhouses": [{"Site": "P1", "Capacity": 800, "Storage capacity": 300}],
    "Regional retailers": [{"Site": "Q1", "Demand rule": "may lose"}],
    "Outlets": [{"Site": "L1", "Kind": "landfill"}],
    "Lanes": [*lanes("S1>P1", "P1>L1"), {"From": "P1", "To": "Q1", "Transit": 14, "Cost per kg": 0.1}],
    "Varieties": [{"Variety": "Navel", "Pack-out": 0.5, "Juice yield": 0.4}],
    "Crops": [{"Site": "S1", "Variety": "Navel", "Crop": 6000, "To period": 3}],
    "Orders": [{"Site": "Q1", "Product": "Navel", "Quantity": 700, "From period": 2, "Price": 30}],
}
JUICY = edited(
    SMALL,
    {
        "Processors": [{"Site": "C1", "Capacity": 1000}],
        "Lanes": lanes("P1>C1", "C1>Q1", "C1>L1"),
        "Orders": [{"Site": "Q1", "Product": "juice", "Quantity": 500, "From period": 3, "To period": 4, "Price": 30}],
    },
)


def column(entries, name):
    return pytest.approx([getattr(week, name) for week in outlook_of(read_entries(entries).network).weeks])


def test_a_small_season_by_hand():
    assert column(SMALL, "crop") == [2000, 2000, 2000, 0, 0, 0]
    assert column(SMALL, "packable") == [1000, 1000, 1000, 0, 0, 0]
    assert column(SMALL, "packing_capacity") == [800] * 6
    assert column(SMALL, "fruit_orders") == [0, 700, 700, 700, 700, 700]
    assert column(SMALL, "to_ship") == [700, 700, 700, 700, 0, 0]
    # Nothing arrives by week 2. Weeks 1 to 3 each put 100 kg by, and those 300 kg are all there is for week 6.
    assert column(SMALL, "fruit_short") == [0, 700, 0, 0, 0, 400]


def test_the_plan_falls_short_by_as_much():
    assert citrus_excel.solve(read_entries(SMALL)).base.fill_rate == pytest.approx(1 - 1100 / 3500)


@pytest.mark.parametrize(
    ("sheet", "cells", "short"),
    [
        ("Crops", {"Crop": 3000}, [0, 700, 0, 0, 600, 700]),  # 1,500 kg pack.
        ("Packhouses", {"Capacity": 500}, [0, 700, 200, 200, 200, 700]),
        ("Packhouses", {"Storage capacity": 0}, [0, 700, 0, 0, 0, 700]),
        ("Packhouses", {"Capacity": 5000, "Storage capacity": 5000}, [0, 700, 0, 0, 0, 0]),
        ("Suppliers", {"Harvest": 1200}, [0, 700, 100, 100, 100, 700]),
        ("Varieties", {"Shelf life": 14}, [0, 700, 0, 0, 0, 700]),  # No time to wait in store.
        ("Orders", {"Quantity": None, "Total": 3000}, [0, 120, 120, 120, 120, 120]),  # 2,400 kg can be packed.
    ],
)
def test_each_limit_by_hand(sheet, cells, short):
    assert column(edited(SMALL, **{sheet: cells}), "fruit_short") == short


def test_what_is_on_its_way_counts():
    load = {"Site": "Q1", "Product": "Navel", "Quantity": 450, "Arrives": 2}
    assert column(edited(SMALL, {"On hand": [load]}), "fruit_short") == [0, 250, 0, 0, 0, 400]


def test_another_variety_does_not_fill_an_order():
    more = {"Varieties": [{"Variety": "Lemon"}], "Crops": [{"Site": "S1", "Variety": "Lemon", "Crop": 9000}]}
    assert column(edited(SMALL, more), "fruit_short") == [0, 700, 0, 0, 0, 400]
    assert column(edited(edited(SMALL, more), Orders={"Product": "fruit"}), "fruit_short") == [
        0,
        700,
        0,
        0,
        0,
        0,
    ]


def test_juice_is_held_to_the_press_and_the_window():
    # 1,000 kg pressed in week 3 give 400 kg. In week 4 only stored fruit is left, and the fruit order comes first.
    assert column(JUICY, "juice_short") == [0, 0, 100, 500, 0, 0]
    assert column(JUICY, "fruit_short") == [0, 700, 0, 0, 0, 400]


def test_orders_that_must_be_met_come_first():
    firm = {"Site": "Q1", "Product": "Navel", "Quantity": 900, "From period": 3, "To period": 3, "Price": 30}
    entries = edited(SMALL, {"Orders": [firm | {"Demand rule": "must meet"}]})
    assert outlook_of(read_entries(entries).network).firm_short == pytest.approx(100)
    assert outlook_of(read_entries(SMALL).network).firm_short == 0


@pytest.mark.parametrize("seed", range(30))
def test_orders_cut_down_to_a_real_plans_sales_are_never_short(seed):
    network = read_entries(random_season(seed, may_lose=1)).network
    plan = solve_network(network, "Base", run_options=RunOptions(advise=False)).plan
    filled, sold = Counter(), Counter()
    for (index, _, period), kg in plan.fills.items() if plan else ():
        filled[index, period] += kg
        sold[network.season.orders[index].site, product_of(network.season.orders[index].product), period] -= kg
    for (site, commodity, period), kg in plan.sales.items() if plan else ():
        sold[site, commodity.product, period] += kg
    orders = tuple(
        replace(order, total=None, quantity=tuple(filled[index, t] for t in network.periods))
        for index, order in enumerate(network.season.orders)
    )
    sites = {
        site.id: site.changed(
            **{
                store.demand: tuple(max(sold[site.id, product, t], 0) for t in network.periods)
                for product, store in STOCKED[site.kind].items()
            }
        )
        for site in network.of_kind(*RETAILERS)
    }
    cut = replace(network, sites={**network.sites, **sites}, season=replace(network.season, orders=orders))
    assert not any(week.fruit_short or week.juice_short for week in outlook_of(cut).weeks)
