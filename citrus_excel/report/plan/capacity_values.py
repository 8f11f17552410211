"""What one more kg of each binding limit is worth."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from citrus_excel.chain.plans.results import CapacityValue
from citrus_excel.chain.schema import CROPS, LANES, PORTS
from citrus_excel.chain.supply.network import Network
from citrus_excel.chain.text.words import counted, period_name
from citrus_excel.report.kit import overview
from citrus_excel.report.kit.document import TEXT, ChartKind, Sheet, Style
from citrus_excel.report.kit.facts import Facts
from citrus_excel.report.kit.formats import OVERVIEW_PERIOD, WHOLE, Weight, rate_format
from citrus_excel.report.kit.layout import Page, Plot, table_sheets
from citrus_excel.report.plan.details import WHEN_AND_WHERE, Row, site_cells

AT_MOST = "at most"
_NOTE = (
    "The profit that one more kg would add in one period, with the base plan's open sites held and before the cost of "
    "providing it. Further kg may be worth less."
)
_CROPS = "A Crop's figure is for one more kg on the trees, to pick at any time in its window."


def capacity_value_sheets(facts: Facts) -> list[Sheet]:
    base, values = facts.base, facts.results.capacity_values
    if base is None or not values:
        return []
    page = Page("Capacity values", "What one more kg of each binding limit is worth.", facts.stamp)
    page.text([_NOTE, *[_CROPS] * any(value.period is None for value in values)], Style.NOTE)
    by_limit = defaultdict(list)
    for value in values:
        by_limit[value.site, value.column.name].append(value)
    findings = list(_findings(facts, values, len(by_limit)))
    page.headline = f"{findings[0]} See Capacity values."
    overview.add_findings(page, findings)
    worth_format = rate_format(facts.currency, 3)
    _add_chart(page, list(by_limit.values())[: overview.MOST_CHARTED], worth_format)
    overview.start_detail(page, "Each binding limit and period, most valuable first", overview.SHORT)
    columns = {
        "Limit": TEXT,
        **WHEN_AND_WHERE,
        "Now (kg)": Weight("#,##0"),
        "One more kg adds": worth_format,
        "Precision": TEXT,
        "Cell": TEXT,
    }
    rows: list[Row] = [
        (
            value.column.name,
            _when(value),
            *_owner_cells(base.network, value),
            value.limit,
            value.worth,
            "exact" if value.is_exact else AT_MOST,
            str(value.place),
        )
        for value in values
    ]
    return table_sheets(page, columns, rows)


def _when(value: CapacityValue) -> int | str:
    return "season" if value.period is None else value.period + 1


def _owner_cells(network: Network, value: CapacityValue) -> Row:
    sheet = next((each for each in (CROPS, PORTS, LANES) if any(value.column is one for one in each.columns)), None)
    return site_cells(network.sites[value.site]) if sheet is None else (sheet.name, value.site, None)


def _findings(facts: Facts, values: Sequence[CapacityValue], limits: int) -> Iterator[str]:
    top = values[0]
    worth = facts.rate(top.worth) if top.is_exact else f"{AT_MOST} {facts.rate(top.worth)}"
    when = "on the trees" if top.period is None else f"in {period_name(top.period)}"
    yield (
        f"The limit most worth raising is {top.column.name} of {top.site} ({top.place}): "
        f"one more kg {when} adds {worth}."
    )
    if limits > 1:
        owners = {value.site for value in values}
        where = f", at {counted(len(owners), 'site')}" if owners <= facts.results.base.network.sites.keys() else ""
        yield f"{limits:,} limits hold profit back in some period{where}. Each figure is for raising one alone."
    if not all(value.is_exact for value in values):
        yield f'A figure marked "{AT_MOST}" was not tried with a real extra kg, so another limit may bind first.'
    if facts.results.base.network.vehicles:
        yield "Trips are held too: a kg rides free where there is room, and not at all where the vehicles are full."


def _add_chart(page: Page, limits: Sequence[Sequence[CapacityValue]], worth_format: str) -> None:
    rows: list[Row] = []
    for values in limits:
        top = values[0]
        suffix = ("" if top.period is None else f" {top.column.name}") + ("" if top.is_exact else f" ({AT_MOST})")
        rows.append((top.site + suffix, top.worth, _when(top), len(values)))
    page.heading("The most valuable limits")
    columns = {
        "Site and limit": TEXT,
        "One more kg adds": worth_format,
        "In period": OVERVIEW_PERIOD,
        "Periods binding": WHOLE,
    }
    table = page.table("TopLimits", columns, rows)
    plot = Plot("One more kg, in the period where it adds most", ChartKind.BAR, range(2))
    height = min(overview.rows_left(table.row, overview.SHORT), 4 + 2 * len(rows))
    page.chart_beside(table, plot, overview.CHART_WIDTH, height)
