"""Short ways to write an example's rows."""

from collections.abc import Iterable, Mapping, Sequence

from citrus_excel.schema import SET, Row, Value

PLACE = ("Site", "Name", "Latitude", "Longitude")
Change = tuple[str, str, str, Value]


def table(columns: Sequence[str | int], rows: Iterable[Sequence[Value]], usual: Mapping[str, Value] = {}) -> list[Row]:
    """`usual` holds the values that all rows share."""
    pairs = ([*usual.items(), *zip(columns, row, strict=True)] for row in rows)
    return [{name: value for name, value in row if value is not None} for row in pairs]


def scenario(name: str, strategy: str, *changes: Change) -> list[Row]:
    return table(("Target", "Parameter", "Change", "Value"), changes, {"Scenario": name, "Strategy": strategy})


def lost(site: str, parameter: str = "Capacity") -> Change:
    return site, parameter, SET, 0
