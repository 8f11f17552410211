"""What every map shares: the parts of the world to show, their land, and the way that a lane takes."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from citrus_excel.chain.sea import coastline
from citrus_excel.chain.sea.voyage import SeaRoute
from citrus_excel.chain.supply.kinds import OUTLETS, RETAILERS, Kind
from citrus_excel.chain.supply.network import Lane, Network
from citrus_excel.chain.supply.sites import Site
from citrus_excel.chain.text.language import say
from citrus_excel.report.kit.facts import Solved

LonLat = tuple[float, float]

CREDIT = "Coastline: Natural Earth (public domain)"
ASPECT = 1.15  # A view's width over its height.
_HOME_REACH = 7.0  # Degrees from the middle of the chain's own sites.
_LEAST_HEIGHT, _DETAIL, _STEPS = 2.0, 700, 16


@dataclass(frozen=True)
class Viewport:
    """`box` is west, south, east and north. Across the date line, longitudes run on past 180."""

    title: str
    box: tuple[float, float, float, float]

    @cached_property
    def land(self) -> list[list[LonLat]]:
        return list(self._rings(water=False))

    @cached_property
    def lakes(self) -> list[list[LonLat]]:
        """Inland seas, to be drawn over the land."""
        return list(self._rings(water=True))

    def holds(self, point: LonLat) -> bool:
        return self.box[0] <= point[0] <= self.box[2] and self.box[1] <= point[1] <= self.box[3]

    def _rings(self, water: bool) -> Iterator[list[LonLat]]:
        west, south, east, north = self.box
        grain = (north - south) / _DETAIL
        for ring, (left, bottom, right, top), is_water in coastline.rings():
            if is_water != water or top < south or bottom > north:
                continue
            for turn in (-720, -360, 0, 360, 720):
                if right + turn >= west and left + turn <= east:
                    # Points outside are moved to the edge, and only the ends of a straight run are kept.
                    points = np.round(np.clip(np.add(ring, (turn, 0)), (west, south), (east, north)) / grain)
                    points = points[(points != np.roll(points, 1, axis=0)).any(axis=1)]
                    level = (points == np.roll(points, 1, axis=0)) & (points == np.roll(points, -1, axis=0))
                    if len(points := points[~level.any(axis=1)]) > 2:
                        yield [(lon, lat) for lon, lat in np.round(points * grain, 3).tolist()]


def place_of(network: Network, site: Site) -> LonLat | None:
    """The site's position.

    Its longitude is within 180° of the first site's, so the date line does not split the map.
    """
    if site.longitude is None or site.latitude is None:
        return None
    return placed_at(network, (site.latitude, site.longitude))


def placed_at(network: Network, spot: tuple[float, float]) -> LonLat:
    """The position on the map of a `spot`, which is a latitude and a longitude."""
    first = next((other.longitude for other in network.sites.values() if other.longitude is not None), 0.0)
    return _beside(first, spot)


def _beside(longitude: float, spot: tuple[float, float]) -> LonLat:
    return spot[1] + 360 * round((longitude - spot[1]) / 360), spot[0]


def routes_sailed(plans: Iterable[Solved]) -> list[SeaRoute]:
    loads = (load for solved in plans for load in solved.accounts.loads if load.lane.voyage)
    return list(dict.fromkeys(filter(None, (load.lane.sea_route(load.period) for load in loads))))


def views(network: Network, routes: Sequence[SeaRoute] = ()) -> list[Viewport]:
    """The home region and, if some sites lie beyond it, the exports. None if no site has coordinates."""
    placed = [(site, position) for site in network.sites.values() if (position := place_of(network, site))]
    if not placed:
        return []
    everywhere = [position for _, position in placed]
    own = [position for site, position in placed if site.kind not in (*RETAILERS, *OUTLETS)] or everywhere
    everywhere += (point for route in routes for point in _by_sea(network, route))
    middle = min(own, key=lambda position: sum(math.dist(position, other) for other in own))
    # Customers abroad are left out, or the home region would be drawn too small.
    inland = [position for site, position in placed if site.kind is not Kind.REGIONAL_RETAILER]
    inland += (placed_at(network, route.path[0]) for route in routes)
    home = Viewport(
        say("Home region"),
        _box([middle, *(position for position in inland if math.dist(position, middle) <= _HOME_REACH)]),
    )
    return [home] if all(map(home.holds, everywhere)) else [home, Viewport(say("Exports"), _box(everywhere))]


def _box(site_positions: Sequence[LonLat]) -> tuple[float, float, float, float]:
    lons, lats = zip(*site_positions, strict=True)
    lon, lat = (min(lons) + max(lons)) / 2, (min(lats) + max(lats)) / 2
    stretch = ASPECT / max(0.2, math.cos(math.radians(lat)))
    half = max(_LEAST_HEIGHT, 1.25 * (max(lats) - min(lats)), 1.25 * (max(lons) - min(lons)) / stretch) / 2
    return lon - half * stretch, lat - half, lon + half * stretch, lat + half


def path_of(network: Network, lane: Lane, route: SeaRoute | None = None) -> list[LonLat]:
    """The points of a lane: its sea route, or else a gentle curve. Empty if an end has no coordinates."""
    source, target = (place_of(network, network.sites[name]) for name in (lane.source, lane.target))
    if source is None or target is None:
        return []
    if route:
        sea = _by_sea(network, route)
        return [source, *sea, _beside(sea[-1][0], (target[1], target[0]))]
    start, way = complex(*source), complex(*target) - complex(*source)
    shares = (step / _STEPS for step in range(_STEPS + 1))
    points = (start + way * (share + 0.25j * share * (1 - share)) for share in shares)
    return [(point.real, point.imag) for point in points]


def _by_sea(network: Network, route: SeaRoute) -> list[LonLat]:
    points = [placed_at(network, route.path[0])]
    for spot in route.path[1:]:
        points.append(_beside(points[-1][0], spot))
    return points
