"""Networks that use the optional inputs: carbon, peel markets and vehicles."""

import random

from networks import edited, random_entries

from citrus_excel import jobs
from citrus_excel.options import Options
from citrus_excel.progress import Progress
from citrus_excel.workbook.reader import read_entries


def analysed(command, entries, **options):
    return jobs.analyse(command, read_entries(entries), Progress(), Options(**options))


def random_entries_with_extras(seed):
    chance, entries = random.Random(f"extras {seed}"), random_entries(seed)

    def amount(low, high, blank=0.3):
        return None if chance.random() < blank else round(chance.uniform(low, high), 4)

    for row in entries["Suppliers"] + entries["Packhouses"] + entries["Processors"]:
        row["CO2 per kg"] = amount(0, 1)
    markets = [row for row in entries["Outlets"] if row["Kind"] == "byproduct market"]
    for row in markets:
        row |= {"Price": amount(0, 3), "Demand limit": amount(0, 90)}
    landfills = [row for row in entries["Outlets"] if row["Kind"] == "landfill"]
    pairs = [(entries["Processors"], markets + landfills), (entries["Suppliers"], entries["Packhouses"])]
    entries["Lanes"] += [
        {"From": source["Site"], "To": target["Site"], "Distance": amount(5, 400, 0), "Freight rate": amount(0, 0.02)}
        for sources, targets in pairs
        for source in sources
        for target in targets
        if chance.random() < 0.5
    ]
    for row in entries["Lanes"]:
        row["Freight CO2"] = amount(0, 0.004, 0.6)
        row["Vehicles"] = chance.choice([None, None, None, None, "Van", "Van, Lorry", "Van, Tanker"])
    costs = {"Cost per trip": (0, 60), "Cost per km": (0, 0.3), "CO2 per km": (0, 0.3)}
    entries["Vehicles"] = [
        {"Vehicle": name, "Payload": amount(payload / 2, payload, 0), "Products": products}
        | {column: amount(*span) for column, span in costs.items()}
        for name, payload, products in (("Van", 90, None), ("Lorry", 400, "fruit, waste"), ("Tanker", 150, "juice"))
    ]
    carbon = {"Freight CO2": amount(0, 0.002), "Landfill CO2": amount(0, 2), "Carbon price": amount(0, 1.5, 0.5)}
    return edited(entries, Settings={**carbon, "CO2 cap": amount(100, 1500, 0.6)})
