"""The lanes worth modelling in each period."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from citrus_excel.network import OUTLETS, Kind, Network, Product, Site


class Route(NamedTuple):
    """A usable lane in one period. `freight` is per kg."""

    lane: int
    source: Site
    target: Site
    product: Product
    freight: float


class Routes:
    """A period's routes, and their positions by receiver and by sender.

    Senders' routes are grouped by the kind of outlet that they go to, or None for the next sites in the chain.
    """

    def __init__(self, network: Network, period: int) -> None:
        self.all = list(_useful_routes(network, period))
        self.into: dict[tuple[str, Product], list[int]] = defaultdict(list)
        self.out_of: dict[tuple[str, Kind | None], list[int]] = defaultdict(list)
        for position, route in enumerate(self.all):
            kind = route.target.kind
            self.into[route.target.id, route.product].append(position)
            self.out_of[route.source.id, kind if kind in OUTLETS else None].append(position)


def routes_by_period(network: Network) -> list[Routes]:
    """Periods in which no lane, rate or status changes share one object."""
    sites, lanes = network.sites.values(), network.lanes
    series = [
        network.settings.freight_rate,
        *(values for site in sites for values in (site.status, site.freight_rate)),
        *(values for lane in lanes for values in (lane.status, lane.distance, lane.freight_rate)),
    ]
    states = list(zip(*series, strict=True))
    routes: list[Routes] = []
    for period, state in enumerate(states):
        routes.append(routes[-1] if period and state == states[period - 1] else Routes(network, period))
    return routes


def _useful_routes(network: Network, period: int) -> Iterator[Route]:
    """Lanes have no capacity, so of several that do the same job only the cheapest can be in a best plan."""
    rivals: dict[tuple[str, str, Kind], list[Route]] = defaultdict(list)
    for index, lane in enumerate(network.lanes):
        if network.is_usable(lane, period):
            source, target = network.sites[lane.source], network.sites[lane.target]
            freight = network.freight_rate(lane, period) * lane.distance[period]
            job = (source.id, "" if target.kind in OUTLETS else target.id, target.kind)
            rivals[job].append(Route(index, source, target, _product(source.kind, target.kind), freight))
    return (min(routes, key=lambda route: route.freight) for routes in rivals.values())


def _product(source: Kind, target: Kind) -> Product:
    if target is Kind.LANDFILL:
        return Product.WASTE
    if target is Kind.BYPRODUCT_MARKET:
        return Product.PEEL
    return Product.JUICE if source in (Kind.PROCESSOR, Kind.JUICE_DISTRIBUTOR) else Product.FRUIT
