"""Each site's revenues and costs, worked out from a plan's flows."""

from collections import defaultdict
from collections.abc import Iterator

from citrus_excel.model.tally import Tally
from citrus_excel.network import ECHELONS, OUTLETS, Kind, Lane, Network, Site
from citrus_excel.plan import Accounts, Item, Plan

Entry = tuple[str, Item, float]


def keep_accounts(network: Network, plan: Plan) -> Accounts:
    tally = Tally(network, plan)
    money: dict[tuple[str, Item], float] = defaultdict(float)
    throughput = {
        (site.id, period): kg
        for site in network.of_kind(*ECHELONS)
        for period in network.periods
        if (kg := tally.throughput(site, period)) > 0
    }
    for site, item, amount in _entries(network, plan, tally):
        if amount:
            money[site, item] += amount
    return Accounts(dict(money), throughput)


def selling_price(seller: Site, buyer: Site, period: int) -> float:
    prices = {
        Kind.PACKHOUSE: seller.price_to_packhouse,
        Kind.PROCESSOR: seller.price_to_processor,
        Kind.FRUIT_DISTRIBUTOR: seller.price_to_distributor,
        Kind.JUICE_DISTRIBUTOR: seller.juice_price,
        Kind.LOCAL_RETAILER: seller.price_to_local_retailer,
        Kind.REGIONAL_RETAILER: seller.price_to_regional_retailer,
        Kind.LOCAL_MARKET: seller.price_to_local_market,
        Kind.BYPRODUCT_MARKET: seller.byproduct_price,
    }
    return prices[buyer.kind][period]


def _entries(network: Network, plan: Plan, tally: Tally) -> Iterator[Entry]:
    for (index, _, period), kg in plan.flows.items():
        yield from _entries_for_load(network, network.lanes[index], period, kg)
    for (name, product, period), kg in plan.sales.items():
        yield name, Item.CONSUMER_SALES, kg * network.sites[name].consumer_price(product)[period]
    for (name, _, period), kg in plan.stock.items():
        yield name, Item.HOLDING, kg * network.sites[name].holding_cost[period]
    for site in network.of_kind(*ECHELONS):
        for period in network.periods:
            yield site.id, Item.HANDLING, tally.throughput(site, period) * site.cost_per_kg[period]
            yield site.id, Item.WAGES, tally.intake(site, period) * site.wages[period]
            if (site.id, period) in plan.open:
                yield site.id, Item.VARIABLE, site.variable_cost[period]
                yield site.id, Item.MAINTENANCE, site.maintenance_cost[period]
                yield site.id, Item.ENERGY, site.energy_cost[period]


def _entries_for_load(network: Network, lane: Lane, period: int, kg: float) -> Iterator[Entry]:
    seller, buyer = network.sites[lane.source], network.sites[lane.target]
    yield network.payer(lane).id, Item.FREIGHT, kg * lane.distance[period] * network.freight_rate(lane, period)
    if buyer.kind is Kind.LANDFILL:
        yield seller.id, Item.DISPOSAL, kg * network.settings.disposal_cost[period]
        return
    amount = kg * selling_price(seller, buyer, period)
    if buyer.kind in OUTLETS:
        yield seller.id, Item.MARKET_SALES if buyer.kind is Kind.LOCAL_MARKET else Item.PEEL_SALES, amount
    else:
        yield seller.id, Item.CHAIN_SALES, amount
        yield buyer.id, Item.PURCHASES, amount
