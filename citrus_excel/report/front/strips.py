"""A plan week by week, for the Calendar, Summary and the page to send."""

import math
from collections import defaultdict
from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

from citrus_excel.chain.fruit.commodities import STOCKED
from citrus_excel.chain.plans.accounts import Side
from citrus_excel.chain.supply.kinds import OUTLETS, PLANTS, Kind, Series
from citrus_excel.chain.text.language import say, word
from citrus_excel.chain.text.words import NOTABLE
from citrus_excel.report.kit.facts import Solved


class Section(StrEnum):
    PICKING = "Picking"
    PLANTS = "Plants"
    STOCK = "Stock"
    SAILINGS = "Sailings"
    DELIVERIES = "Deliveries"


class Strip(NamedTuple):
    """The kg in each period. `limits` are a capacity or, for deliveries, what was wanted, and may be infinite."""

    section: Section
    owner: str
    what: str
    kg: Series
    limits: Series | None = None

    @property
    def shares(self) -> tuple[float | None, ...]:
        """The share of each period's limit that is used, where there is a limit."""
        pairs = zip(self.kg, self.limits or [math.inf] * len(self.kg), strict=True)
        return tuple(kg / limit if 0 < limit < math.inf else None for kg, limit in pairs)


def strips_of(solved: Solved) -> list[Strip]:
    """The plan's strips, except those with no activity and no demand."""
    found = (each for section in (_picking, _plants, _stock, _sailings, _deliveries) for each in section(solved))
    return [each for each in found if sum(each.kg) > NOTABLE or each.section is Section.DELIVERIES]


def _sums(solved: Solved) -> dict[tuple[str, str], list[float]]:
    return defaultdict(lambda: [0.0] * solved.network.settings.periods)


def _picking(solved: Solved) -> Iterator[Strip]:
    network, picked = solved.network, _sums(solved)
    for (index, period), kg in solved.plan.picks.items():
        crop = network.season.crops[index]
        picked[crop.site, crop.variety][period] += kg
    for farm in network.of_kind(Kind.FARM):
        varieties = dict.fromkeys(crop.variety for crop in network.season.crops_of(farm.id).values())
        yield from (Strip(Section.PICKING, farm.id, each, tuple(picked[farm.id, each])) for each in varieties)
        if not varieties:
            yield Strip(Section.PICKING, farm.id, "fruit", picked_without_crops(solved, farm.id))


def picked_without_crops(solved: Solved, farm: str) -> Series:
    """What the farm sells and what it landfills. The rest of its Harvest stays on the trees."""
    accounts = solved.accounts
    return tuple(
        accounts.throughput.get((farm, period), 0.0) + accounts.sides.get((farm, period), {}).get(Side.WASTE, 0.0)
        for period in solved.network.periods
    )


def _plants(solved: Solved) -> Iterator[Strip]:
    periods = solved.network.periods
    for site in solved.network.of_kind(*PLANTS):
        load = tuple(solved.accounts.throughput.get((site.id, period), 0.0) for period in periods)
        capacity = tuple(solved.limit(site, "capacity", period) * site.is_available(period) for period in periods)
        limits = tuple(0.0 if math.isnan(each) else each for each in capacity)
        yield Strip(
            Section.PLANTS, site.id, say("packed") if site.kind is Kind.PACKHOUSE else say("pressed"), load, limits
        )


def _stock(solved: Solved) -> Iterator[Strip]:
    held = _sums(solved)
    for (name, commodity, period), kg in solved.plan.stock.items():
        held[name, commodity.product][period] += kg
    for site in solved.network.sites.values():
        for product in (each for each in STOCKED[site.kind] if (site.id, each) in held):
            room = tuple(solved.limit(site, site.storage_key(product), period) for period in solved.network.periods)
            yield Strip(Section.STOCK, site.id, str(product), tuple(held[site.id, product]), room)


def _sailings(solved: Solved) -> Iterator[Strip]:
    """Shipments by port and customer, in the period of departure. A port with a capacity also gets a total strip."""
    network, sent, through = solved.network, _sums(solved), _sums(solved)
    for load in solved.accounts.loads:
        if (port := load.lane.via) and network.sites[load.lane.target].kind not in OUTLETS:
            sent[port, load.lane.target][load.period] += load.kg
            through[port, ""][load.period] += load.kg
    for each in network.season.ports:
        if math.isfinite(min(each.port_capacity)):
            yield Strip(Section.SAILINGS, each.name, say("all"), tuple(through[each.name, ""]), each.port_capacity)
        yield from (
            Strip(Section.SAILINGS, port, word("to {site}").format(site=to), tuple(kg))
            for (port, to), kg in sent.items()
            if port == each.name
        )


def _deliveries(solved: Solved) -> Iterator[Strip]:
    """Deliveries by customer and product.

    An order with a Total counts as wanted when it is sold, and its unsold rest as wanted in its last period.
    """
    orders, sold, wanted = solved.network.season.orders, _sums(solved), _sums(solved)
    for sale in solved.accounts.sales:
        key = sale.site, str(sale.commodity.product) if sale.order is None else orders[sale.order].product
        sold[key][sale.period] += sale.kg
        wanted[key][sale.period] += sale.kg
    for load in solved.accounts.loads:
        if solved.network.sites[load.lane.target].kind is Kind.FRUIT_BUYER:
            for sums in (sold, wanted):
                sums[load.lane.target, "fruit"][load.period] += load.kg
    for fill in (fill for fill in solved.run.fills if fill.order not in solved.refused):
        key = fill.site, str(fill.product) if fill.order is None else orders[fill.order].product
        wanted[key][fill.period] += fill.unmet
    position = {name: index for index, name in enumerate(solved.network.sites)}
    for key in sorted(wanted, key=lambda key: (position[key[0]], key[1])):
        yield Strip(Section.DELIVERIES, *key, tuple(sold[key]), tuple(wanted[key]))
