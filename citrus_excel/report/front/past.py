"""The periods before Plan from, as Picked and Shipped tell them."""

from collections import defaultdict
from collections.abc import Iterator

from citrus_excel.chain.supply.kinds import OUTLETS, RETAILERS, Kind, Series
from citrus_excel.chain.supply.network import Network
from citrus_excel.chain.text.language import for_word, word
from citrus_excel.report.front.strips import Section, Strip, strips_of
from citrus_excel.report.kit.facts import Solved

ALREADY_PICKED = for_word("Already picked")
_Key = tuple[Section, str, str]


def strips_with_past(solved: Solved) -> list[Strip]:
    """The plan's strips with the facts before them. A past period has no limit, so it is never full, idle or short."""
    network, start = solved.network, solved.network.start
    strips = {strip[:3]: strip for strip in strips_of(solved)}
    if not start:
        return list(strips.values())
    past: dict[_Key, list[float]] = defaultdict(lambda: [0.0] * start)
    for key, period, kg in (each for each in _facts(network) if each[1] >= 0):
        past[key][period] += kg
    nothing = (0.0,) * len(network.periods)
    for key in (each for each in past if each not in strips):
        strips[key] = Strip(*key, nothing, nothing if key[0] is Section.DELIVERIES else None)
    joined = (
        strip._replace(
            kg=(*past[key], *strip.kg[start:]), limits=strip.limits and (*nothing[:start], *strip.limits[start:])
        )
        for key, strip in strips.items()
    )
    owners = [*network.sites, *(port.name for port in network.season.ports)]
    position = {name: index for index, name in enumerate(owners)}
    return sorted(joined, key=lambda strip: ([*Section].index(strip.section), position.get(strip.owner, len(owners))))


def picked_so_far(network: Network) -> tuple[range, Series]:
    """The periods to chart, which start with the first fact, and the kg by period. No kg if there are no facts."""
    picked = [0.0] * len(network.periods)
    for harvest in (each for each in network.history.harvests if each.row.period >= 0):
        picked[harvest.row.period] += harvest.kg
    first = next((period for period, kg in enumerate(picked) if kg), None)
    return (network.planned, ()) if first is None else (network.periods[first:], tuple(picked))


def _facts(network: Network) -> Iterator[tuple[_Key, int, float]]:
    history, sites = network.history, network.sites
    for row, _, kg, _ in history.harvests:
        yield (Section.PICKING, row.site, row.variety), row.period, kg
    for load in (each for each in history.consignments if sites[each.row.target].kind not in OUTLETS):
        if port := load.row.via or (load.lane is not None and network.lanes[load.lane].via):
            yield (
                (Section.SAILINGS, port, word("to {site}").format(site=load.row.target)),
                load.row.period,
                load.kg_sent,
            )
    for load, order, kg, _ in history.deliveries:
        if (kind := sites[load.row.target].kind) in (*RETAILERS, Kind.FRUIT_BUYER):
            what = load.row.product if order is None else network.season.orders[order].product
            has_orders = kind in RETAILERS and (order is not None or network.season.orders_of(load.row.target))
            key = Section.DELIVERIES, load.row.target, what if has_orders else str(load.commodity.product)
            yield key, load.arrives, kg
