"""How two sets of open sites and periods differ, in words."""

from collections.abc import Set

from citrus_excel.chain.supply.network import Network
from citrus_excel.chain.supply.sites import Site
from citrus_excel.chain.text.words import in_periods, listed, period_count

Opened = Set[tuple[str, int]]
_LONGEST_SPAN = len("periods 10 to 20 and 26")


def sites_and_periods(network: Network, opened: Opened, most: int = 3) -> str:
    """Such as "S3 (periods 1 to 4) and P2 (9 periods)", with the sites that have most periods first."""
    periods: dict[str, list[int]] = {name: [] for name in network.sites}
    for name, period in opened:
        periods[name].append(period)
    names = sorted(filter(periods.get, periods), key=lambda name: -len(periods[name]))
    named = listed((f"{name}{_when(network, periods[name])}" for name in names), most)
    return f"{named} sites" if len(names) > most else named


def site_changes(network: Network, before: Opened, after: Opened) -> str:
    """How the open sites differ, in words. Empty if they are the same."""
    before, after = _worth_reporting(network, before, after), _worth_reporting(network, after, before)
    changes = (("Opens", after - before), ("Closes", before - after))
    return " ".join(f"{verb} {sites_and_periods(network, changed)}." for verb, changed in changes if changed)


def _worth_reporting(network: Network, opened: Opened, other: Opened) -> Opened:
    """The open sites and periods whose change is worth reporting.

    In a season, loads move freely between weeks. So a site that costs nothing to open counts only if the other plan
    does not use it at all.
    """
    if not network.has_lots:
        return opened
    kept = {name for name, _ in other}
    return {(name, period) for name, period in opened if name not in kept or _costs_to_open(network.sites[name])}


def _costs_to_open(site: Site) -> bool:
    return any(map(any, (site.variable_cost, site.maintenance_cost, site.energy_cost, site.start_up_cost)))


def _when(network: Network, periods: list[int]) -> str:
    if len(periods) == len(network.planned):
        return " (throughout)" if len(periods) > 1 else ""
    span, _, dates = in_periods(periods).removeprefix("in ").removesuffix(")").partition(" (")
    if len(span) > _LONGEST_SPAN:
        return f" ({period_count(len(periods))})"
    return f" ({span}: {dates})" if dates else f" ({span})"
