"""Which lots can be where in each period, and so which flows and stocks the model needs."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator
from enum import Enum, auto
from functools import partial

from citrus_excel.chain.fruit.commodities import STOCKED, Commodity, Lot, Product, is_culls
from citrus_excel.chain.fruit.grading import is_packed_by_choice
from citrus_excel.chain.plans.state import State
from citrus_excel.chain.progress import checkpoint
from citrus_excel.chain.supply.kinds import ECHELONS, OUTLETS, RETAILERS, Kind
from citrus_excel.chain.supply.network import Network
from citrus_excel.chain.supply.sites import Site
from citrus_excel.model.formulation.arrivals import Arrivals
from citrus_excel.model.formulation.dumping import Dumping
from citrus_excel.model.formulation.labels import Labels
from citrus_excel.model.formulation.routes import Route, Routes
from citrus_excel.model.formulation.scope import ModelScope

# A store's label has its stock, and two ways in which other labels stand in for it.
COLUMNS_A_LABEL = 3


class Detail(Enum):
    EVERY_LOT = auto()  # The rules as they are written.
    MERGED = auto()  # The same best plan, from fewer columns.
    AGELESS = auto()  # A relaxation, in which all of a variety in a store is as young as the youngest could be.


class TooManyLots(Exception):
    pass


class Lots:
    """`routes` are those of each period with a route for each lot, and `ways` the same by product.

    With `any_storage`, every store is taken to have room. `size` is about the model's number of columns.
    `TooManyLots` is raised as soon as that passes `most`.
    """

    def __init__(
        self,
        network: Network,
        state: State,
        detail: Detail = Detail.MERGED,
        any_storage: bool = False,
        scope: ModelScope | None = None,
        most: float = math.inf,
    ) -> None:
        self.network, self.state, self.any_storage = network, state, any_storage
        self.scope, self.size = scope or ModelScope.whole(network), 0
        self._first_day = network.timeline.day_of(state.now)
        self.arrivals, self.are_merged = Arrivals(network, state), detail is not Detail.EVERY_LOT
        self.is_ageless = detail is Detail.AGELESS
        self._youngest: dict[tuple[str, int, str | None], float] = {}
        self.labels = Labels(network, self.are_merged)
        self.ways = self.scope.ways
        self.dumping = Dumping(network, self.ways)
        self.routes = list(self.ways)
        self._held: dict[tuple[str, int], list[Commodity]] = {}
        self._arriving: dict[tuple[str, int], dict[Commodity, None]] = defaultdict(dict)
        self._is_wanted: dict[tuple[str, Commodity, int], bool] = {}
        self._booked = {(lane, each.row.period) for each in network.bookings for lane in each.lanes}
        if network.has_lots:
            sites = [site for kind in ECHELONS for site in network.of_kind(kind)]
            for period in network.periods[state.now :]:
                checkpoint()
                self.routes[period] = Routes(route for site in sites for route in self._visit(site, period))
                labels = sum(len(self._held[site.id, period]) for site in sites)
                self.size += len(self.routes[period].all) + COLUMNS_A_LABEL * labels
                if self.size > most:
                    raise TooManyLots

    def held(self, site: Site, period: int) -> list[Commodity]:
        """What the site's store can see in the period, as labels in their order."""
        return self._held[site.id, period] if self.network.has_lots else list(STOCKED[site.kind])

    def label(self, site: Site, commodity: Commodity, period: int) -> Commodity:
        """What it counts as in the site's store."""
        label = self.labels.of(site, commodity)
        if (
            self.is_ageless
            and isinstance(label, Lot)
            and label.day != (day := self._youngest[site.id, period, label.variety])
        ):
            return label._replace(day=day)
        return label

    def may_keep(self, site: Site, commodity: Commodity, period: int) -> bool:
        if not self.network.has_lots:
            return True
        if not self.scope.stores_fruit and isinstance(commodity, Lot) and commodity.day >= self._first_day:
            return False
        return self.network.is_fresh(commodity, period + 1) and self._has_room(site, commodity.product, period)

    def picked(self, farm: Site, period: int) -> dict[int, Lot]:
        """By the index of each crop that can be picked."""
        crops = self.network.season.crops_of(farm.id).items()
        ripe = ((index, crop) for index, crop in crops if period in crop.window and crop.share_spared(period))
        return {index: self.network.picked(crop, period) for index, crop in ripe}

    def _has_room(self, site: Site, product: Product, period: int) -> bool:
        return self.any_storage or self.network.limit(site, site.storage_key(product), period) > 0

    def _visit(self, site: Site, period: int) -> Iterator[Route]:
        """Notes what the site can hold, and gives the routes by which that can leave."""
        key, ways = (site.id, period), self.ways[period]
        arriving = [*self._arriving.pop(key, ()), *self.arrivals.underway[key]]
        if site.kind is Kind.PACKHOUSE:
            arriving = [*dict.fromkeys(lot for load in arriving for lot in self.network.graded(load, site))]
            for_market = [each for each in arriving if not is_packed_by_choice(each)]
        else:
            for_market = []
        culls = [each for each in for_market if is_culls(each)]
        held = self._held[key] = self._in_store(site, period, [each for each in arriving if not is_culls(each)])
        if site.kind is Kind.FARM:
            picked = [*dict.fromkeys(self.picked(site, period).values())]
            held = for_market = [*picked] if self.network.season.crops_of(site.id) else [self.network.harvested(site)]
        for to in (None, *OUTLETS):
            for way in (ways.all[position] for position in ways.leaving(site, to)):
                if way.commodity is not Product.FRUIT:
                    yield way
                elif to is not None:
                    yield from map(way.carrying, for_market)
                else:
                    yield from map(way.carrying, self._sent(way, period, held, culls))

    def _in_store(self, site: Site, period: int, arriving: list[Commodity]) -> list[Commodity]:
        earlier = self._held.get((site.id, period - 1), ())
        present = {
            *(each for each in earlier if self.may_keep(site, each, period - 1)),
            *(self.labels.of(site, each) for each in [*self.arrivals.joining[site.id, period], *arriving]),
            Product.JUICE,
        }
        if self.is_ageless:
            for lot in sorted((each for each in present if isinstance(each, Lot)), key=lambda lot: lot.day):
                self._youngest[site.id, period, lot.variety] = lot.day
            present = {self.label(site, each, period) for each in present}
        return self.labels.in_order(site, (each for each in present if each.product in STOCKED[site.kind]))

    def _sent(self, way: Route, period: int, held: list[Commodity], culls: list[Commodity]) -> list[Commodity]:
        target, arrival, needed = way.target, period + way.delay, partial(self.labels.needed, way.source)
        if (loads := self.scope.loads) is not None:
            held, culls = ([one for one in each if (way.lane, period, one.variety) in loads] for each in (held, culls))
        fresh = [each for each in held if self.network.is_fresh(each, arrival)]
        if way.source.kind is Kind.FARM:
            sent = fresh
        elif (way.lane, period) in self._booked:
            spare = culls if target.kind is Kind.PROCESSOR else ()
            sent = [*fresh, *(each for each in spare if self.network.is_fresh(each, arrival))]
        elif target.kind is Kind.PROCESSOR:
            sent = [*needed(fresh, bool), *(each for each in culls if self.network.is_fresh(each, arrival))]
        elif target.kind in RETAILERS:
            if self.are_merged and self.dumping.is_pointless(way, period):
                fresh = [each for each in fresh if not each.variety or self._can_be_sold(target, each, arrival)]
            sent = needed(fresh, lambda each: self._use_at(target, each, arrival))
        else:
            sent = needed(fresh, partial(self.labels.of, target))
        self._arriving[target.id, arrival].update(dict.fromkeys(sent))
        return sent

    def _use_at(self, retailer: Site, commodity: Commodity, period: int) -> Hashable:
        if self.may_keep(retailer, commodity, period):
            return self.labels.of(retailer, commodity)
        orders = self.network.season.orders_of(retailer.id).values()
        return True, *(self.network.qualifies(commodity, order, period) for order in orders)

    def _can_be_sold(self, retailer: Site, commodity: Commodity, period: int) -> bool:
        key, network = (retailer.id, commodity, period), self.network
        if key not in self._is_wanted:
            orders = network.season.orders_of(retailer.id).values()
            can_wait = period + 1 in network.periods and self.may_keep(retailer, commodity, period)
            self._is_wanted[key] = (
                retailer.demand(commodity.product)[period] > 0
                or any(network.qualifies(commodity, order, period) for order in orders)
                or (can_wait and self._can_be_sold(retailer, commodity, period + 1))
            )
        return self._is_wanted[key]
