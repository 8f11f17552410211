"""Loads and stock that come too late, find their site closed, or are given up, in words."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from citrus_excel.chain.fruit.commodities import Commodity
from citrus_excel.chain.plans.plan import Plan, Run
from citrus_excel.chain.plans.state import State
from citrus_excel.chain.supply.kinds import OUTLETS
from citrus_excel.chain.supply.network import Network
from citrus_excel.chain.text.language import say
from citrus_excel.chain.text.words import NOTABLE, in_periods, kg, listed

# Kg by site, commodity and period.
_Amounts = Iterable[tuple[tuple[str, Commodity, int], float]]


def stranded_loads(run: Run) -> Iterator[str]:
    if (plan := run.plan) is None or run.is_idle:
        return
    if late := _at_sites(_past_their_life(run.network, plan)):
        yield say("Fruit arrives past its Shelf life and is landfilled: {loads}.", loads=late)
    waiting = (
        say("up to ") * (len(amounts) > 1) + _at(max(amounts.values()), site, amounts)
        for site, amounts in _by_site(plan.waiting.items()).items()
    )
    if outside := listed(waiting, 4):
        yield say("Loads wait outside a closed site: {loads}.", loads=outside)
    if loads := _at_sites(plan.loads_written_off.items()):
        yield say("Loads are written off: {loads}.", loads=loads)
    if stock := _at_sites(plan.stock_written_off.items()):
        yield say("Stock is written off: {stock}.", stock=stock)


def _past_their_life(network: Network, plan: Plan) -> _Amounts:
    """At a closed site, such a load is written off instead."""
    state = State.of(network)
    loads = [((each.site, each.commodity, each.period), each.kg) for each in state.loads]
    for (index, commodity, period), sent in plan.flows.items() if network.has_lots else ():
        lane = network.lanes[index]
        if (arrival := network.arrival(lane, period)) > period and network.sites[lane.target].kind not in OUTLETS:
            kept = network.season.kept_share(commodity, arrival - period)
            loads.append(((lane.target, commodity, arrival), sent * kept))
    arriving = [
        *((key, amount) for key, amount in loads if network.sites[key[0]].is_available(key[2])),
        *(((each.site, each.commodity, each.period), each.kg) for each in state.stock),
        *((key, -amount) for key, amount in plan.stock_written_off.items()),
    ]
    return ((key, amount) for key, amount in arriving if not network.is_fresh(key[1], key[2]))


def _by_site(amounts: _Amounts) -> dict[str, dict[int, float]]:
    """By period, and the site with most first."""
    sums: dict[tuple[str, int], float] = defaultdict(float)
    for (site, _, period), amount in amounts:
        sums[site, period] += amount
    sites: dict[str, dict[int, float]] = defaultdict(dict)
    for (site, period), amount in sums.items():
        if amount >= NOTABLE:
            sites[site][period] = amount
    return dict(sorted(sites.items(), key=lambda pair: -sum(pair[1].values())))


def _at_sites(amounts: _Amounts) -> str:
    sites = _by_site(amounts).items()
    return listed((_at(sum(each.values()), site, each) for site, each in sites), 4)


def _at(weight: float, site: str, periods: Iterable[int]) -> str:
    return say("{weight} at {site} {in_periods}", weight=kg(weight), site=site, in_periods=in_periods(periods))
