"""What each site has to do in each period: the one list behind Week's work and the printable files."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from citrus_excel.chain.fruit.commodities import Commodity, Product, attribute_of, is_culls, load_name
from citrus_excel.chain.plans.accounts import Load
from citrus_excel.chain.supply.kinds import OUTLETS, RETAILERS, Kind
from citrus_excel.chain.supply.sites import Site
from citrus_excel.chain.text.language import word
from citrus_excel.chain.text.terms import terms
from citrus_excel.chain.text.words import NOTABLE, figure
from citrus_excel.report.front import week_words as words
from citrus_excel.report.front.strips import picked_without_crops
from citrus_excel.report.kit.document import Cell
from citrus_excel.report.kit.facts import Solved
from citrus_excel.report.plan.late_loads import under_way
from citrus_excel.report.trade.bookings import When, shipping_dates, voyage_of
from citrus_excel.report.trade.destinations import Destinations
from citrus_excel.report.trade.packing import ON_HAND, lot_order, pack_lines

_ORDER = (words.PICK, words.EXPECT, words.TAKE_IN, words.PACK, words.JUICE, words.SEND)


class Task(NamedTuple):
    action: str
    what: str
    kg: float
    other: str | None = None
    vehicles: str | None = None
    port: str | None = None
    leaves: When | None = None
    arrives: When | None = None
    cartons: float | None = None
    farms: str | None = None

    def cells(self, fields: Iterable[str]) -> tuple[Cell, ...]:
        shown = self._replace(action=word(self.action), kg=terms().by_weight.weight(self.kg))
        return tuple(getattr(shown, field) for field in fields)


# By site and period.
Tasks = Mapping[tuple[str, int], Sequence[Task]]


def site_label(site: Site) -> str:
    return f"{site.id} · {site.name}" if site.name and site.name != site.id else site.id


def tasks_of(solved: Solved, in_cartons: bool = False) -> Tasks:
    """Lots of one variety make one line, whatever their age. Customers, markets and landfills have no tasks."""
    found: dict[tuple[str, int], list[Task]] = defaultdict(list)
    packing = _packing(solved) if in_cartons else ()
    for site, period, task in (*_on_site(solved, in_cartons), *packing, *_journeys(solved, in_cartons)):
        if task.kg >= NOTABLE and solved.network.sites[site].kind not in (*OUTLETS, *RETAILERS):
            found[site, period].append(task)
    return {key: sorted(tasks, key=lambda task: _ORDER.index(task.action)) for key, tasks in found.items()}


def _what(commodity: Commodity) -> str:
    if is_culls(commodity):
        return word(words.CULLS).format(variety=commodity.variety)
    return commodity.variety or word(str(commodity.product))


def _sized(what: str, sizes: Iterable[str | None]) -> str:
    named = ", ".join(dict.fromkeys(filter(None, sizes)))
    return word(words.SIZED).format(variety=what, sizes=named) if named else what


def _packing(solved: Solved) -> Iterator[tuple[str, int, Task]]:
    for line in pack_lines(solved):
        what = _sized(line.variety or word("fruit"), [line.size])
        whom = word(words.FOR_NOBODY)
        if line.customer:
            whom = word(words.FOR).format(site=site_label(solved.network.sites[line.customer]))
        if line.order and line.order.approval:
            whom += f" ({line.order.approval})"
        farms = ", ".join(word(words.ON_ITS_WAY) if farm == ON_HAND else farm for farm in line.farms)
        carton = word(words.CARTON).format(carton=figure(line.carton))
        task = Task(words.PACK, what, line.kg, whom, carton, cartons=line.cartons, farms=farms)
        yield line.site, line.period, task


def _on_site(solved: Solved, in_cartons: bool) -> Iterator[tuple[str, int, Task]]:
    network, accounts = solved.network, solved.accounts
    actions = {Kind.PACKHOUSE: words.TAKE_IN if in_cartons else words.PACK, Kind.PROCESSOR: words.JUICE}
    sums: dict[tuple[str, int, str, str], float] = defaultdict(float)
    for (index, period), kg in solved.plan.picks.items():
        crop = network.season.crops[index]
        sums[crop.site, period, words.PICK, crop.variety] += kg
    for farm in (each.id for each in network.of_kind(Kind.FARM) if not network.season.crops_of(each.id)):
        for period, kg in enumerate(picked_without_crops(solved, farm)):
            sums[farm, period, words.PICK, word("fruit")] += kg
    for (site, period), received in accounts.received.items():
        for commodity, kg in received.items() if (action := actions.get(network.sites[site].kind)) else ():
            sums[site, period, str(action), _what(commodity)] += kg
    for row in network.season.on_hand:
        what = _what(row.commodity)
        if row.is_delivery or row.arrives > network.start:
            arrives = network.timeline.date_of(row.arrives) or row.arrives + 1
            task = Task(words.EXPECT, _sized(what, [row.size]), row.quantity, word(words.ON_ITS_WAY), arrives=arrives)
            yield row.site, row.arrives, task
    for load in (each for each in under_way(network) if each.arrives in network.periods):
        sent, (vessel, port, *dates) = load.row, voyage_of(network, load)
        sender = word(words.FROM).format(site=site_label(network.sites[sent.source]))
        how = sent.reference, " · ".join(filter(None, (port, vessel))) or None, dates[0], dates[1]
        what = _sized(_what(load.commodity), [sent.size])
        yield sent.target, load.arrives, Task(words.EXPECT, what, load.kg_arriving, sender, *how)
    yield from ((site, period, Task(action, what, kg)) for (site, period, action, what), kg in sums.items())


def _journeys(solved: Solved, in_cartons: bool) -> Iterator[tuple[str, int, Task]]:
    """Vehicles that varieties share are shown on the first line only, so that they are counted once."""
    network = solved.network
    labels = {name: site_label(site) for name, site in solved.network.sites.items()}
    trips: dict[tuple[int, int, str | None], list[str]] = defaultdict(list)
    for haul in solved.accounts.hauls:
        count = words.TRIPS.format(count=haul.trips, vehicle=haul.vehicle.name)
        trips[id(haul.lane), haul.period, haul.load_name].append(count)
    journeys: dict[tuple[int, int], dict[str, list[Load]]] = defaultdict(lambda: defaultdict(list))
    for load in solved.accounts.loads:
        journeys[id(load.lane), load.period][_what(load.commodity)].append(load)
    for key, goods in journeys.items():
        shared = trips[*key, None]
        for what, loads in goods.items():
            if (kg := sum(load.kg for load in loads)) < NOTABLE:
                continue
            lane, leaves, arrives = loads[0].lane, loads[0].period, loads[0].arrives
            vehicles = ", ".join([*trips.pop((*key, load_name(loads[0].commodity)), ()), *shared]) or None
            sailing = network.sailing(lane, leaves)
            port = f"{lane.via} · {sailing.vessel}" if sailing and sailing.vessel else lane.via
            how = vehicles, port, *shipping_dates(network, lane, leaves)
            sizes = sorted(
                {attribute_of(load.commodity, "size") for load in loads}, key=partial(lot_order, network.season, None)
            )
            receiver, sender = (
                word(words.TO).format(site=labels[lane.target]),
                word(words.FROM).format(site=labels[lane.source]),
            )
            task = Task(
                words.SEND, _sized(what, sizes), kg, receiver, *how, _cartons(solved, loads) if in_cartons else None
            )
            yield lane.source, leaves, task
            arriving = sum(load.kg_arriving for load in loads)
            yield lane.target, arrives, task._replace(action=words.EXPECT, kg=arriving, other=sender)
            shared = [word(words.SHARED)] if shared else []


def _cartons(solved: Solved, loads: Sequence[Load]) -> float | None:
    """Only packed fruit is in cartons."""
    lane, destinations = loads[0].lane, solved.once(Destinations)
    is_packed = solved.network.sites[lane.target].kind in (Kind.FRUIT_DISTRIBUTOR, *RETAILERS)
    if not is_packed or loads[0].commodity.product is not Product.FRUIT:
        return None
    return sum(
        portion.net / destinations.carton(load.commodity, customer)
        for load in loads
        for customer, portion in destinations.of_load(
            lane.target, load.commodity, load.period, load.arrives, load.kg
        ).items()
    )
