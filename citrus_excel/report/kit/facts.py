"""What every sheet builder is given."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar, cast

from citrus_excel.chain.fruit.commodities import Commodity
from citrus_excel.chain.plans.accounts import Accounts, Item
from citrus_excel.chain.plans.plan import Fill, Plan, Run
from citrus_excel.chain.plans.results import Results
from citrus_excel.chain.schema import SHEET_OF
from citrus_excel.chain.supply.kinds import ALL_OR_NOTHING, ECHELONS
from citrus_excel.chain.supply.network import Network, Settings
from citrus_excel.chain.supply.payments import has_cash_inputs
from citrus_excel.chain.supply.sites import Site
from citrus_excel.chain.text.language import say
from citrus_excel.chain.text.words import listed, money, rate
from citrus_excel.report.kit import formats
from citrus_excel.report.kit.document import Style, make_stamp
from citrus_excel.report.kit.layout import Page
from citrus_excel.report.kit.lot_columns import LotColumns

_Made = TypeVar("_Made")
BEST_EFFORT = "best effort"
_SHOWN_IF_PAID = (Item.CARBON, Item.SEASON, Item.START_UP, Item.INVESTMENT, Item.BUYER_SALES, Item.INTEREST)


@dataclass(frozen=True)
class Solved:
    """A run that has a plan."""

    run: Run
    plan: Plan
    accounts: Accounts

    @cached_property
    def _made(self) -> dict[object, Any]:
        return {}

    def once(self, make: Callable[["Solved"], _Made]) -> _Made:
        """What several sheets work out from this plan, and may share."""
        if make not in self._made:
            self._made[make] = make(self)
        return cast(_Made, self._made[make])

    @property
    def network(self) -> Network:
        return self.run.network

    @property
    def lead(self) -> tuple[str, str]:
        """The Scenario and Plan cells that start each of this run's rows."""
        return self.run.name, self.run.standing if self.run.meets_demand else BEST_EFFORT

    def labelled(self, text: str) -> str:
        return text if self.run.meets_demand else say("{text} (best effort)", text=text)

    @cached_property
    def used(self) -> frozenset[str]:
        """The sites that are open in some period."""
        return frozenset(site for site, _ in self.plan.open)

    @cached_property
    def sold(self) -> Mapping[tuple[str, int], float]:
        """Kg of everything, by retailer and period."""
        return _by_site_and_period(self.plan.sales)

    @cached_property
    def held(self) -> Mapping[tuple[str, int], float]:
        return _by_site_and_period(self.plan.stock)

    @cached_property
    def short(self) -> list[Fill]:
        """The demand that is not met, apart from the orders that are refused."""
        return [fill for fill in self.run.fills if fill.unmet and fill.rule != ALL_OR_NOTHING]

    @cached_property
    def refused(self) -> frozenset[int]:
        """The indices of the all-or-nothing orders that get nothing."""
        fills = (fill for fill in self.run.fills if fill.rule == ALL_OR_NOTHING)
        return frozenset(fill.order for fill in fills if fill.order is not None)

    def limit(self, site: Site, key: str, period: int) -> float:
        """A capacity or a storage capacity, with the investments that the plan buys."""
        return self.network.limit(site, key, period, self.plan.investments)

    def echelons(self) -> Iterator[tuple[str, list[str]]]:
        """The name and the sites of each echelon that has any."""
        for kind in ECHELONS:
            if sites := self.network.of_kind(kind):
                yield SHEET_OF[kind].name, [site.id for site in sites]

    @cached_property
    def echelon_profit(self) -> Mapping[str, float]:
        profit = self.accounts.site_profit
        return {name: sum(profit.get(site, 0.0) for site in sites) for name, sites in self.echelons()}


def _by_site_and_period(amounts: Mapping[tuple[str, Commodity, int], float]) -> dict[tuple[str, int], float]:
    sums: dict[tuple[str, int], float] = {}
    for (site, _, period), kg in amounts.items():
        sums[site, period] = sums.get((site, period), 0.0) + kg
    return sums


def is_sold_in_cartons(network: Network) -> bool:
    """Whether the workbook speaks of cartons, or of what an exporter packs and ships them by."""
    season, settings = network.season, network.settings
    return (
        any((season.sizes, season.ordered_approvals, season.sailings, network.terms.in_cartons))
        or settings.carton != Settings.carton
        or any(row.carton for row in season.varieties)
        or any(row.carton for row in season.orders)
        or any(lane.has_full_loads for lane in network.listed_lanes)
    )


class Facts:
    """`plans` are the runs that have a plan, and `base` is the base run's."""

    def __init__(self, results: Results) -> None:
        self.results = results
        self.plans = [Solved(run, run.plan, run.accounts) for run in results.runs if run.plan and run.accounts]
        self.base = self.solved(results.base)
        self.currency = results.base.network.settings.currency
        self.money_format = formats.money_format(self.currency)
        self.rate_format = formats.rate_format(self.currency)
        self.has_emissions = any(run.network.has_emissions for run in results.runs)
        paid = {item for solved in self.plans for _, item in solved.accounts.money}
        self.items = [item for item in Item if item not in _SHOWN_IF_PAID or item in paid]
        self.season = results.base.network.season
        self.has_lots = results.base.network.has_lots
        self.lots = LotColumns(solved.plan for solved in self.plans)
        self.has_transit = any(run.network.has_transit for run in results.runs)
        self.has_cash = any(has_cash_inputs(run.network) for run in results.runs)
        self.has_cartons = is_sold_in_cartons(results.base.network)
        self.has_full_loads = any(lane.has_full_loads for lane in results.base.network.listed_lanes)
        self.stamp = make_stamp(results.computed, results.study.fingerprint)

    def solved(self, run: Run) -> Solved | None:
        return next((solved for solved in self.plans if solved.run is run), None)

    def money(self, amount: float) -> str:
        return money(amount, self.currency)

    def rate(self, amount: float) -> str:
        return rate(amount, self.currency)

    def page(self, name: str, purpose: str, note: str) -> Page:
        """Starts a sheet of details for all runs.

        It opens with a one-line note and names the runs that have no rows.
        """
        page = Page(name, purpose, self.stamp)
        page.text(note, Style.NOTE)
        if missing := [run.name for run in self.results.runs if run.plan is None]:
            page.text(f"No plan, so no rows, for {listed(missing, 4)}.", Style.WARNING)
        return page
