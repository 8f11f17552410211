"""The fruit that a plan sells to no customer, and the customers that it could have reached."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from enum import IntEnum, auto
from typing import NamedTuple

from citrus_excel.chain.fruit.commodities import SHIPS, STOCKED, Commodity, Product, is_culls
from citrus_excel.chain.fruit.grading import grade
from citrus_excel.chain.fruit.selector import Selector
from citrus_excel.chain.supply.kinds import ECHELONS, OUTLETS, PART_LOADS, RETAILERS, Kind
from citrus_excel.chain.supply.network import Lane
from citrus_excel.chain.supply.season import Order, product_of
from citrus_excel.chain.supply.sites import Site
from citrus_excel.chain.text.words import NOTABLE
from citrus_excel.report.front.strips import picked_without_crops
from citrus_excel.report.kit.facts import Solved
from citrus_excel.report.trade.destinations import Destinations


class Room(IntEnum):
    """What a way must have room in. Each member includes the ones before it."""

    IGNORED = auto()
    VESSELS = auto()
    LANES = auto()
    SITES = auto()
    PART_LOADS = auto()  # It uses no vehicle that must be full.


class _Spare(NamedTuple):
    """Entries with one `source` are the same fruit, at other times."""

    source: Hashable
    lot: Commodity
    kg: float


_Node = tuple[str, int]
_Way = tuple[Product, str | None, Room]


def least_load(lane: Lane) -> float:
    """The fewest kg that a further trip can carry."""
    return min((0.0 if each.full_loads == PART_LOADS else each.payload for each in lane.vehicles), default=0.0)


class SpareFruit:
    def __init__(self, solved: Solved) -> None:
        self._solved, self._network = solved, solved.network
        network = solved.network
        spares: dict[_Node, list[_Spare]] = defaultdict(list)
        for node, spare in (*self._on_farms(), *self._picked()):
            spares[node].append(spare)
        self._bits = {node: 1 << bit for bit, node in enumerate(spares)}
        self._spares = [(self._bits[node], each) for node in spares for each in spares[node]]
        self._spares.sort(key=lambda each: -getattr(each[1].lot, "day", 0.0))
        self._by_selector: dict[Selector, list[list[tuple[int, _Spare]]]] = {}
        self._origins: dict[_Way, dict[_Node, int]] = {}
        self.arrivals: dict[_Node, list[tuple[Lane, int]]] = defaultdict(list)
        for lane in (each for each in network.lanes if network.sites[each.target].kind not in OUTLETS):
            for period in (each for each in network.planned if network.is_usable(lane, each)):
                self.arrivals[lane.target, network.arrival(lane, period)].append((lane, period))
        self._carried: dict[Hashable, float] = defaultdict(float)
        for load in solved.accounts.loads:
            lane = load.lane
            self._carried[network.sailing_index(lane, load.period)] += load.kg_arriving
            self._carried[lane.source, lane.target, lane.via, load.period] += load.kg
            self._carried[lane.via, load.period] += load.kg
        self._ports = {port.name: port.port_capacity for port in network.season.ports}

    def kg(self, order: Order, periods: Iterable[int], room: Room, enough: float, any_age: bool = False) -> float:
        """The spare fruit that the order could have in these periods. Counting stops at `enough`."""
        product, found, total = product_of(order.product), dict[Hashable, float](), 0.0
        origins = self._origins_for((product, order.approval, room))
        for period in periods:
            reached, life = origins.get((order.site, period), 0), order.life_left[period]
            for spares in self._wanted(order):
                for spare in (each for bit, each in spares if bit & reached):
                    if not (any_age or product is Product.JUICE or self._network.is_fresh(spare.lot, period, life)):
                        break
                    more = max(spare.kg - found.get(spare.source, 0.0), 0.0)
                    found[spare.source], total = found.get(spare.source, 0.0) + more, total + more
                    if total >= enough:
                        return total
        return total

    def _wanted(self, order: Order) -> list[list[tuple[int, _Spare]]]:
        """For each variety, the spare fruit that the order takes, with its bit, from the youngest to the oldest."""
        if (selector := order.selector) not in self._by_selector:
            by_variety, is_juice = defaultdict(list), product_of(order.product) is Product.JUICE
            for bit, spare in self._spares:
                if is_juice or (selector.accepts(spare.lot) and not is_culls(spare.lot)):
                    by_variety[spare.lot.variety].append((bit, spare))
            self._by_selector[selector] = list(by_variety.values())
        return self._by_selector[selector]

    def _on_farms(self) -> Iterator[tuple[_Node, _Spare]]:
        network = self._network
        for index, crop in enumerate(network.season.crops):
            for period in crop.window if (kg := self._solved.accounts.unpicked[index]) >= NOTABLE else ():
                if crop.share_spared(period):
                    yield from _graded((crop.site, period), index, network.picked(crop, period), kg)
        for farm in (each for each in network.of_kind(Kind.FARM) if not network.season.crops_of(each.id)):
            for period, picked in enumerate(picked_without_crops(self._solved, farm.id)):
                kg = min(farm.harvest[period] - picked, farm.harvest[period] * (1 - farm.waste[period]))
                if kg >= NOTABLE:
                    yield (farm.id, period), _Spare((farm.id, period), network.harvested(farm), kg)

    def _picked(self) -> Iterator[tuple[_Node, _Spare]]:
        solved, destinations = self._solved, self._solved.once(Destinations)
        for number, load in enumerate(solved.accounts.loads):
            is_fruit = load.commodity.variety or load.commodity.product is Product.FRUIT
            if is_fruit and self._network.sites[load.lane.target].kind in OUTLETS and load.kg >= NOTABLE:
                lot = (
                    load.commodity
                    if is_culls(load.commodity) or load.commodity.product is Product.FRUIT
                    else load.commodity.stocked
                )
                yield from _graded((load.lane.source, load.period), ("load", number), lot, load.kg)
        for key, kg in solved.plan.unpacked.items():
            yield (key[0], key[2]), _Spare(key, key[1], kg)
        for (site, lot, period), kg in solved.plan.stock.items():
            if lot.product is Product.FRUIT and (unsold := destinations.of(site, lot, period, kg).get(None)):
                yield (site, period), _Spare((site, lot), lot, unsold.kg)

    def _origins_for(self, way: _Way) -> dict[_Node, int]:
        """For each site and period, the bits of the spare fruit that could be there."""
        if way not in self._origins:
            product, _, room = way
            origins: dict[_Node, int] = defaultdict(int)
            sites = [site for kind in ECHELONS for site in self._network.of_kind(kind)]
            for period in self._network.planned:
                for site in sites:
                    reached = self._bits.get((site.id, period), 0)
                    if self._may_work(site, period, way):
                        for lane, leaves in self.arrivals.get((site.id, period), ()):
                            is_wanted = (
                                site.kind not in RETAILERS or SHIPS[self._network.sites[lane.source].kind] is product
                            )
                            if is_wanted and self._has_room(lane, leaves, room):
                                reached |= origins[lane.source, leaves]
                    elif site.kind is Kind.FARM:
                        reached = 0
                    if period and self._may_store(site, period - 1, way):
                        reached |= origins[site.id, period - 1]
                    origins[site.id, period] = reached
            self._origins[way] = origins
        return self._origins[way]

    def _may_work(self, site: Site, period: int, way: _Way) -> bool:
        _, approval, room = way
        if approval and site.kind is Kind.PACKHOUSE and approval not in self._network.approvals[site.id]:
            return False
        if room < Room.SITES or site.kind in RETAILERS:
            return True
        if site.kind is not Kind.FARM:
            done = self._solved.accounts.throughput.get((site.id, period), 0.0)
            return self._solved.limit(site, "capacity", period) - done >= NOTABLE
        crops = self._network.season.crops_of(site.id)
        return site.harvest[period] - sum(self._solved.plan.picks.get((each, period), 0.0) for each in crops) >= NOTABLE

    def _may_store(self, site: Site, period: int, way: _Way) -> bool:
        product = way[0] if site.kind in RETAILERS else SHIPS[site.kind]
        if product not in STOCKED[site.kind]:
            return False
        held = self._solved.held.get((site.id, period), 0.0) if way[2] >= Room.SITES else 0.0
        return self._solved.limit(site, site.storage_key(product), period) - held >= NOTABLE

    def _has_room(self, lane: Lane, period: int, room: Room) -> bool:
        carried, least = self._carried, least_load(lane)
        if room >= Room.PART_LOADS and least:
            return False
        free = []
        if room >= Room.VESSELS and (index := self._network.sailing_index(lane, period)) is not None:
            free.append(self._network.season.sailings[index].capacity[period] - carried[index])
        if room >= Room.LANES:
            free.append(lane.capacity[period] - carried[lane.source, lane.target, lane.via, period])
            free += [self._ports[lane.via][period] - carried[lane.via, period]] if lane.via in self._ports else []
        return all(kg >= max(least - NOTABLE, NOTABLE) for kg in free)


def _graded(node: _Node, source: Hashable, load: Commodity, kg: float) -> Iterator[tuple[_Node, _Spare]]:
    for lot, share in ({load: 1.0} if is_culls(load) else grade(load)).items():
        yield node, _Spare((source, getattr(lot, "size", None), is_culls(lot)), lot, kg * share)
