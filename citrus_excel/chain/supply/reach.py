"""Why no plan can meet an order. It follows the freshest goods that each site could have in each period.

Amounts are ignored. So a reason is certain, but an order with no reason may still fall short.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from citrus_excel.chain.fruit.commodities import STOCKED, Commodity, Lot, Product, load_name
from citrus_excel.chain.fruit.grading import grade
from citrus_excel.chain.fruit.selector import Selector
from citrus_excel.chain.supply.causes import Cause, Obstacle
from citrus_excel.chain.supply.connections import Connections
from citrus_excel.chain.supply.kinds import OPEN, Kind
from citrus_excel.chain.supply.network import Lane, Network
from citrus_excel.chain.supply.season import Order, goods_word, is_variety, product_of
from citrus_excel.chain.supply.sites import Site
from citrus_excel.chain.text.language import say, say_count
from citrus_excel.chain.text.words import figure, joined, short_period_name


class _Batch(NamedTuple):
    picked: float  # In days after period 1 began.
    travelled: float = 0.0


_Presence = dict[int, _Batch]  # By period.
_ANY = Selector(Product.FRUIT)


def own_demand(site: Site, product: Product) -> Order:
    """A retailer's Fruit demand or Juice demand, as the order that it counts as."""
    demand = site.demand(product)
    blank = (None,) * len(demand)
    return Order(site.id, str(product), demand, None, 0, len(demand) - 1, blank, None, blank, (0.0,) * len(demand))


def why_unreachable(network: Network, order: Order, period: int) -> str | None:
    """A clause without a full stop, or None if something may qualify. To ask often, keep a `Reach`."""
    return Reach(network).why_unreachable(order, period)


