"""Where the peel goes, and what it earns against landfill."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from citrus_excel.chain.fruit.commodities import Product
from citrus_excel.chain.plans.accounts import Item, Load
from citrus_excel.chain.supply.kinds import Kind
from citrus_excel.chain.supply.network import Network
from citrus_excel.chain.supply.sites import Site
from citrus_excel.chain.text.terms import terms
from citrus_excel.chain.text.words import kg, listed, period_count
from citrus_excel.report.kit import overview
from citrus_excel.report.kit.document import TEXT, Cell, ChartKind, Sheet
from citrus_excel.report.kit.facts import Facts, Solved
from citrus_excel.report.kit.formats import KG, PERCENT, PERIOD, WHOLE
from citrus_excel.report.kit.layout import Page, Plot
from citrus_excel.report.pictures.diagram import site_title
from citrus_excel.report.plan.details import Row, detail_sheets, limit_and_share

_MOST_OUTLETS = 8
_LIMIT_COLUMNS = {"Demand limit (kg)": KG, "Limit used": PERCENT}
# The kg that each outlet takes in each period, from all processors.
Taken = Mapping[tuple[str, int], float]


def peel_sheets(facts: Facts) -> list[Sheet]:
    with terms().by_weight.applied():
        return _sheets(facts)


def _sheets(facts: Facts) -> list[Sheet]:
    if not any(_has_market_terms(run.network) for run in facts.results.runs):
        return []
    page = facts.page(
        "Peel",
        "Where the peel goes, and what it earns against landfill.",
        "Gain over landfill is Net plus what it would cost to take the same kg to the processor's cheapest landfill "
        "and dispose of it. Limit used counts all processors.",
    )
    if (base := facts.base) and (loads := _peel_loads(base)):
        findings = list(_findings(facts, base, loads))
        page.headline = f"{findings[0]} See Peel."
        overview.add_findings(page, findings)
        _add_outlets(page, facts, base, loads)
    elif base:
        overview.add_findings(page, ["The base plan makes no peel."])
    overview.start_detail(page, "By processor, outlet and period, in every run", overview.TALL)
    ends = dict.fromkeys(("From", "To", "To name", "Kind"), TEXT)
    columns = {"Period": PERIOD, **ends, **_figure_columns(facts), **_LIMIT_COLUMNS}
    return detail_sheets(facts, page, columns, partial(_rows, facts))


def _has_market_terms(network: Network) -> bool:
    markets = {market.id: market for market in network.of_kind(Kind.BYPRODUCT_MARKET)}
    return any(lane.target in markets for lane in network.listed_lanes) or any(
        price is not None or math.isfinite(limit)
        for market in markets.values()
        for price, limit in zip(market.price, market.demand_limit, strict=True)
    )


def _peel_loads(solved: Solved) -> list[Load]:
    return [load for load in solved.accounts.loads if load.commodity is Product.PEEL]


def _figure_columns(facts: Facts) -> dict[str, str]:
    sums = ["Revenue", "Freight", "Disposal", *(["Carbon"] if Item.CARBON in facts.items else []), "Net"]
    money = dict.fromkeys(sums, facts.money_format)
    return {"Peel (kg)": KG, **money, "Net per kg": facts.rate_format, "Gain over landfill": facts.money_format}


def _figures(facts: Facts, loads: Sequence[Load]) -> list[Cell]:
    def total(field: str) -> float:
        return float(sum(getattr(load, field) for load in loads))

    fields = ["kg", "revenue", "freight", "disposal", *(["carbon"] if Item.CARBON in facts.items else []), "net"]
    return [*map(total, fields), total("net") / total("kg") if loads else None, total("gain")]


def _taken(loads: Sequence[Load]) -> Taken:
    taken: dict[tuple[str, int], float] = defaultdict(float)
    for load in loads:
        taken[load.lane.target, load.period] += load.kg
    return dict(taken)


def _periods_full(market: Site, taken: Taken) -> int:
    limits = enumerate(market.demand_limit)
    return sum(0 < limit * (1 - 1e-6) <= taken.get((market.id, period), 0.0) for period, limit in limits)


def _findings(facts: Facts, base: Solved, loads: Sequence[Load]) -> Iterator[str]:
    markets = base.network.of_kind(Kind.BYPRODUCT_MARKET)
    buyers = {market.id for market in markets}
    sold = [load for load in loads if load.lane.target in buyers]
    dumped = [load for load in loads if load.lane.target not in buyers]
    if sold:
        net, gain = sum(load.net for load in sold), sum(load.gain for load in sold)
        yield (
            f"Selling {kg(sum(load.kg for load in sold))} of peel {'nets' if net >= 0 else 'costs'} "
            f"{facts.money(abs(net))}, which is {facts.money(abs(gain))} {'better' if gain >= 0 else 'worse'} than "
            "landfilling it."
        )
    if dumped:
        cost = facts.money(-sum(load.net for load in dumped))
        yield f"{kg(sum(load.kg for load in dumped))} of peel finds no market that pays, and costs {cost} to landfill."
    taken = _taken(loads)
    if full := [f"{each.id} in {period_count(n)}" for each in markets if (n := _periods_full(each, taken))]:
        yield f"At its Demand limit: {listed(full, 5)}."


def _add_outlets(page: Page, facts: Facts, base: Solved, loads: Sequence[Load]) -> None:
    taken, sites = _taken(loads), base.network.sites
    sizes = dict.fromkeys((market.id for market in base.network.of_kind(Kind.BYPRODUCT_MARKET)), 0.0)
    for load in loads:
        sizes[load.lane.target] = sizes.get(load.lane.target, 0.0) + load.kg
    rows: list[Row] = []
    for title, names in overview.folded(sizes, _MOST_OUTLETS).items():
        outlet, figures = sites[names[0]], _figures(facts, [load for load in loads if load.lane.target in names])
        if len(names) > 1:
            rows.append((title, *figures, None, None, None))
        elif outlet.kind is Kind.LANDFILL:
            kind = "" if outlet.kind in site_title(outlet).lower() else f" ({outlet.kind})"
            rows.append((site_title(outlet) + kind, *figures, None, None, None))
        else:
            limit = sum(outlet.demand_limit[period] for period in base.network.planned if outlet.is_available(period))
            use = *limit_and_share(sizes[outlet.id], limit), _periods_full(outlet, taken)
            rows.append((site_title(outlet), *figures, *use))
    page.heading(base.labelled("Base plan, by outlet"))
    columns = {"Outlet": TEXT, **_figure_columns(facts), **_LIMIT_COLUMNS, "Periods at limit": WHOLE}
    totals = [header for header in _figure_columns(facts) if header != "Net per kg"]
    table = page.table("PeelOutlets", columns, rows, totals)
    plot = Plot(base.labelled("Where the peel goes (kg)"), ChartKind.BAR, range(2))
    page.chart_below(table, plot, 1000, overview.rows_left(page.row + 2, overview.TALL))


def _rows(facts: Facts, solved: Solved) -> Iterator[Row]:
    loads = _peel_loads(solved)
    taken = _taken(loads)
    for load in loads:
        outlet, period = solved.network.sites[load.lane.target], load.period
        is_sold = outlet.kind is Kind.BYPRODUCT_MARKET
        use = limit_and_share(taken[outlet.id, period], outlet.demand_limit[period]) if is_sold else (None, None)
        where = load.lane.source, outlet.id, outlet.name or None, str(outlet.kind)
        yield period + 1, *where, *_figures(facts, [load]), *use
