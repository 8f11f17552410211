"""A model may be given only some of a network's choices. Its plans are then true ones, but its bound does not hold."""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, replace

from citrus_excel.chain.supply.kinds import MUST_MEET, OUTLETS, RETAILERS
from citrus_excel.chain.supply.network import Network
from citrus_excel.model.formulation.routes import Route, Routes, routes_by_period

# A lane, a period of departure, and a variety, or None for juice.
Load = tuple[int, int, str | None]


@dataclass(frozen=True)
class ModelScope:
    """`ways` are each period's routes of products. If there are `loads`, only those go on to the chain's next sites.

    Unless it `stores_fruit`, only fruit from before the plan may be kept from one period to the next.
    """

    ways: Sequence[Routes]
    loads: Container[Load] | None = None
    stores_fruit: bool = True

    @classmethod
    def whole(cls, network: Network) -> "ModelScope":
        return cls(routes_by_period(network))

    def only(self, loads: set[Load]) -> "ModelScope":
        """Any outlet may still take what is left."""
        used = {(lane, period) for lane, period, _ in loads}
        ways = [
            Routes(way for way in ways.all if way.target.kind in OUTLETS or (way.lane, period) in used)
            for period, ways in enumerate(self.ways)
        ]
        return ModelScope(ways, loads)

    def cheapest(self, network: Network) -> "ModelScope":
        """Each site keeps its cheapest lane to each kind of site, and from each kind. `owed_lanes` stay too."""
        owed = owed_lanes(network)
        ways = [Routes(_cheapest(network, ways, period, owed)) for period, ways in enumerate(self.ways)]
        return replace(self, ways=ways)


def owed_lanes(network: Network) -> set[int]:
    """Those that are promised, or lead to a customer whose demand cannot be partly met."""
    owed = {site.id for site in network.of_kind(*RETAILERS) if MUST_MEET in site.demand_rule}
    owed |= {each.site for each in network.season.orders if each.is_all_or_nothing or MUST_MEET in each.demand_rule}
    return {index for index, lane in enumerate(network.lanes) if lane.target in owed} | set(network.promised_lanes)


def _cheapest(network: Network, ways: Routes, period: int, owed: set[int]) -> Iterator[Route]:
    rivals: dict[tuple[object, object], list[Route]] = defaultdict(list)
    for way in ways.all:
        rivals[way.source.id, way.target.kind].append(way)
        if way.target.kind not in OUTLETS:
            rivals[way.source.kind, way.target.id].append(way)

    def cost(way: Route) -> float:
        lane = network.lanes[way.lane]
        trips = (network.trip_cost(each, lane, period) / each.payload for each in lane.vehicles)
        return way.freight + min(trips, default=0.0)

    lanes = {min(each, key=cost).lane for each in rivals.values()} | owed
    return (way for way in ways.all if way.lane in lanes)
