"""Which inputs of two networks differ. Values are those in effect, so a scenario's changes show like typed ones."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import groupby, zip_longest
from typing import Any, NamedTuple

from citrus_excel.analyses.comparison.matching import period_in
from citrus_excel.chain import schema
from citrus_excel.chain.fruit.picking import Day
from citrus_excel.chain.schema import Column, InputSheet
from citrus_excel.chain.schema.columns import share
from citrus_excel.chain.schema.vessels import VESSEL_COLUMNS
from citrus_excel.chain.supply.network import Network
from citrus_excel.chain.supply.season import Crop, Sailing, SizeSplit

# The fields that tell the rows of a season's sheet apart.
_NAMED_BY = ("name", "site", "sites", "variety", "product", "parameter")
# A frost in mid-season takes a share of what is still on the trees, which no value of Crop could say.
_SPARED = share("Unpicked fruit that survives", "", "")
_DISTANCE = schema.LANES.column("distance")


class InputChange(NamedTuple):
    """With no column, the whole row is there or not. `periods` are empty if the change is the same in them all."""

    sheet: str
    row: str
    column: Column | None
    periods: tuple[int, ...]
    before: Any
    after: Any
    units: tuple[str, str] = ("", "")


class _Row(NamedTuple):
    """Its values count only in its `window`. A lane that is not typed comes and goes with its sites."""

    values: Mapping[Column, Any]
    currency: str
    window: range
    is_typed: bool = True


def input_changes(before: Network, after: Network) -> Iterator[InputChange]:
    """Over the periods that both have, numbered as in the first."""
    matched = {period: period_in(after, before, period) for period in before.periods}
    shared = {period: other for period, other in matched.items() if other in after.periods}
    old, new = _rows(before, {period: period for period in shared}, before), _rows(after, shared, before)
    for sheet, name in sorted({**old, **new}, key=lambda key: _SHEETS.index(key[0])):
        ones, others = old[sheet, name], new[sheet, name]
        for number, one, other in _paired(ones, others):
            key = sheet, name if max(len(ones), len(others)) == 1 else f"{name} ({number})"
            if one and other:
                yield from _changes(key, one, other, list(shared))
            elif any(row and row.is_typed for row in (one, other)):
                yield InputChange(*key, None, (), one is not None, other is not None)


_SHEETS = [
    each.name for each in (schema.SETTINGS, *schema.SITE_SHEETS, schema.LANES, schema.VEHICLES, *schema.SEASON_SHEETS)
]


def _paired(ones: Sequence[_Row], others: Sequence[_Row]) -> Iterator[tuple[int, _Row | None, _Row | None]]:
    """Pairs the rows of one name, such as a customer's orders, by window or else in order. Leaves out equal ones."""
    old, new = dict(enumerate(ones, 1)), dict(enumerate(others, 1))
    for must_be_equal in (True, False):
        for number, one in list(old.items()):
            alike = (at for at, other in new.items() if (one == other if must_be_equal else one.window == other.window))
            if at := next(alike, None):
                del old[number], new[at]
                if not must_be_equal:
                    yield number, one, others[at - 1]
    for first, second in zip_longest(old, new, fillvalue=0):
        yield first or second, old.get(first), new.get(second)


def _changes(key: tuple[str, str], one: _Row, other: _Row, shared: Sequence[int]) -> Iterator[InputChange]:
    counting = [period for period in shared if period in one.window and period in other.window] or list(shared)
    for column in {**one.values, **other.values}:
        # Only Sizes has columns that one run may lack.
        lacking = 0.0 if key[0] == schema.SIZES.name else one.values.get(column, other.values.get(column))
        old, new = (each.values.get(column, lacking) for each in (one, other))
        if old == new or (column is _DISTANCE and not (one.is_typed or other.is_typed)):
            continue
        units = column.unit_in(one.currency), column.unit_in(other.currency)
        if not isinstance(old, dict):
            if not _is_same(old, new):
                yield InputChange(*key, column, (), old, new, units)
            continue
        pairs = {period: (old[period], new[period]) for period in shared}
        for values, group in groupby(counting, key=pairs.__getitem__):
            if not _is_same(*values):
                periods = list(group)
                yield InputChange(*key, column, () if periods == counting else tuple(periods), *values, units)


def _is_same(one: Any, other: Any) -> bool:
    are_numbers = isinstance(one, int | float) and isinstance(other, int | float)
    return math.isclose(one, other, rel_tol=1e-11) if are_numbers else bool(one == other)


