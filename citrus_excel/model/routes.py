"""The lanes worth modelling in each period."""

from collections import defaultdict
from typing import NamedTuple

from citrus_excel.network import OUTLETS, Kind, Network, Product, Site


class Route(NamedTuple):
    """A usable lane in one period. `freight` is per kg."""

    lane: int
    source: Site
    target: Site
    freight: float

    @property
    def product(self) -> Product:
        if self.target.kind is Kind.LANDFILL:
            return Product.WASTE
        if self.target.kind is Kind.BYPRODUCT_MARKET:
            return Product.PEEL
        return Product.JUICE if self.source.kind in (Kind.PROCESSOR, Kind.JUICE_DISTRIBUTOR) else Product.FRUIT


def useful_routes(network: Network, period: int) -> list[Route]:
    """Lanes have no capacity, so of several that do the same job only the cheapest can be in a best plan."""
    rivals: dict[tuple[str, str, Kind], list[Route]] = defaultdict(list)
    for index, lane in enumerate(network.lanes):
        if network.is_usable(lane, period):
            source, target = network.sites[lane.source], network.sites[lane.target]
            freight = network.freight_rate(lane, period) * lane.distance[period]
            job = (source.id, "" if target.kind in OUTLETS else target.id, target.kind)
            rivals[job].append(Route(index, source, target, freight))
    return [min(routes, key=lambda route: route.freight) for routes in rivals.values()]
