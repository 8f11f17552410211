"""The cost to serve and the margin of each retailer and product."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from citrus_excel.chain.fruit.commodities import Product
from citrus_excel.chain.plans.accounts import Item
from citrus_excel.chain.plans.results import Margin
from citrus_excel.chain.schema import SHEET_OF
from citrus_excel.chain.supply.kinds import ECHELONS, Kind
from citrus_excel.chain.text.palette import GREEN, ORANGE
from citrus_excel.chain.text.words import NOTABLE, listed
from citrus_excel.report.kit import overview
from citrus_excel.report.kit.document import TEXT, ChartKind, Sheet, Style
from citrus_excel.report.kit.facts import Facts, Solved
from citrus_excel.report.kit.formats import AMOUNT, KG, PERCENT
from citrus_excel.report.kit.layout import Page, Plot, table_sheets
from citrus_excel.report.plan.details import Row, only_with
from citrus_excel.report.plan.stock_shares import StockShares

NO_SALE = "Costs that reach no sale"
PAID_EARLIER = "Less stock paid for earlier"
_FROM_STOCK = "From stock"
_MOST_WHOLES = 8  # More rows would push the long table down.
_CULLS = "Culls are a by-product: the cost of growing and sorting them stays with the packed fruit."
_NOTE = (
    "Cost to serve follows the base plan's flows: each site's costs, less its side sales, are spread over "
    "what it ships on. An echelon's column is its part."
)


def margin_sheets(facts: Facts) -> list[Sheet]:
    base, margins = facts.base, facts.results.margins
    if base is None or not margins:
        return []
    page = Page("Margins", "The cost to serve and the margin per kg, for each retailer and product.", facts.stamp)
    page.text(f"{_NOTE} {_CULLS}" if base.accounts.culls else _NOTE, Style.NOTE)
    shares = StockShares(base)
    stocked = [margin for margin in margins if margin.kg and shares.flatters(margin)]
    ranked = (margin for margin in margins if margin.kg and not shares.flatters(margin))
    sold = sorted(ranked, key=lambda margin: -margin.margin / margin.kg)
    findings = list(_findings(facts, base, sold, stocked))
    page.headline = f"{findings[0]} See Margins." if sold or stocked else ""
    overview.add_findings(page, findings)
    kinds = [kind for kind in ECHELONS if base.network.of_kind(kind)]
    per_kg = dict.fromkeys(("Price per kg", "Cost per kg", "Margin per kg"), facts.rate_format)
    sums = dict.fromkeys(("Revenue", "Cost to serve", "Margin"), facts.money_format)
    parts = {SHEET_OF[kind].name: AMOUNT for kind in kinds}
    columns = {**dict.fromkeys(("Retailer", "Name", "Product"), TEXT), "Sold (kg)": KG, **per_kg, **sums, **parts}
    columns |= only_with({"Variety": TEXT}, facts.has_lots)
    page.heading(base.labelled("The whole chain"))
    wholes = list(_by_product(margins))
    if len(wholes) > _MOST_WHOLES:
        wholes = list(_by_product([replace(margin, variety=None) for margin in margins]))
    rows = [_row(base, margin, kinds)[: len(columns)] for margin in wholes]
    page.table("MarginTotals", columns, rows, totals=["Sold (kg)", *sums, *parts])
    if sold:
        _add_chart(page, facts, base, sold)
    overview.start_detail(page, base.labelled("Each retailer and product"), overview.TALL)
    rows = [_row(base, margin, kinds)[: len(columns)] for margin in margins]
    if stocked:
        columns = columns | {_FROM_STOCK: PERCENT}
        rows = [(*row, shares.of(margin) if margin.kg else None) for row, margin in zip(rows, margins, strict=True)]
    return table_sheets(page, columns, rows)


def _findings(facts: Facts, base: Solved, sold: Sequence[Margin], stocked: Sequence[Margin]) -> Iterator[str]:
    def named(margin: Margin) -> str:
        return f"{margin.variety or margin.product} at {margin.retailer}"

    def per_kg(margin: Margin) -> str:
        return f"{facts.rate(margin.margin / margin.kg)} a kg"

    subject = "margin" if base.run.meets_demand else "best-effort margin"
    if len(sold) > 1:
        best, worst = sold[0], sold[-1]
        yield f"The {subject} runs from {per_kg(best)} on {named(best)} to {per_kg(worst)} on {named(worst)}."
    elif sold:
        yield f"The {subject} is {per_kg(sold[0])} on {named(sold[0])}."
    if stocked:
        yield (
            "The workbook does not tell what some of the stock at the start has cost. So these sales look "
            f"better than they are, and are not ranked: {listed(map(named, stocked), 4)}."
        )
    if losing := [margin for margin in (*reversed(sold), *stocked) if margin.margin <= -NOTABLE]:
        yield (
            f"Sold below its cost to serve: {listed(map(named, losing), 4)}. That cost includes a share of fixed "
            "costs, which dropping the sale may not save."
        )
    money = base.accounts.money_of(*base.network.sites)
    if money[Item.BUYER_SALES]:
        yield f"Fruit buyers pay {facts.money(money[Item.BUYER_SALES])}. As side sales, that lowers the sellers' costs."
    if money[Item.INTEREST]:
        yield f"Costs include {facts.money(money[Item.INTEREST])} of interest, shared by what each site pays out."
    if earlier := -sum(margin.cost for margin in facts.results.margins if margin.is_paid_earlier):
        yield (
            f"Stock and loads under way count at {facts.money(earlier)}: their picking, packing and freight at the "
            "workbook's rates. That was paid earlier, so the last row takes it out again."
        )
    if any(base.network.sites[name].season_cost for name in base.network.history.worked):
        yield "Season costs that are already paid are in no margin."
    profit = "profit" if base.run.meets_demand else "best-effort profit"
    rest = sum(margin.cost for margin in facts.results.margins if not (margin.product or margin.is_paid_earlier))
    profit += " from now on" * bool(base.network.start)
    remark = f" Sites and stock that lead to no sale {'cost' if rest > 0 else 'bring in'} {facts.money(abs(rest))}."
    yield f"The margins add up to the chain's {profit}, {facts.money(base.accounts.profit)}.{remark if rest else ''}"


def _by_product(margins: Sequence[Margin]) -> Iterator[Margin]:
    varieties = sorted({margin.variety for margin in margins if margin.variety})
    for goods in (*((Product.FRUIT, name) for name in varieties), *((each, None) for each in (*Product, None))):
        if group := [each for each in margins if (each.product, each.variety) == goods and not each.is_paid_earlier]:
            costs = {kind: sum(margin.costs.get(kind, 0.0) for margin in group) for kind in ECHELONS}
            sold, revenue = sum(each.kg for each in group), sum(each.revenue for each in group)
            yield Margin(None, goods[0], sold, revenue, costs, goods[1])
    yield from (each for each in margins if each.is_paid_earlier)


def _row(base: Solved, margin: Margin, kinds: Sequence[Kind]) -> Row:
    name = base.network.sites[margin.retailer].name if margin.retailer else None
    whole = "All retailers" if margin.product else PAID_EARLIER if margin.is_paid_earlier else NO_SALE
    who = margin.retailer or whole, name or None
    sums = margin.revenue, margin.cost, margin.margin
    per_kg = [each / margin.kg if margin.kg else None for each in sums]
    parts = [margin.costs.get(kind, 0.0) for kind in kinds]
    return *who, margin.product and str(margin.product), margin.kg, *per_kg, *sums, *parts, margin.variety


def _add_chart(page: Page, facts: Facts, base: Solved, sold: Sequence[Margin]) -> None:
    half = min(overview.MOST_CHARTED, overview.rows_left(page.row + 3, overview.TALL)) // 2
    is_cut = len(sold) > 2 * half
    page.heading(f"The {half} best and the {half} worst, per kg" if is_cut else "Per kg")
    rows: list[Row] = [
        (
            f"{each.retailer} {each.variety or each.product}",
            each.cost / each.kg,
            each.margin / each.kg,
        )
        for each in ([*sold[:half], *sold[-half:]] if is_cut else sold)
    ]
    columns = {"Sale": TEXT, **dict.fromkeys(("Cost to serve", "Margin"), facts.rate_format)}
    table = page.table("MarginsPerKg", columns, rows)
    plot = Plot(base.labelled("Cost and margin make up the price"), ChartKind.STACKED_BAR, colours=(ORANGE, GREEN))
    page.chart_beside(table, plot, 900, min(overview.rows_left(table.row, overview.TALL), 6 + 2 * len(rows)))
