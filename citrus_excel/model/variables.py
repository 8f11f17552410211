"""The decisions of one network, in the words that the constraints use."""

from collections import defaultdict
from collections.abc import Iterable
from typing import TypeAlias

import pulp

from citrus_excel.model.ceilings import Ceilings, intake_products
from citrus_excel.model.matrix import Program
from citrus_excel.model.routes import Route, useful_routes
from citrus_excel.network import ECHELONS, OPEN, OUTLETS, RETAILERS, STOCKED, Kind, Network, Product, Site

Variable: TypeAlias = pulp.LpVariable
Expression: TypeAlias = pulp.LpAffineExpression
Leg = tuple[Route, Variable]


def total(legs: Iterable[Leg]) -> Expression:
    return Expression([(flow, 1.0) for _, flow in legs])


class Model:
    """With `allow_shortfall`, must-meet demand may go unmet, and `shortfall` is the kg that do."""

    def __init__(self, network: Network, allow_shortfall: bool = False) -> None:
        self.network = network
        self.allow_shortfall = allow_shortfall
        self.program = Program()
        self.require = self.program.require
        self.sites = network.of_kind(*ECHELONS)
        self.routes = [useful_routes(network, period) for period in network.periods]
        self.ceilings = Ceilings(network, self.routes)
        self.profit = Expression()
        self.shortfall = Expression()
        self.flows: dict[tuple[int, Product, int], Variable] = {}
        self.stocks: dict[tuple[str, Product, int], Variable] = {}
        self.sales: dict[tuple[str, Product, int], Variable] = {}
        self.unmet: dict[tuple[str, Product, int], Variable] = {}
        self.gates: dict[tuple[str, int], Variable] = {}
        self.intakes: dict[tuple[str, Product, int], Variable] = {}
        self.shipments: dict[tuple[str, int], Variable] = {}
        self.inbound: dict[tuple[str, Product, int], list[Leg]] = defaultdict(list)
        # By the kind of outlet that they go to, or None for the next sites in the chain.
        self.outbound: dict[tuple[str, Kind | None, int], list[Leg]] = defaultdict(list)
        for period in network.periods:
            for route in self.routes[period]:
                self._add_flow(route, period)
            for site in self.sites:
                self._add_site(site, period)

    def is_open(self, site: Site, period: int) -> Variable:
        return self.gates[site.id, period]

    def received(self, site: Site, product: Product, period: int) -> Variable:
        return self.intakes[site.id, product, period]

    def shipped(self, site: Site, period: int) -> Variable:
        """What goes on to the next sites in the chain, as opposed to outlets."""
        return self.shipments[site.id, period]

    def sent(self, site: Site, period: int, to: Kind) -> Expression:
        return total(self.outbound[site.id, to, period])

    def stock(self, site: Site, product: Product, period: int) -> Variable:
        """Closing stock. Before the first period it is the opening stock."""
        return self.stocks[site.id, product, period] if period >= 0 else site.opening(product)

    def earn(self, rate: float, amount: Variable | Expression) -> None:
        if isinstance(amount, pulp.LpVariable):
            self.profit.addterm(amount, rate)
        elif rate:
            self.profit.addInPlace(rate * amount)

    def pay(self, rate: float, amount: Variable | Expression) -> None:
        self.earn(-rate, amount)

    def gate(self, amount: Variable | Expression, ceiling: float, site: Site, period: int) -> None:
        """The amount is at most the ceiling, and zero unless the site is open."""
        self.require(amount <= ceiling * self.is_open(site, period))

    def limit_work(self, amount: Variable | Expression, ceiling: float, site: Site, period: int) -> None:
        """The amount needs the site open and is within its Capacity, which the ceiling already is."""
        self.gate(amount, ceiling, site, period)

    def harvested(self, farm: Site, period: int) -> Expression:
        return farm.harvest[period] * self.is_open(farm, period)

    def new_stock(self, site: Site, product: Product, period: int) -> Variable:
        return self.program.variable(self.ceilings.stock[site.id, product, period])

    def _add_flow(self, route: Route, period: int) -> None:
        product, target = route.product, route.target
        flow = self.flows[route.lane, product, period] = self.program.variable()
        self.inbound[target.id, product, period].append((route, flow))
        self.outbound[route.source.id, target.kind if target.kind in OUTLETS else None, period].append((route, flow))

    def _add_site(self, site: Site, period: int) -> None:
        variable, key = self.program.variable, (site.id, period)
        for product in STOCKED[site.kind]:
            self.stocks[site.id, product, period] = self.new_stock(site, product, period)
        if not site.is_available(period):
            return
        self.gates[key] = variable(1, least=site.status[period] == OPEN, whole=True)
        # Totals get a variable of their own, so that each flow stands in two rows and not in six.
        for product in intake_products(site):
            intake = self.intakes[site.id, product, period] = variable()
            self.require(total(self.inbound[site.id, product, period]) == intake)
        if site.kind in RETAILERS:
            for product in STOCKED[site.kind]:
                self.sales[site.id, product, period] = variable(site.demand(product)[period])
        else:
            self.shipments[key] = variable()
            self.require(total(self.outbound[site.id, None, period]) == self.shipments[key])
