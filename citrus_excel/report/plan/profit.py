"""Revenue and each cost, by echelon and by site."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import partial

from citrus_excel.chain.plans.accounts import REVENUES, Item
from citrus_excel.chain.supply.kinds import DISTRIBUTORS, ECHELONS, Kind
from citrus_excel.chain.text.language import say
from citrus_excel.report.kit.document import TEXT, ChartKind, Sheet
from citrus_excel.report.kit.facts import Facts, Solved
from citrus_excel.report.kit.formats import AMOUNT
from citrus_excel.report.kit.layout import Page, Plot
from citrus_excel.report.plan.details import (
    RUN_COLUMNS,
    SITE_COLUMNS,
    Row,
    detail_sheets,
    rows_of_every_run,
    site_cells,
)

TRANSFER_NOTE = (
    "Prices between your own sites only move profit between echelons. They never change the plan or its total profit."
)
_COSTS = tuple(item for item in Item if item not in REVENUES)
_SUMS = ("Revenue", "Costs", "Profit")
_CHART_WIDTH, _CHART_ROWS = 1000, 14
# Under the two charts. The row is the same when there is no base plan to chart.
_EVERY_RUN_ROW = 4 + 2 * (_CHART_ROWS + 2)


def echelon_profit_sheets(facts: Facts) -> list[Sheet]:
    page = facts.page("Profit by echelon", "Revenue and each cost, for each tier of the chain.", _note(facts))
    page.skip_to(4)
    if facts.base and facts.base.echelon_profit:
        _add_base_charts(page, facts, facts.base)
    page.skip_to(_EVERY_RUN_ROW)
    page.heading("Revenue and each cost, in every run")
    columns = {**RUN_COLUMNS, "Echelon": TEXT, **_money_columns(facts)}
    table = page.table("ProfitByEchelon", columns, rows_of_every_run(facts, partial(_echelon_rows, facts)))
    return [page.sheet(repeated_row=table.row)]


def site_profit_sheets(facts: Facts) -> list[Sheet]:
    page = facts.page("Profit by site", "Revenue and each cost, for each site.", _note(facts))
    return detail_sheets(facts, page, {**SITE_COLUMNS, **_money_columns(facts)}, partial(_site_rows, facts), 4)


def outside_costs(solved: Solved) -> list[tuple[str, float]]:
    """What the chain as a whole pays for each activity, largest first. Purchases within it cancel against its sales."""
    costs: dict[str, float] = defaultdict(float)
    for (site, item), amount in solved.accounts.money.items():
        if item in _COSTS and item is not Item.PURCHASES:
            costs[_activity(solved.network.sites[site].kind, item)] += amount
    by_sea = sum(load.freight for load in solved.accounts.loads if load.lane.via)
    costs[say("Road")] -= by_sea
    costs[say("Sea")] += by_sea
    return sorted(((name, cost) for name, cost in costs.items() if abs(cost) >= 0.005), key=lambda cost: -cost[1])


def _activity(kind: Kind, item: Item) -> str:
    """A site's own costs belong to its work, wherever they are typed."""
    by_item = {
        Item.FREIGHT: say("Road"),
        Item.HOLDING: say("Storage"),
        Item.DISPOSAL: say("Waste"),
        Item.CARBON: say("Carbon"),
        Item.INVESTMENT: say("Investments"),
        Item.INTEREST: say("Interest"),
    }
    by_kind = {Kind.FARM: say("Fruit"), Kind.PACKHOUSE: say("Packing"), Kind.PROCESSOR: say("Juicing")}
    return by_item.get(item) or by_kind.get(kind) or (say("Storage") if kind in DISTRIBUTORS else say("Selling"))


def _add_base_charts(page: Page, facts: Facts, base: Solved) -> None:
    page.heading(base.labelled("Base plan"))
    columns = {"Echelon": TEXT, **dict.fromkeys(_SUMS, facts.money_format)}
    table = page.table(
        "BaseEchelons", columns, [row[: len(columns)] for row in _echelon_rows(facts, base)], totals=_SUMS
    )
    title = base.labelled("Revenue, costs and profit by echelon")
    page.chart_beside(table, Plot(title, ChartKind.COLUMN), _CHART_WIDTH, _CHART_ROWS)
    if costs := outside_costs(base):
        page.heading(base.labelled("Costs paid outside the chain"))
        table = page.table("BaseCosts", {"Cost": TEXT, "Amount": facts.money_format}, costs, totals=["Amount"])
        page.chart_beside(table, Plot(base.labelled("Where the money goes"), ChartKind.BAR), _CHART_WIDTH, _CHART_ROWS)


def _money_columns(facts: Facts) -> dict[str, str]:
    # Only the sums show the currency, so that the table still fits a page.
    return {**dict.fromkeys(_SUMS, facts.money_format), **{str(item): AMOUNT for item in facts.items}}


def _money_cells(facts: Facts, money: Mapping[Item, float]) -> list[float]:
    revenue, cost = sum(money[item] for item in REVENUES), sum(money[item] for item in _COSTS)
    return [revenue, cost, revenue - cost, *(money[item] for item in facts.items)]


def _echelon_rows(facts: Facts, solved: Solved) -> Iterator[Row]:
    for name, sites in solved.echelons():
        yield name, *_money_cells(facts, solved.accounts.money_of(*sites))


def _site_rows(facts: Facts, solved: Solved) -> Iterator[Row]:
    for site in solved.network.of_kind(*ECHELONS):
        yield *site_cells(site), *_money_cells(facts, solved.accounts.money_of(site.id))


def _note(facts: Facts) -> str:
    return "These figures are from Plan from on. " * bool(facts.results.base.network.start) + TRANSFER_NOTE