class Reach:
    """What keeps goods from a network's orders."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._connections = Connections(network)
        self._lanes: defaultdict[tuple[str, str], list[Lane]] = defaultdict(list)
        for lane in network.lanes:
            self._lanes[lane.source, lane.target].append(lane)
        self._traces: dict[tuple[Selector, bool], _Trace] = {}

    def why_unreachable(self, order: Order, period: int) -> str | None:
        return self.why_never(order, [period])

    def why_never(self, order: Order, periods: Iterable[int]) -> str | None:
        obstacle = self.obstacle(order, periods)
        return obstacle.words if obstacle else None

    def obstacle(self, order: Order, periods: Iterable[int]) -> Obstacle | None:
        """That of the first planned period in which the goods get furthest. None if any may be served."""
        obstacles = [self._obstacle(order, period) for period in periods if period >= self._network.start]
        found = [each for each in obstacles if each]
        return max(found, key=lambda each: each.cause) if found and all(obstacles) else None

    def _obstacle(self, order: Order, period: int) -> Obstacle | None:
        """A need of the order is to blame if the goods get further without it."""
        wanted = Selector(Product.FRUIT, sizes=order.selector.sizes, approval=order.approval)
        found = self._trace(wanted).furthest(order, period)
        if found is None or found.cause is Cause.CLOSED:
            return found
        goods = joined(map(goods_word, order.goods))
        where = {"goods": goods, "site": order.site, "period": short_period_name(self._network.timeline, period)}
        if found.cause is Cause.NOT_THEN and self._network.season.sailings:
            unscheduled = self._trace(wanted, keeps_timetable=False).furthest(order, period)
            if unscheduled is None or unscheduled.cause > found.cause:
                return Obstacle(Cause.NO_VESSEL, say("no vessel can bring {goods} to {site} for {period}", **where))
        plain = self._trace(_ANY).furthest(order, period)
        if plain and plain.cause <= found.cause:
            return plain
        if found.cause is Cause.TOO_OLD:
            return found._replace(words=say("{reason}, among the fruit that this order takes", reason=found.words))
        goods = say("{goods} of size {sizes}", goods=goods, sizes=joined(order.sizes)) if order.sizes else goods
        sized = self._trace(replace(wanted, approval=None)).furthest(order, period)
        if sized and sized.cause < (plain.cause if plain else Cause.TOO_OLD):
            cause = Cause.NO_SIZE
        else:
            cause, goods = Cause.NO_APPROVAL, say("{goods} with the approval {name}", goods=goods, name=order.approval)
        if found.cause is Cause.NOT_THEN:
            return Obstacle(cause, say("no {goods} can be at {site} in {period}", **where | {"goods": goods}))
        return Obstacle(cause, say("no {goods} can reach {site}", goods=goods, site=order.site))

    def _trace(self, wanted: Selector, keeps_timetable: bool = True) -> "_Trace":
        if (wanted, keeps_timetable) not in self._traces:
            trace = _Trace(self._network, self._connections, self._lanes, wanted, keeps_timetable)
            self._traces[wanted, keeps_timetable] = trace
        return self._traces[wanted, keeps_timetable]


class _Trace:
    """Follows only fruit of the `wanted` sizes and approval. Goods are a variety's name, "fruit" or "juice"."""

    def __init__(
        self,
        network: Network,
        connections: Connections,
        lanes: Mapping[tuple[str, str], list[Lane]],
        wanted: Selector,
        keeps_timetable: bool,
    ) -> None:
        self._network, self._connections, self._lanes = network, connections, lanes
        self._wanted, self._keeps_timetable = wanted, keeps_timetable
        self._ports = {port.name: port.port_capacity for port in network.season.ports}
        crops = enumerate(network.season.crops)
        self._unpicked = [crop for index, crop in crops if network.crop_left(index) and crop.last >= network.start]
        self._has_route = connections.route_finder(lambda site, goods: any(self._sources(site, goods)), self._takes_in)
        self._presences: dict[tuple[str, str], _Presence] = {}

    def furthest(self, order: Order, period: int) -> Obstacle | None:
        site = self._network.sites[order.site]
        if not site.is_available(period):
            return Obstacle(
                Cause.CLOSED,
                say(
                    "{site} is closed in {period}",
                    site=site.id,
                    period=short_period_name(self._network.timeline, period),
                ),
            )
        kinds = self._connections.fruits if order.product == Product.FRUIT else order.goods
        reasons = []
        for goods in kinds:
            reason = self._reason(site, goods, order.life_left[period], period)
            if reason is None:
                return None
            reasons.append(reason)
        best = max(reasons, key=lambda reason: reason.cause)
        if not reasons[1:]:
            return best
        if best.cause is Cause.NO_SOURCE:
            return best._replace(words="; ".join(each.words for each in reasons)) if order.several else reasons[-1]
        if best.cause is Cause.NO_LANE and not order.several:
            return best._replace(words=say("no open lanes lead to {site} from a site that has fruit", site=site.id))
        others = sum(reason.cause is not Cause.NO_SOURCE for reason in reasons) > 1
        return (
            best._replace(words=say("{reason}, and no other fruit will do either", reason=best.words))
            if others
            else best
        )

    def _reason(self, site: Site, goods: str, life_left: float, period: int) -> Obstacle | None:
        presence = self._presence(site, goods)
        if period in presence:
            batch = presence[period]
            is_fresh = self._network.is_fresh(_commodity(goods, batch), period, life_left)
            return None if is_fresh else Obstacle(Cause.TOO_OLD, self._too_old(site, goods, batch, life_left, period))
        if not self._has_route(site, goods):
            if lack := self._lack_of_source(goods):
                return Obstacle(Cause.NO_SOURCE, lack)
            return Obstacle(
                Cause.NO_LANE,
                say("no open lanes lead to {site} from a site that has {goods}", site=site.id, goods=goods_word(goods)),
            )
        return Obstacle(Cause.NOT_THEN, self._not_then(site, goods, presence, period))

    def _lack_of_source(self, goods: str) -> str | None:
        network = self._network
        if any(any(self._sources(site, goods)) for site in network.sites.values()):
            return None
        if goods == Product.JUICE:
            is_fed = any(self._has_route(site, goods) for site in network.of_kind(Kind.PROCESSOR))
            return None if is_fed else say("no processor can get fruit, and no juice is on hand")
        if any(crop.variety == goods for crop in self._unpicked):
            return say("the farms that grow {goods} are closed, or have no Harvest, when it is ripe", goods=goods)
        if any(crop.variety == goods and crop.crop for crop in network.season.crops):
            return say("no {goods} is left to pick, and none is on hand or under way", goods=goods)
        if is_variety(goods):
            return say("no farm has a crop of {goods}, and none is on hand", goods=goods)
        return say("no farm can pick any fruit, and none is on hand")

    def _not_then(self, site: Site, goods: str, presence: _Presence, period: int) -> str:
        name = goods_word(goods)
        if earlier := [each for each in presence if each < period]:
            return say(
                "no {goods} can arrive at {site} in {period}, or be stored there after {last}",
                goods=name,
                site=site.id,
                period=short_period_name(self._network.timeline, period),
                last=short_period_name(self._network.timeline, max(earlier)),
            )
        first = min((crop.first for crop in self._unpicked if crop.variety == goods), default=0)
        if first > period and first in presence:
            return say(
                "{goods} is picked only from {period}",
                goods=name,
                period=short_period_name(self._network.timeline, first),
            )
        when = (
            say("before {period}", period=short_period_name(self._network.timeline, min(presence)))
            if presence
            else say("before the plan ends")
        )
        if first > period:
            return say(
                "{goods} is picked only from {period}, and cannot reach {site} {when}",
                goods=name,
                period=short_period_name(self._network.timeline, first),
                site=site.id,
                when=when,
            )
        if first > self._network.start:
            reason = say(
                "{goods} is picked from {period} and cannot reach {site} {when}",
                goods=name,
                period=short_period_name(self._network.timeline, first),
                site=site.id,
                when=when,
            )
        else:
            reason = say("{goods} cannot reach {site} {when}", goods=name, site=site.id, when=when)
        travelled = presence[min(presence)].travelled if presence else 0
        return (
            say("{reason}: the way there takes {days}", reason=reason, days=_days(travelled)) if travelled else reason
        )

    def _too_old(self, site: Site, goods: str, batch: _Batch, life_left: float, period: int) -> str:
        life = self._network.season.variety[goods].shelf_life
        wants = say(
            "{site} wants {days} of life left; {goods} has {life}",
            site=site.id,
            days=_days(life_left),
            goods=goods,
            life=figure(life),
        )
        opening = wants if life_left else say("{goods} keeps for {days}", goods=goods, days=_days(life))
        if life_left > life:
            return say("{shelf_life} when it is picked", shelf_life=opening)
        age = self._network.timeline.day_of(period) - batch.picked
        if life_left + batch.travelled > life and batch.travelled == age:
            return say("{shelf_life} and the voyage takes {days}", shelf_life=opening, days=figure(age))
        return say(
            "{shelf_life}, and the freshest that can be there in {period} is {days} old",
            shelf_life=opening,
            period=short_period_name(self._network.timeline, period),
            days=_days(age),
        )

    def _presence(self, site: Site, goods: str) -> _Presence:
        """The freshest of the goods that the site could send or sell, even if that is past its life."""
        if (site.id, goods) not in self._presences:
            presence: _Presence = {}
            for period, batch in (*self._sources(site, goods), *self._arrivals(site, goods)):
                presence[period] = max(batch, presence.get(period, batch), key=_freshness)
            if (product := product_of(goods)) in STOCKED[site.kind]:
                for period in self._network.periods[:-1]:
                    if period in presence and self._network.limit(site, site.storage_key(product), period) > 0:
                        kept = presence[period]
                        presence[period + 1] = max(presence.get(period + 1, kept), kept, key=_freshness)
            self._presences[site.id, goods] = presence
        return self._presences[site.id, goods]

    def _sources(self, site: Site, goods: str) -> Iterator[tuple[int, _Batch]]:
        network, season = self._network, self._network.season
        if site.kind is Kind.FARM:
            crops = season.crops_of(site.id)
            grown = (crop for index, crop in crops.items() if crop.variety == goods and network.crop_left(index))
            windows = [
                crop.window
                for crop in grown
                if self._is_wanted(grade(network.picked(crop, crop.first)._replace(pack_out=None)))
            ]
            is_plain = goods == Product.FRUIT and not crops and self._is_wanted([network.harvested(site)])
            for window in [network.periods] if is_plain else windows:
                picking = (t for t in window if t >= network.start and site.is_available(t) and site.harvest[t] > 0)
                yield from ((period, _Batch(network.timeline.day_of(period))) for period in picking)
        elif not is_variety(goods) and Product(goods) in STOCKED[site.kind] and network.opening(site, Product(goods)):
            yield from [(0, _Batch(0.0))] if self._wanted == _ANY else ()
        for period, lot, is_delivery in self._joining[site.id]:
            is_pressed = site.kind is Kind.PROCESSOR and lot.product is not Product.JUICE
            lots = network.graded(lot, site) if is_delivery and site.kind is Kind.PACKHOUSE else [lot]
            if goods == (Product.JUICE if is_pressed else load_name(lot)) and self._is_wanted(lots):
                yield (
                    period,
                    _Batch(lot.day if isinstance(lot, Lot) and lot.variety else network.timeline.day_of(period)),
                )

    @cached_property
    def _joining(self) -> Mapping[str, set[tuple[int, Commodity, bool]]]:
        """By site, what is on hand or under way: its period, and whether it is still to be received."""
        network, joining = self._network, defaultdict(set)
        for row in (each for each in network.season.on_hand if each.quantity):
            joining[row.site].add((row.arrives, network.arriving(row), row.is_delivery))
        for load in network.history.under_way:
            if load.kg_arriving and load.arrives in network.periods:
                joining[load.row.target].add((load.arrives, load.commodity, True))
        return joining

    def _is_wanted(self, lots: Iterable[Commodity]) -> bool:
        return self._wanted == _ANY or any(map(self._wanted.accepts, lots))

    def _takes_in(self, site: Site) -> bool:
        """Whether fruit keeps the wanted approval there."""
        approval = self._wanted.approval
        return approval is None or site.kind is not Kind.PACKHOUSE or approval in self._network.approvals[site.id]

    def _arrival(self, lane: Lane, period: int) -> int | None:
        """None if nothing can leave then. Without its timetable, a lane is as fast as its fastest vessel."""
        network, port = self._network, self._ports.get(lane.via or "")
        if not lane.capacity[period] or (port and not port[period]):
            return None
        if not self._keeps_timetable and network.is_scheduled(lane):
            indices = (index for each in network.season.timetable[lane.via, lane.target].values() for index in each)
            voyage = min(each.arrives - each.leaves for each in map(network.season.sailings.__getitem__, indices))
            is_open = lane.status[period] == OPEN and network.sites[lane.source].is_available(period)
            return period + voyage if is_open and period + voyage in network.periods else None
        sailing = network.sailing(lane, period)
        has_room = sailing is None or sailing.capacity[period]
        return network.arrival(lane, period) if has_room and network.is_usable(lane, period) else None

    def _arrivals(self, site: Site, goods: str) -> Iterator[tuple[int, _Batch]]:
        network = self._network
        supplies = self._connections.supplies(site, goods) if self._takes_in(site) else ()
        loads = ((lane, sender, carried) for sender, carried in supplies for lane in self._lanes[sender.id, site.id])
        for lane, sender, carried in loads:
            for period, batch in self._presence(sender, carried).items():
                if (arrival := self._arrival(lane, period)) is None:
                    continue
                if carried == goods or network.is_fresh(_commodity(carried, batch), arrival):
                    yield arrival, _Batch(batch.picked, batch.travelled + network.timeline.day_of(arrival - period))


def _freshness(batch: _Batch) -> tuple[float, float]:
    return batch.picked, -batch.travelled


def _commodity(goods: str, batch: _Batch) -> Commodity:
    return Lot(goods, batch.picked) if is_variety(goods) else Product(goods)


def _days(days: float) -> str:
    return say_count("{count:,.12g} day", "{count:,.12g} days", days)
