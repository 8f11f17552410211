"""Seeded seasons of any size, with lots, start-ups, contracts and sea lanes, for tests and benchmarks.

A case is named by its size, its seed and any variants: `exporter:1`, `grower:3:costly`, `exporter:2:strict:containers`.
"""

import copy
import random
from typing import NamedTuple

from entries import edited, settings


class Size(NamedTuple):
    farms: int
    packhouses: int
    processors: int
    depots: int
    shops: int
    importers: int
    periods: int


SIZES = {
    "smallholder": Size(2, 1, 1, 1, 1, 2, 6),
    "grower": Size(4, 2, 1, 1, 2, 3, 14),
    "cooperative": Size(8, 2, 2, 1, 3, 5, 20),
    "exporter": Size(15, 3, 2, 2, 5, 7, 26),
    "group": Size(28, 5, 3, 3, 7, 12, 28),
    "association": Size(48, 8, 4, 4, 10, 18, 32),
}
# Shelf life, storage loss, juice yield, pack-out, the part of the season in which it is ripe, and its price in USD.
VARIETIES = {
    "Navel": (45, 0.011, 0.39, 0.74, (0.0, 0.55), 0.66),
    "Valencia": (63, 0.009, 0.49, 0.78, (0.38, 0.92), 0.6),
    "Murcott": (30, 0.018, 0.43, 0.68, (0.2, 0.65), 0.84),
}
PORTS = ("Alexandria", "Damietta", "Sokhna")
PICKING = 170_000  # kg a week at a usual farm.
REEFER = 24_000


def case_entries(case):
    size, seed, *variants = case.split(":")
    entries = real_season(SIZES[size], int(seed))
    for variant in variants:
        entries = VARIANTS[variant](entries)
    return entries