def _rows(network: Network, shared: Mapping[int, int], first: Network) -> dict[tuple[str, str], list[_Row]]:
    """`shared` has this network's period for each of the first's that is compared."""
    rows = defaultdict(list)
    start = min(shared, default=0)
    for sheet, name, fields in _fields(network):
        columns = _columns(sheet, fields)
        end = network.settings.periods - 1
        opens, closes = (period_in(first, network, fields.get(*each)) for each in (("first", 0), ("last", end)))
        window = range(max(opens, start), closes + 1)
        values = {each: fields[each.key] for each in columns if each.key in fields}
        for column, value in values.items():
            if column.varies and isinstance(value, tuple):
                values[column] = {period: value[own] for period, own in shared.items()}
            elif isinstance(value, Day):
                values[column] = str(value)
            elif isinstance(value, tuple):  # Of names.
                values[column] = ", ".join(value if column.key == "sizes" else sorted(value)) or None
            elif value is None or isinstance(value, str):
                continue
            elif column.key in ("paid_from", "paid_until", "plan_from"):  # These count from 1.
                values[column] = max(period_in(first, network, int(value) - 1), start) + 1
            elif column.key == "last":
                # A window that runs to an end has not changed because the horizon has.
                values[column] = None if value == end else max(closes, start) + 1
            elif column.is_period:
                values[column] = max(period_in(first, network, value), start) + 1
        if not window and sheet in (schema.ORDERS, schema.SAILINGS):  # It was over before the later run began.
            continue
        currency = fields.get("currency") or network.settings.currency
        rows[sheet.name, name].append(_Row(values, currency, window, fields.get("listed", True)))
    return rows


def _columns(sheet: InputSheet, fields: Mapping[str, Any]) -> Sequence[Column]:
    if sheet is schema.SIZES:
        return [replace(share(size, "", ""), key=f"size {size}", varies=False) for size, _ in fields["shares"]]
    if sheet is schema.SAILINGS:
        return [replace(each, varies=False) for each in VESSEL_COLUMNS]
    return schema.SETTING_ROWS if sheet is schema.SETTINGS else (*sheet.columns, _SPARED)


def _fields(network: Network) -> Iterator[tuple[InputSheet, str, Mapping[str, Any]]]:
    yield schema.SETTINGS, "", vars(network.settings)
    for site in network.sites.values():
        fields = {**site.values, "name": site.name, "latitude": site.latitude, "longitude": site.longitude}
        fields["place"] = site.place or None
        yield schema.SHEET_OF[site.kind], site.id, fields
    for lane in (each for each in network.lanes if not each.copy):
        fields = {**vars(lane), "vehicles": ", ".join(sorted(each.name for each in lane.vehicles))}
        yield schema.LANES, f"{lane.source} > {lane.target}" + (f" via {lane.via}" if lane.via else ""), fields
    for vehicle in network.vehicles:
        yield schema.VEHICLES, vehicle.name, {**vars(vehicle), "products": ", ".join(sorted(vehicle.products))}
    for sheet in schema.SEASON_SHEETS:
        for row in getattr(network.season, sheet.key):
            fields = dict(vars(row))
            if isinstance(row, Crop):
                fields[_SPARED.key] = tuple(map(row.share_spared, network.periods))
            name = ", ".join(str(fields[key]) for key in _NAMED_BY if fields.get(key))
            if isinstance(row, SizeSplit):
                fields |= {f"size {size}": each for size, each in row.shares}
            if isinstance(row, Sailing):
                if row.arrives not in network.periods:  # It only marks a route that has no sailing.
                    continue
                name, fields = f"{row.vessel or 'Sailing'} from {row.via} to {row.target}", _departure(network, row)
            yield sheet, name, fields


def _departure(network: Network, sailing: Sailing) -> dict[str, Any]:
    """Its values count only in the period in which it leaves. A time that was typed as a date is compared as one."""
    fields = {
        key: each[sailing.leaves] if isinstance(each, tuple) else each
        for key, each in vars(sailing).items()
        if key != "days"
    }
    for key, day in zip(("leaves", "arrives"), sailing.days, strict=True):
        if day is not None and network.timeline.start:
            fields[key] = (network.timeline.start + timedelta(math.floor(day))).isoformat()
    return fields | {"first": sailing.leaves, "last": sailing.leaves}
