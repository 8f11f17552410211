"""Sites and flows for each run and period, which the page draws as its slider moves."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import partial
from itertools import starmap
from typing import Any, NamedTuple

from citrus_excel.chain.fruit.commodities import attribute_of, is_culls
from citrus_excel.chain.plans.accounts import Load
from citrus_excel.chain.sea.voyage import SeaRoute
from citrus_excel.chain.supply.kinds import DISTRIBUTORS, OUTLETS, PLANTS, RETAILERS, Kind
from citrus_excel.chain.supply.network import Lane, Network
from citrus_excel.chain.text.terms import terms
from citrus_excel.chain.text.words import kg, period_name
from citrus_excel.report.html.markup import Markup, table, tag
from citrus_excel.report.kit.facts import Facts, Solved
from citrus_excel.report.pictures.geography import ASPECT, CREDIT, Viewport, path_of, place_of, routes_sailed, views
from citrus_excel.report.trade.packing import lot_order

Point = tuple[float, float]
Route = tuple[str, str, str, SeaRoute | None]

_WIDTH = 1000
_TIERS = {"farm": (Kind.FARM,), "plant": PLANTS, "distributor": DISTRIBUTORS, "customer": RETAILERS}
_TIER_OF = {kind: tier for tier, kinds in _TIERS.items() for kind in kinds}


class _FlowPicture(NamedTuple):
    title: str
    height: float
    sites: Mapping[str, Point]
    paths: Mapping[Route, list[Point]]
    land: str = ""


def flow_map(facts: Facts) -> tuple[list[Markup], dict[str, Any] | None]:
    """The section's parts, and the data for its script."""
    if not facts.plans:
        return [], None
    network = facts.results.base.network
    lanes = {
        _route(load.lane, load.period): load.lane
        for solved in facts.plans
        for load in solved.accounts.loads
        if network.sites[load.lane.target].kind not in OUTLETS
    }
    pictures = [_on_land(network, view, lanes) for view in views(network, routes_sailed(facts.plans))]
    if not pictures or not all(path_of(network, lane) for lane in lanes.values()):
        pictures.append(_diagram(network, lanes))
    positions = {route: index for index, route in enumerate(lanes)}
    runs = [_flows(solved, positions) if (solved := facts.solved(run)) else [] for run in facts.results.runs]
    layers = [
        {
            "isExports": bool(each.land) and each is not pictures[0],
            "sites": [(name, _TIER_OF[network.sites[name].kind], *point) for name, point in each.sites.items()],
            "paths": [_points(each.paths.get(route, ())) for route in lanes],
        }
        for each in pictures
    ]
    customers = [site.id for site in network.of_kind(*RETAILERS) if any(site.id == route[1] for route in lanes)]
    return _parts(facts, pictures, customers), {
        "unit": terms().unit,
        "periods": [name[0].upper() + name[1:] for name in map(period_name, network.periods)],
        "lanes": [route[:3] for route in lanes],
        "peak": max((flows[0][1] for run in runs for flows in run if flows), default=1),
        "runs": runs,
        "views": layers,
    }


def _parts(facts: Facts, pictures: list[_FlowPicture], customers: list[str]) -> list[Markup]:
    periods = facts.results.base.network.planned
    first = [load.period for load in facts.plans[0].accounts.loads]
    shown = periods.start or max(periods, key=first.count)
    names = (tag("option", name, value=name) for name in customers)
    slider = tag(
        "input",
        id="week",
        type="range",
        min=str(periods[0]),
        max=str(periods[-1]),
        value=str(shown),
        autocomplete="off",
    )
    figures = (
        tag(
            "figure",
            tag("h3", each.title),
            tag("svg", tag("path", d=each.land), tag("g", id=f"view{at}"), viewBox=f"0 0 {_WIDTH} {each.height:.0f}"),
            tag("p", id=f"unnamed{at}", class_="note"),
        )
        for at, each in enumerate(pictures)
    )
    key = (tag("span", f"● {tier} ", class_=tier) for tier in _TIERS)
    lines = "Lines on land are not roads" if routes_sailed(facts.plans) else "Lines are not the real routes"
    credit = f" {lines}. {CREDIT}." if any(each.land for each in pictures) else ""
    return [
        tag("label", tag("strong", id="when"), slider),
        tag("label", "Customer ", tag("select", tag("option", "All sites"), *names, id="customer", autocomplete="off")),
        tag("div", *figures, class_="pair"),
        tag("p", *key, f"— Wider lines carry more. Flows to outlets are left out.{credit}", class_="note"),
        tag("h3", id="leaving", class_="on-screen"),
        tag("div", table("", ["From and to", "Amount", "Contents"], ()), id="flows"),
    ]


