"""Loads on Shipped that will arrive too old or too late, each by its Reference."""

from collections import defaultdict
from collections.abc import Iterator

from citrus_excel.chain.fruit.commodities import STOCKED, Lot
from citrus_excel.chain.supply.history import Consignment
from citrus_excel.chain.supply.kinds import OUTLETS, RETAILERS
from citrus_excel.chain.supply.network import Network
from citrus_excel.chain.supply.season import goods_word
from citrus_excel.chain.text.language import say
from citrus_excel.chain.text.words import NOTABLE, bulk, figure, listed, period_name

_MOST_NAMES = 12


def under_way(network: Network) -> list[Consignment]:
    loads = (load for load in network.history.consignments if network.sites[load.row.target].kind not in OUTLETS)
    return [load for load in loads if load.arrives >= network.start and load.kg_arriving >= NOTABLE]


def late_loads_in_words(network: Network, most_names: int = _MOST_NAMES) -> Iterator[str]:
    """Loads that share their fate share a sentence. The heaviest come first."""
    alike: dict[tuple[str, str, int, str], list[Consignment]] = defaultdict(list)
    for load in under_way(network):
        if fault := fault_of(network, load):
            alike[load.row.product, load.row.target, load.arrives, fault].append(load)
    weights = {key: sum(load.kg_arriving for load in loads) for key, loads in alike.items()}
    for key in sorted(alike, key=lambda key: -weights[key]):
        product, target, arrives, fault = key
        names = dict.fromkeys(load.row.reference or str(load.row.place_of("quantity")) for load in alike[key])
        yield say(
            "{names}: {weight} of {goods} will reach {site} in {period}, {fault}.",
            names=listed(names, most_names),
            weight=bulk(weights[key]),
            goods=goods_word(product),
            site=target,
            period=period_name(arrives),
            fault=fault,
        )


def fault_of(network: Network, load: Consignment) -> str:
    """Empty if it comes in time. An order for which it was never fresh enough counts only if no other takes it."""
    lot, site, arrives = load.commodity, network.sites[load.row.target], load.arrives
    if not network.is_fresh(lot, arrives):
        return say("too old to sell: it is past its Shelf life")
    if arrives not in network.periods:
        return say("after the last period, so the plan does not sell it")
    if site.kind not in RETAILERS:
        return ""
    orders = [each for each in network.season.orders_of(site.id).values() if each.selector.accepts(lot)]
    is_wanted = lot.product in STOCKED[site.kind] and any(site.demand(lot.product)[arrives:])
    still_open = [(each, max(arrives, each.first)) for each in orders if each.last >= arrives]
    if orders and not still_open and not is_wanted:
        return say("after its last order there has ended")
    missed = [(order, period) for order, period in still_open if not network.qualifies(lot, order, period)]
    if is_wanted or len(missed) < len(still_open):
        due = arrives if load.lane is None else network.arrival(network.lanes[load.lane], max(load.row.period, 0))
        missed = [(order, period) for order, period in missed if network.qualifies(lot, order, max(due, order.first))]
    if not (missed and isinstance(lot, Lot)):
        return ""
    order, period = min(missed, key=lambda each: each[1])
    left, asked = (figure(round(days, 1)) for days in (max(network.life_left(lot, period), 0), order.life_left[period]))
    return say(
        "too old for the order at {cell}: it has {left} days of life left, and needs {asked}",
        cell=order.place_of("site"),
        left=left,
        asked=asked,
    )
