"""A plan's sites and flows on the coastline of one view."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from citrus_excel.chain.fruit.commodities import Product
from citrus_excel.chain.sea.voyage import SeaRoute
from citrus_excel.chain.supply.kinds import OUTLETS, RETAILERS, Kind
from citrus_excel.chain.supply.network import Network
from citrus_excel.chain.supply.sites import Site
from citrus_excel.chain.text.language import say, word
from citrus_excel.chain.text.palette import GREEN, GREY, INK, RULE, WHITE
from citrus_excel.chain.text.words import kg as in_unit
from citrus_excel.report.kit.facts import Solved
from citrus_excel.report.pictures.canvas import Box, Canvas, Point, text_width
from citrus_excel.report.pictures.drawing import PRODUCT_COLOURS, overlap
from citrus_excel.report.pictures.geography import ASPECT, CREDIT, LonLat, Viewport, path_of, place_of, placed_at

WIDTH = 640
_MAP_HEIGHT = round(WIDTH / ASPECT)
HEIGHT = _MAP_HEIGHT + 62
_SEA, _LAND, _MORE, _LESS = "#DCEBF5", "#F6F4EC", "#1F5FBF", "#B3261E"
_THICKEST, _RADIUS, _LABEL_WIDTH = 11, 4.5, 130
_LEAST_CHANGE = 0.1
_PORT = "port"
_SHAPES = {
    "farm": ((0, -1.3), (1.2, 1), (-1.2, 1)),
    "plant or store": ((-1, -1), (1, -1), (1, 1), (-1, 1)),
    "customer": ((0, -1.3), (1.3, 0), (0, 1.3), (-1.3, 0)),
    _PORT: tuple((math.cos(step * math.pi / 6), math.sin(step * math.pi / 6)) for step in range(12)),
}

Route = tuple[tuple[LonLat, ...], Product]
_Way = tuple[str, str, str | None, SeaRoute | None]  # From, To and Via.


class Scene(NamedTuple):
    """What a view shows of a plan: the kg along each route, and the sites at work."""

    flows: Mapping[Route, float]
    used: frozenset[str]

    def changes(self, base: "Scene") -> dict[Route, float]:
        """The kg gained or lost by the routes that differ by more than a tenth."""
        pairs = {
            route: (base.flows.get(route, 0.0), self.flows.get(route, 0.0)) for route in {**base.flows, **self.flows}
        }
        return {route: now - was for route, (was, now) in pairs.items() if abs(now - was) > max(1, _LEAST_CHANGE * was)}


def mapped_sites(network: Network) -> list[Site]:
    return [site for site in network.sites.values() if site.kind not in OUTLETS]


class MapDrawing:
    """Draws the land and places the labels once, for any number of plans. `inner` is a view with its own map."""

    def __init__(self, network: Network, view: Viewport, inner: Viewport | None = None) -> None:
        self.view, self._inner = view, inner
        site_positions = [(site, position) for site in mapped_sites(network) if (position := place_of(network, site))]
        self._sites = [(site, self._pixel(position)) for site, position in site_positions if view.holds(position)]
        self._own = {
            site.id
            for site, position in site_positions
            if view.holds(position) and not (inner and inner.holds(position))
        }
        self._paths: dict[_Way, tuple[LonLat, ...]] = {}
        ports = {lane.voyage.departure.spot: lane.voyage.departure.name for lane in network.listed_lanes if lane.voyage}
        self._has_voyages = bool(ports)
        spots = ((placed_at(network, spot), name) for spot, name in ports.items())
        self._ports = [(name, self._pixel(position)) for position, name in spots if view.holds(position) and not inner]
        # At this scale the inner view's lanes would overlap, so they are summed at its most central site.
        near = {site.id: at for site, at in self._sites if site.id not in self._own}
        hub = min(near, key=lambda name: sum(math.dist(near[name], at) for at in near.values()), default="")
        self._hub_of = dict.fromkeys(near, hub)
        self._labels = self._place_labels()
        self._port_labels = list(self._place_port_labels())
        self._ground = Canvas(WIDTH, HEIGHT)
        self._ground.box((0, 0, WIDTH, _MAP_HEIGHT), _SEA, radius=0)
        for rings, colour in ((view.land, _LAND), (view.lakes, _SEA)):
            for ring in rings:
                self._ground.polygon([self._pixel(point) for point in ring], colour)

    def scene(self, solved: Solved) -> Scene:
        kgs: dict[tuple[_Way, Product], float] = {}
        used = set(solved.used)
        for load in solved.accounts.loads:
            lane, route = load.lane, load.lane.sea_route(load.period)
            used.update((lane.source, lane.target))
            is_shown = self._shows(lane.source, lane.target) or (route and lane.source in self._own)
            if solved.network.sites[lane.target].kind not in OUTLETS and is_shown:
                source, target = (self._hub_of.get(name, name) for name in (lane.source, lane.target))
                ends = source, target, lane.via, route
                if ends not in self._paths:
                    self._paths[ends] = tuple(
                        path_of(solved.network, replace(lane, source=source, target=target), route)
                    )
                kgs[ends, load.commodity.product] = kgs.get((ends, load.commodity.product), 0.0) + load.kg
        flows: dict[Route, float] = {}
        for (ends, product), kg in kgs.items():
            if path := self._paths[ends]:
                if not self._shows(*ends[:2]):
                    path = path[:2]  # In the home view, all flows to one port are drawn as one line.
                flows[path, product] = flows.get((path, product), 0.0) + kg
        return Scene(flows, frozenset(used & self._own))

    def _shows(self, source: str, target: str) -> bool:
        ends_here = source in self._own, target in self._own
        return any(ends_here) if self._inner else all(ends_here)

    def draw(self, scene: Scene, heaviest: float, base: Scene | None = None) -> bytes:
        """`heaviest` is the kg that gets the thickest line. What differs from `base` is marked."""
        canvas = self._ground.copy()
        changes = scene.changes(base) if base else {}
        for route in sorted({**scene.flows, **changes}, key=lambda route: -scene.flows.get(route, 0.0)):
            points, kg = [self._pixel(point) for point in route[0]], scene.flows.get(route, 0.0)
            if not kg:
                for step in range(0, len(points) - 1, 2):
                    canvas.line(points[step : step + 2], _LESS, 1)
                continue
            width = max(1.0, _THICKEST * kg / heaviest)
            edge = WHITE if route not in changes else _MORE if changes[route] > 0 else _LESS
            canvas.line(points, edge, width + 1.5)
            canvas.line(points, PRODUCT_COLOURS[route[1]], width)
        for _, at in self._ports:
            _mark(canvas, at, _PORT, _MORE, WHITE)
        for text, box in self._port_labels:
            canvas.text(box[:2], text, 11, _MORE, _LAND)
        switched = scene.used ^ base.used if base else frozenset()
        for site, at in sorted(self._sites, key=lambda pair: (pair[0].id in switched, pair[0].id in scene.used)):
            if site.id not in self._own:
                _mark(canvas, at, _shape(site), GREY, GREY, 1.5)
                continue
            is_used = site.id in scene.used
            if site.id in switched:
                colour = _MORE if is_used else _LESS
                _mark(canvas, at, _shape(site), colour, colour, _RADIUS + 3)
            _mark(canvas, at, _shape(site), GREEN if is_used else WHITE, WHITE if is_used else GREY)
        for name, (text, box) in self._labels.items():
            canvas.text(box[:2], text, 11, INK if name in scene.used else GREY, _LAND)
        self._draw_key(canvas, heaviest, base is not None)
        return canvas.png()

    def _pixel(self, point: LonLat) -> Point:
        west, south, east, north = self.view.box
        return WIDTH * (point[0] - west) / (east - west), _MAP_HEIGHT * (north - point[1]) / (north - south)

    def _place_labels(self) -> dict[str, tuple[str, Box]]:
        """Labels each site with its id.

        A code such as S1 is replaced by the site's name if that is short, unique and fits.
        """
        own = [(site, at) for site, at in self._sites if site.id in self._own]
        taken = [(x - 6, y - 6, x + 6, y + 6) for _, (x, y) in own]
        labels, names = {}, Counter(site.name for site, _ in own)
        for site, at in sorted(own, key=lambda pair: pair[0].kind is Kind.FARM):
            is_clear = site.name and names[site.name] == 1 and text_width(site.name, 11) <= _LABEL_WIDTH
            for name in (site.name, site.id) if is_clear and re.fullmatch(r"\w{0,3}\d+", site.id) else (site.id,):
                text = " ".join(name.split())
                if box := _free_spot(at, text_width(text, 11) + 1, taken):
                    labels[site.id] = text, box
                    taken.append(box)
                    break
        return labels

    def _place_port_labels(self) -> Iterator[tuple[str, Box]]:
        taken = [box for _, box in self._labels.values()]
        taken += [(x - 6, y - 6, x + 6, y + 6) for _, (x, y) in (*self._sites, *self._ports)]
        for name, at in self._ports:
            text = " ".join(name.split())
            if box := _free_spot(at, text_width(text, 11) + 1, taken):
                taken.append(box)
                yield text, box

    def _draw_key(self, canvas: Canvas, heaviest: float, has_changes: bool) -> None:
        canvas.box((0, _MAP_HEIGHT, WIDTH, HEIGHT), WHITE, radius=0)
        canvas.line([(0, _MAP_HEIGHT), (WIDTH, _MAP_HEIGHT)], RULE, 1)
        x, y = 4.0, _MAP_HEIGHT + 5
        lines = [(word(str(product)), colour, 5) for product, colour in PRODUCT_COLOURS.items()]
        if heaviest:
            lines.append((in_unit(heaviest), RULE, _THICKEST))
        for label, colour, width in lines:
            canvas.line([(x, y + 8), (x + 20, y + 8)], colour, width)
            x = canvas.text((x + 24, y), label, 11, INK) + 12
        marks = [
            (say("farm"), "farm", GREEN),
            (say("plant or store"), "plant or store", GREEN),
            (say("customer"), "customer", GREEN),
            (say("unused"), "plant or store", WHITE),
        ]
        for label, shape, fill in (*marks, *([(say("port"), _PORT, _MORE)] if self._ports else [])):
            _mark(canvas, (x + 6, y + 8), shape, fill, GREY)
            x = canvas.text((x + 16, y), label, 11, INK) + 12
        if has_changes:
            x = canvas.text((4, y + 19), say("Blue edge: new, or up by over a tenth."), 11, _MORE) + 8
            canvas.text(
                (x, y + 19), say("Red edge: no longer used, or down by over a tenth. Dashes: stopped."), 11, _LESS
            )
        hidden = len(self._own) - len(self._labels)
        crowded = say("No room to name {count} of the sites.", count=hidden) if hidden else ""
        lines_are = (
            say("Lines on land are not roads.") if self._has_voyages else say("Lines are not roads or sea routes.")
        )
        x = canvas.text((4, y + 38), f"{CREDIT}.", 11, GREY)
        canvas.text((x + 4, y + 38), f"{lines_are} {crowded}".strip(), 11, GREY)


def _shape(site: Site) -> str:
    return "farm" if site.kind is Kind.FARM else "customer" if site.kind in RETAILERS else "plant or store"


def _mark(canvas: Canvas, at: Point, shape: str, fill: str, edge: str, radius: float = _RADIUS) -> None:
    for colour, size in ((edge, radius + 1), (fill, radius - 0.3)):
        canvas.polygon([(at[0] + x * size, at[1] + y * size) for x, y in _SHAPES[shape]], colour)


def _free_spot(at: Point, width: float, taken: Sequence[Box]) -> Box | None:
    right, left, middle = 8, -8 - width, -width / 2
    offsets = [(right, -7), (left, -7), (middle, -22), (middle, 8), *((x, y) for y in (-20, 6) for x in (right, left))]
    for x, y in offsets:
        box = at[0] + x, at[1] + y, at[0] + x + width, at[1] + y + 14
        is_inside = min(box) >= 0 and box[2] <= WIDTH and box[3] <= _MAP_HEIGHT
        if is_inside and not any(overlap(box, other) for other in taken):
            return box
    return None