def _route(lane: Lane, period: int) -> Route:
    return lane.source, lane.target, lane.via or "", lane.sea_route(period)


def _flows(solved: Solved, positions: Mapping[Route, int]) -> list[list[tuple[int, float, str]]]:
    """The flows of each period with their contents, largest first."""
    sent: list[dict[int, list[Load]]] = [defaultdict(list) for _ in solved.network.periods]
    for load in solved.accounts.loads:
        if (position := positions.get(_route(load.lane, load.period))) is not None:
            sent[load.period][position].append(load)

    def flow(position: int, loads: list[Load]) -> tuple[int, float, str]:
        return position, round(terms().weight(sum(load.kg for load in loads)), 3), _contents(solved.network, loads)

    flows = ([*starmap(flow, each.items())] for each in sent)
    return [sorted((each for each in found if each[1]), key=lambda each: -each[1]) for found in flows]


def _contents(network: Network, loads: list[Load]) -> str:
    """A line for each variety, with its sizes, and with its weight unless it is the only one."""
    by_goods: dict[str, list[Load]] = defaultdict(list)
    for load in loads:
        name = load.commodity.variety or str(load.commodity.product)
        by_goods[f"{name} culls" if is_culls(load.commodity) else name].append(load)
    lines = []
    for name, own in sorted(by_goods.items()):
        sizes = {attribute_of(load.commodity, "size") for load in own} - {None}
        named = ", ".join(sorted(sizes, key=partial(lot_order, network.season, None)))
        weight = f": {kg(sum(load.kg for load in own))}" if len(by_goods) > 1 else ""
        lines.append(name + f", size {named}" * bool(named) + weight)
    return "\n".join(lines)


def _points(points: Iterable[Point]) -> str:
    return " ".join(f"{x:.0f},{y:.0f}" for x, y in points)


def _on_land(network: Network, view: Viewport, lanes: Mapping[Route, Lane]) -> _FlowPicture:
    west, south, east, north = view.box
    height = _WIDTH / ASPECT

    def drawn(position: Point) -> Point:
        return round(_WIDTH * (position[0] - west) / (east - west)), round(
            height * (north - position[1]) / (north - south)
        )

    site_positions = {site.id: place_of(network, site) for site in network.of_kind(*_TIER_OF)}
    sites = {name: drawn(position) for name, position in site_positions.items() if position and view.holds(position)}
    paths = {
        route: [*map(drawn, path_of(network, lane, route[3]))]
        for route, lane in lanes.items()
        if sites.keys() & route[:2]
    }
    land = "".join(f"M{_points(map(drawn, ring))}Z" for ring in (*view.land, *view.lakes))
    return _FlowPicture(view.title, height, sites, paths, land)


def _diagram(network: Network, lanes: Mapping[Route, Lane]) -> _FlowPicture:
    """A column for each tier, for a chain in which sites lack coordinates."""
    columns = [network.of_kind(*kinds) for kinds in _TIERS.values()]
    height = min(max(450, 30 * max(map(len, columns))), 1200)
    sites = {
        site.id: (30.0 + 280 * column, round(height * (row + 0.5) / len(members), 1))
        for column, members in enumerate(columns)
        for row, site in enumerate(members)
    }
    return _FlowPicture(
        "From farm to customer", height, sites, {each: [sites[each[0]], sites[each[1]]] for each in lanes}
    )