def real_season(size, seed):
    chance, periods = random.Random(seed), size.periods
    weekly = 0.3 * PICKING * size.farms  # About what is picked in a week.

    def between(low, high, digits=2):
        return round(chance.uniform(low, high), digits)

    def about(amount, spread=0.25):
        return round(amount * chance.uniform(1 - spread, 1 + spread), -2)

    def sites(letter, count, row):
        places = [{"Latitude": between(29.8, 31.2, 3), "Longitude": between(29.9, 32.2, 3)} for _ in range(count)]
        return [{"Site": f"{letter}{number}", **place, **row()} for number, place in enumerate(places, 1)]

    def weeks(first, last, later=0):
        ends = (min(max(round(part * periods) + chance.randint(-1, 1), 1), periods) for part in (first, last))
        start, end = sorted(ends)
        return {"From period": start, "To period": min(end + later, periods)}

    def farm():
        grades = {"Waste": between(0.004, 0.012, 3), "Off-grade": between(0.02, 0.045, 3)}
        costs = {"Variable cost": about(26_000), "Season cost": about(55_000 * periods)}
        return {"Harvest": about(PICKING), **grades, "Price to local market": between(3, 4.5), **costs}

    def plant(capacity):
        store = {"Storage capacity": about(0.65 * capacity), "Holding cost": between(0.15, 0.3)}
        costs = {"Variable cost": about(0.65 * capacity), "Start-up cost": about(0.8 * capacity)}
        return {"Capacity": capacity, "Waste": between(0.015, 0.035, 3), **store, **costs}

    def packhouse():
        capacity = about(0.95 * weekly / size.packhouses)
        grades = {"Off-grade": between(0.03, 0.05, 3), "Price to local market": between(3, 4.7)}
        costs = {"Cost per kg": between(3.4, 4.1), "Season cost": about(0.09 * capacity * periods)}
        return {**plant(capacity), "Minimum": round(0.18 * capacity), **grades, **costs}

    def processor():
        prices = {"Byproduct price": between(0.3, 0.5), "Cost per kg": between(2.4, 2.9)}
        return {**plant(about(0.45 * weekly / size.processors)), **prices}

    def depot():
        costs = {"Holding cost": between(0.2, 0.4), "Wages": between(0.2, 0.4), "Maintenance cost": about(18_000)}
        return {"Storage capacity": about(48_000), **costs}

    def shop():
        demand = {f"{product} demand": about(0.085 * weekly / size.shops) for product in ("Fruit", "Juice")}
        prices = {"Fruit price": between(16.5, 20.5), "Juice price": between(32, 38)}
        return {**demand, **prices, "Demand rule": "may lose", "Waste": between(0.006, 0.015, 3)}

    farms, packhouses = sites("S", size.farms, farm), sites("P", size.packhouses, packhouse)
    processors = sites("C", size.processors, processor)
    importers = [
        {"Site": f"Q{number}", "Demand rule": "may lose", "Fruit storage capacity": about(18_000, 0.9)}
        | {"Holding cost": between(0.6, 1)}
        for number in range(1, size.importers + 1)
    ]
    crops = [
        {"Site": row["Site"], "Variety": name, "Crop": about(0.18 * PICKING * periods), **weeks(*VARIETIES[name][4])}
        | {"Cost per kg": between(7, 10), "Pack-out": between(0.55, 0.85) if chance.random() < 0.25 else None}
        for row in farms
        for name in chance.sample(list(VARIETIES), chance.choice([1, 2, 2, 2, 3]))
    ]
    lanes, orders, wanted = [], [], 0.42 * weekly / size.importers
    for site in (row["Site"] for row in importers):
        days = min(chance.choice([3, 5, 9, 12, 17, 23]), periods)
        sea = {"To": site, "Via": chance.choice(PORTS), "Transit": days, "Currency": "USD"}
        senders = packhouses + chance.sample(processors, 1)
        lanes += [{"From": site, "To": "L1", "Distance": 25}]
        lanes += [{"From": row["Site"], **sea, "Cost per kg": between(0.06, 0.08, 3) + days / 200} for row in senders]
        order = {"Site": site, "Currency": "USD"}
        orders.append({**order, "Product": "juice", "Quantity": about(0.15 * wanted), "Price": between(0.8, 0.95)})
        for name in chance.sample(list(VARIETIES), 2):
            price = round(VARIETIES[name][5] * between(0.92, 1.08) + days / 250, 3)
            step = {**order, "Product": name, **weeks(*VARIETIES[name][4], later=4)}
            orders.append(
                {**step, "Quantity": about(0.8 * wanted), "Price": price, "Life left": chance.choice([5, 10])}
            )
            orders.append({**step, "Quantity": about(0.4 * wanted), "Price": round(0.88 * price, 3)})
    nearest = min((lane for lane in lanes if "Via" in lane), key=lambda lane: lane["Transit"])
    programme = {"From period": periods // 2, "To period": periods - 2, "Demand rule": "must meet"}
    orders.append(
        {"Site": nearest["To"], "Product": "fruit", "Quantity": about(0.02 * weekly), "Price": 29, **programme}
    )
    return {
        "Settings": settings(Periods=periods, Disposal_cost=0.35, Freight_rate=0.0035, Solver="highs"),
        "Suppliers": farms,
        "Packhouses": packhouses,
        "Processors": processors,
        "Fruit distributors": sites("X", size.depots, lambda: {**depot(), "Waste": 0.007}),
        "Juice distributors": sites("Y", (size.depots + 1) // 2, depot),
        "Local retailers": sites("R", size.shops, shop),
        "Regional retailers": importers,
        "Outlets": sites("O", 2, lambda: {"Kind": "local market"})
        + sites("L", 2, lambda: {"Kind": "landfill"})
        + sites("B", 1, lambda: {"Kind": "byproduct market"}),
        "Lanes": lanes,
        "Varieties": [
            dict(zip(("Variety", "Shelf life", "Storage loss", "Juice yield", "Pack-out"), (name, *row), strict=False))
            for name, row in VARIETIES.items()
        ],
        "Crops": crops,
        "Orders": orders,
        "Currencies": [{"Currency": "USD", "Rate": 49}],
        "Investments": [
            {"Investment": f"Cold store at {row['Site']}", "Site": row["Site"], "Parameter": "Storage capacity"}
            | {"Adds": about(row["Capacity"]), "Cost": about(0.05 * row["Capacity"] * periods), "From period": 2}
            for row in packhouses
        ],
    }


def with_costly_plants(entries):
    """Running a plant for a week costs so much that it pays to work in bursts."""
    entries = copy.deepcopy(entries)
    for row in entries["Packhouses"] + entries["Processors"]:
        row["Variable cost"] *= 5
        row["Start-up cost"] *= 2
    return entries


def with_strict_orders(entries):
    """Fruit keeps two thirds as long, and the shops must have their fruit in the middle of the season."""
    entries = copy.deepcopy(entries)
    for row in entries["Varieties"]:
        row["Shelf life"] = round(row["Shelf life"] * 2 / 3)
    first, last = min(row["From period"] for row in entries["Crops"]), max(row["To period"] for row in entries["Crops"])
    window = {"From period": first + 1, "To period": last - 1, "Demand rule": "must meet"}
    for row in entries["Local retailers"]:
        entries["Orders"].append({"Site": row["Site"], "Product": "fruit", "Quantity": row["Fruit demand"], **window})
    return entries


def with_containers(entries):
    """Sea freight is paid by the whole reefer, which costs when full what its load cost by the kg."""
    entries, reefers = copy.deepcopy(entries), {}
    for lane in entries["Lanes"]:
        if lane.get("Via") and lane.get("Cost per kg"):
            price = round(lane.pop("Cost per kg") * REEFER), lane.get("Currency")
            lane["Distance"] = lane.get("Distance") or 0
            lane["Vehicles"] = reefers.setdefault(price, f"Reefer {len(reefers) + 1}")
    entries["Vehicles"] = entries.get("Vehicles", []) + [
        {"Vehicle": name, "Payload": REEFER, "Cost per trip": cost, "Currency": currency}
        for (cost, currency), name in reefers.items()
    ]
    return entries


def with_co2(entries, cap=None):
    """Figures for farms, plants, roads and landfills, which differ enough between sites to give the plan a choice."""
    entries, chance = copy.deepcopy(entries), random.Random(0)
    for sheet, per_kg in (("Suppliers", 0.2), ("Packhouses", 0.08), ("Processors", 0.18)):
        for row in entries[sheet]:
            row["CO2 per kg"] = round(per_kg * chance.uniform(0.6, 1.4), 3)
    return edited(entries, Settings={"Freight CO2": 0.00011, "Landfill CO2": 0.55, "CO2 cap": cap})


def ten_times_farms(entries):
    """Each farm is split into ten small ones, a little apart."""
    entries, chance = copy.deepcopy(entries), random.Random(0)
    farms = {row["Site"] for row in entries["Suppliers"]}

    def part(row, number):
        shared = {key: row[key] / 10 for key in ("Harvest", "Variable cost", "Season cost", "Crop") if row.get(key)}
        moved = {key: row[key] + chance.uniform(-0.1, 0.1) for key in ("Latitude", "Longitude") if key in row}
        priced = {key: row[key] * chance.uniform(0.9, 1.1) for key in ("Cost per kg",) if row.get(key)}
        return {**row, **shared, **moved, **priced, "Site": f"{row['Site']}-{number}"}

    for sheet in entries.keys() & {"Suppliers", "Crops", "Sizes"}:
        rows = [
            [part(row, each) for each in range(10)] if row.get("Site") in farms else [row] for row in entries[sheet]
        ]
        entries[sheet] = [row for each in rows for row in each]
    return entries


def ten_times_varieties(entries):
    """Each variety is split into ten. A crop grows two of them, and an order takes one."""
    entries, chance = copy.deepcopy(entries), random.Random(0)
    names = {row["Variety"] for row in entries["Varieties"]}
    for sheet in entries.keys() & {"Varieties", "Sizes"}:
        entries[sheet] = [
            {**row, "Variety": f"{row['Variety']} {each}"} for row in entries[sheet] for each in range(10)
        ]
    entries["Crops"] = [
        {**row, "Variety": f"{row['Variety']} {each}", "Crop": row["Crop"] / 2}
        for row in entries["Crops"]
        for each in chance.sample(range(10), 2)
    ]
    for row in entries["Orders"]:
        taken = [each.strip() for each in row["Product"].split(",")]
        row["Product"] = ", ".join(f"{each} {chance.randrange(10)}" if each in names else each for each in taken)
    return entries


def ten_times_periods(entries):
    """Ten seasons, one after another, on one contract."""
    entries = copy.deepcopy(entries)
    periods = next(row["Value"] for row in entries["Settings"] if row["Setting"] == "Periods")
    for sheet in ("Crops", "Orders"):
        entries[sheet] = [
            row | {"From period": row.get("From period", 1) + shift, "To period": row.get("To period", periods) + shift}
            for shift in range(0, 10 * periods, periods)
            for row in entries[sheet]
        ]
    return edited(entries, Settings={"Periods": 10 * periods})


VARIANTS = {
    "costly": with_costly_plants,
    "strict": with_strict_orders,
    "containers": with_containers,
    "co2": with_co2,
    "farms": ten_times_farms,
    "varieties": ten_times_varieties,
    "periods": ten_times_periods,
}


def workbook_entries(path):
    """Of a workbook whose headers are in row 1, so that the variants can be added to it."""
    import openpyxl

    entries = {}
    for sheet in openpyxl.load_workbook(path, data_only=True):
        headers, *rows = sheet.values
        entries[sheet.title] = [
            {header: value for header, value in zip(headers, row, strict=True) if value is not None} for row in rows
        ]
    return {name: rows for name, rows in entries.items() if rows}
