"""The decisions of one network, in the words that the constraints use."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from citrus_excel.chain.fruit.commodities import Commodity, Product
from citrus_excel.chain.inputs.origins import value_of
from citrus_excel.chain.inputs.scenarios import Target
from citrus_excel.chain.plans.state import Past, State
from citrus_excel.chain.progress import checkpoint
from citrus_excel.chain.schema import Column
from citrus_excel.chain.supply.kinds import ECHELONS, OPEN, Kind
from citrus_excel.chain.supply.network import Network
from citrus_excel.chain.supply.payments import due
from citrus_excel.chain.supply.sites import Site
from citrus_excel.model.formulation.ceilings import Ceilings
from citrus_excel.model.formulation.lots import Detail, Lots
from citrus_excel.model.formulation.program import Constraint, Expression, Program, Sum, add_to, total
from citrus_excel.model.formulation.routes import Route

Amounts = Mapping[Commodity, Expression]
# As a last resort, to shut a site that should be open for a period weighs as much as to write off so many kg.
KG_LIKE_A_SHUT_SITE = 1000.0


@dataclass
class Commitments:
    """Decided before the first period: whether each site is ever open, and whether each investment is bought."""

    used: dict[str, Expression] = field(default_factory=dict)
    bought: dict[str, Expression] = field(default_factory=dict)


class Model:
    """With `allow_shortfall`, must-meet demand may go unmet, and `shortfall` is the kg that do.

    As a `last_resort`, what the plan starts with may be written off, and a site whose Status is open may stay shut.
    `given_up` counts those.
    If it `may_exceed_credit`, `excess_debt` is by how much. If it `may_break_promises`, `unbooked` and `unfirm` are
    the kg by which bookings and Firm periods give way.
    With a `past`, only the later periods are decided. `lots` that are already listed stand for it and for `detail`.
    Models that share a `program` may share decisions too: `contracts`, which are gates by site and period, and
    `commitments`, which the first of them fills with its Season costs and investments.
    """

    ANY_STORAGE = False
    # The kinds of site that stay a decision even where it costs nothing to open them.
    NEVER_FREE: tuple[Kind, ...] = ()

    def __init__(
        self,
        network: Network,
        allow_shortfall: bool = False,
        past: Past | None = None,
        program: Program | None = None,
        contracts: Mapping[tuple[str, int], Expression] | None = None,
        commitments: Commitments | None = None,
        detail: Detail = Detail.MERGED,
        last_resort: bool = False,
        may_exceed_credit: bool = False,
        may_break_promises: bool = False,
        lots: Lots | None = None,
    ) -> None:
        self.network, self.allow_shortfall, self.last_resort = network, allow_shortfall, last_resort
        self.may_exceed_credit, self.may_break_promises = may_exceed_credit, may_break_promises
        self.state = lots.state if lots else State.of(network, past)
        self.periods = network.periods[self.state.now :]
        self.program = program or Program()
        self.contracts, self.shared = contracts or {}, commitments
        self.require = self.program.require
        self.program.is_degenerate |= network.has_lots
        self.sites = network.of_kind(*ECHELONS)
        self.lots = lots or Lots(network, self.state, detail, self.ANY_STORAGE)
        self.routes, self.labels, self.arrivals = self.lots.routes, self.lots.labels, self.lots.arrivals
        self.ceilings = Ceilings(self.lots)
        self.profit: Sum = {}
        self.shortfall: Sum = {}
        self.given_up: Sum = {}
        self.unbooked: Sum = {}
        self.unfirm: Sum = {}
        self.keeps_promises = network.has_promises
        self.co2: Sum = {}
        # What changes hands in each period, apart from interest.
        self.cash: dict[int, Sum] = defaultdict(dict)
        self.keeps_cash_book = network.has_cash_rules
        self.balances: list[Expression] = []
        self.excess_debt: Sum = {}
        # By lane, vehicle, the `load_name` of a full load of one variety or else "", and period.
        self.trips: dict[tuple[int, str, str, int], Expression] = {}
        # By the index of an order that is all or nothing.
        self.accepted: dict[int, Expression] = {}
        self.throughput: dict[tuple[str, int], Expression] = {}
        # By packhouse and period: the kg left unpacked of some lots that are alike, and the kg graded of each.
        self.unpacked: list[tuple[str, int, Expression, Amounts]] = []
        # The columns of a period's flows, in the order of its routes.
        self.flows: dict[int, range] = {}
        self.stocks: dict[tuple[str, int], Amounts] = {}
        self.picks: dict[tuple[int, int], Expression] = {}
        # For a retailer's own demand, and for the rows of Orders.
        self.sales: dict[tuple[str, Commodity, int], Expression] = {}
        self.fills: dict[tuple[int, Commodity, int], Expression] = {}
        # By retailer, product, period, and the row of Orders if it is one.
        self.unmet: dict[tuple[str, Product, int, int | None], Expression] = {}
        # What goes to a landfill apart from Waste.
        self.dumped: dict[tuple[str, Commodity, int], Expression] = {}
        # What becomes of the loads and stock of the initial state.
        self.taken_in: dict[tuple[str, Commodity, int], Expression] = {}
        self.waiting: dict[tuple[str, Commodity, int], Expression] = {}
        self.loads_written_off: dict[tuple[str, Commodity, int], Expression] = {}
        self.stock_written_off: dict[tuple[str, Commodity, int], Expression] = {}
        # By site, the label that gives and the one that it stands in for, and period.
        self.substitutions: dict[tuple[str, Commodity, Commodity, int], Expression] = {}
        self.gates: dict[tuple[str, int], Expression] = {}
        # The gates that are held open only because that costs nothing.
        self.free: set[tuple[str, int]] = set()
        self.commitments = Commitments()
        self.intakes: dict[tuple[str, int], Amounts] = {}
        self.shipments: dict[tuple[str, int], Amounts] = {}
        self._delays = (
            sorted({way.delay for ways in self.lots.ways for way in ways.all}) if network.has_transit else [0]
        )
        self._limited_kinds = {limit.sites for limit in network.season.limits}
        self._add_commitments()
        for period in self.periods:
            checkpoint()
            self.flows[period] = self.program.new_columns(len(self.routes[period].all), period)
            for site in self.sites:
                self._add_site(site, period)

    @property
    def concessions(self) -> tuple[Sum, ...]:
        """What may give way. Each is kept as small as it can be before the next."""
        return self.given_up, self.excess_debt, self.unbooked, self.shortfall, self.unfirm

    def is_open(self, site: Site, period: int) -> Expression:
        return self.gates.get((site.id, period)) or Expression(
            constant=period == self.state.now - 1 and site.id in self.state.running
        )

    def received(self, site: Site, period: int) -> Amounts:
        """After any loss on the way."""
        return self.intakes[site.id, period]

    def shipped(self, site: Site, period: int) -> Amounts:
        """What goes on to the next sites in the chain, as opposed to outlets."""
        return self.shipments[site.id, period]

    def sent(self, site: Site, period: int, to: Kind) -> Amounts:
        first = self.flows[period].start
        by_commodity = self.routes[period].out_of[site.id, to].items()
        return {each: Expression({first + position: 1.0 for position in found}) for each, found in by_commodity}

    def side_loads(self, site: Site, period: int, to: Kind) -> list[tuple[Route, Expression]]:
        routes, columns = self.routes[period], self.flows[period]
        return [(routes.all[each], Expression({columns[each]: 1.0})) for each in routes.leaving(site, to)]

    def stock(self, site: Site, period: int) -> Amounts:
        """Closing stock."""
        return self.stocks.get((site.id, period), {})

    def loads(self, period: int) -> Iterator[tuple[Route, int]]:
        """Each route of the period, with the column of its flow."""
        return zip(self.routes[period].all, self.flows[period], strict=True)

    def earn(self, rate: float, amount: Expression, period: int, payment_days: float = 0.0) -> None:
        add_to(self.profit, rate, amount.terms)
        if self.keeps_cash_book:
            add_to(self.cash[max(due(self.network, period, payment_days), self.network.start)], rate, amount.terms)

    def pay(self, rate: float, amount: Expression, period: int, payment_days: float = 0.0) -> None:
        self.earn(-rate, amount, period, payment_days)

    def emit(self, rate: float, amount: Expression, period: int) -> None:
        if rate:
            add_to(self.co2, rate, amount.terms)
            self.pay(rate * self.network.settings.carbon_price[period], amount, period)

    def gate(self, amount: Expression, ceiling: float, site: Site, period: int) -> None:
        """The amount is zero unless the site is open. It need never pass the ceiling."""
        if (site.id, period) not in self.free and amount.terms:
            self.require(amount <= ceiling * self.is_open(site, period))

    def limit_work(self, amount: Expression, ceiling: float, site: Site, period: int, key: str = "capacity") -> None:
        """The amount needs the site open and is within its capacity, which the ceiling is with every investment."""
        self.require(amount <= ceiling * self.is_open(site, period))
        own, bought = getattr(site, key)[period], self.enlargement(site, key, period)
        if bought.terms and own < ceiling:
            self.require(amount <= own * self.is_open(site, period) + bought)

    def limit_stock(self, amount: Expression, product: Product, site: Site, period: int) -> None:
        ceiling, key = self.ceilings.stock[site.id, product, period], site.storage_key(product)
        if (bought := self.enlargement(site, key, period)).terms and getattr(site, key)[period] < ceiling:
            self.require(amount <= bought + getattr(site, key)[period])
        elif len(amount.terms) > 1:
            self.require(amount <= ceiling)

    def limit(self, amount: Expression, owner: Target, column: Column, period: int) -> None:
        """The amount is within the owner's value in that column."""
        if math.isfinite(most := value_of(self.network, owner, column, period)):
            self.require(amount <= self.stretch(owner, column, period) + most)

    def stretch(self, owner: Target, column: Column, period: int) -> Expression:
        """How far a limit gives way, which here is not at all."""
        return Expression()

    def more_fruit(self, packhouse: Site, lots: Iterable[Commodity], period: int) -> Expression:
        """Graded fruit that comes from nowhere, of which here there is none."""
        return Expression()

    def enlargement(self, site: Site, key: str, period: int) -> Expression:
        rows = self.network.season.enlarging(site.id, key, period)
        return total(row.adds * self.commitments.bought[row.name] for row in rows)

    def harvested(self, farm: Site, period: int) -> Expression:
        """At a farm without crops."""
        return farm.harvest[period] * self.is_open(farm, period)

    def share_in_use(self, site: Site) -> Expression:
        return self.commitments.used.get(site.id) or Expression(constant=1.0)

    def new_stock(self, site: Site, product: Product, period: int) -> Expression:
        return self.program.variable(period, self.ceilings.stock[site.id, product, period])

    def new_trips(self, lane: int, vehicle: str, load: str, period: int) -> Expression:
        return self.trips.setdefault((lane, vehicle, load, period), self.program.variable(period, whole=True))

    def _add_commitments(self) -> None:
        def decided(own: dict[str, Expression], shared: dict[str, Expression] | None, name: str) -> None:
            own[name] = (shared or {}).get(name) or self.program.variable(most=1, whole=True)
            if shared is not None:
                shared[name] = own[name]

        for site in self.sites:
            if site.season_cost or site.kind in self._limited_kinds:
                decided(self.commitments.used, self.shared.used if self.shared and site.season_cost else None, site.id)
        for name in dict.fromkeys(row.name for row in self.network.season.investments):
            decided(self.commitments.bought, self.shared.bought if self.shared else None, name)
        for index, order in enumerate(self.network.season.orders):
            if order.is_all_or_nothing and index not in self.state.delivered:
                is_too_late = order.total is None and any(order.quantity[order.first : self.state.now])
                self.accepted[index] = self.program.variable(most=float(not is_too_late), whole=True)

    def _add_site(self, site: Site, period: int) -> None:
        key = site.id, period
        kept = (each for each in self.lots.held(site, period) if self.lots.may_keep(site, each, period))
        self.stocks[key] = {each: self.new_stock(site, each.product, period) for each in kept}
        for each, kg in self.arrivals.waiting.get(key, {}).items():
            self.waiting[site.id, each, period] = self.program.variable(period, kg)
        if not site.is_available(period):
            return
        self.gates[key] = self._new_gate(site, period)
        self.intakes[key] = {each: self._total(terms, period) for each, terms in self._arriving(site, period).items()}
        self.shipments[key] = {
            each: self._total({self.flows[period].start + position: 1.0 for position in positions}, period)
            for each, positions in self.routes[period].out_of[site.id, None].items()
        }

    def _new_gate(self, site: Site, period: int) -> Expression:
        key = site.id, period
        if key in self.contracts and site.status[period] != OPEN:
            return self.contracts[key]
        gate = self.program.variable(period, 1, whole=True)
        if site.status[period] != OPEN and self._is_free(site, period):
            self.free.add(key)
        if site.status[period] == OPEN and self.last_resort:
            shut = self.program.variable(period, 1)
            self.require(gate + shut == 1)
            self.given_up[shut.column] = KG_LIKE_A_SHUT_SITE
        elif site.status[period] == OPEN or key in self.free:
            self.program.fix(gate, 1)
        return gate

    def _is_free(self, site: Site, period: int) -> bool:
        must_waste = site.kind is Kind.FARM and site.waste[period] and not self.network.season.crops_of(site.id)
        costs = site.variable_cost, site.maintenance_cost, site.energy_cost, site.minimum
        is_tied = site.id in self.commitments.used or any(site.start_up_cost) or min(site.largest_change) < math.inf
        return not (site.kind in self.NEVER_FREE or must_waste or is_tied or any(each[period] for each in costs))

    def _arriving(self, site: Site, period: int) -> dict[Commodity, Sum]:
        arriving: dict[Commodity, Sum] = defaultdict(dict)
        for delay in (each for each in self._delays if period - each in self.periods):
            first = self.flows[period - delay].start
            for commodity, positions in self.routes[period - delay].into.get((site.id, delay), {}).items():
                kept = self.network.season.kept_share(commodity, delay)
                arriving[commodity].update({first + position: kept for position in positions})
        for commodity, kg in self.arrivals.underway.get((site.id, period), {}).items():
            load = self.taken_in[site.id, commodity, period] = self.program.variable(period, kg)
            arriving[commodity][load.column] = 1.0
        return arriving

    def _total(self, terms: Sum, period: int) -> Expression:
        """A sum of flows gets a variable of its own, so that each flow stands in two rows and not in six.

        Lots are too many for that to pay.
        """
        if self.network.has_lots:
            return Expression(terms)
        amount = self.program.variable(period)
        self.require(Constraint({**terms, amount.column: -1.0}, 0, 0))
        return amount
