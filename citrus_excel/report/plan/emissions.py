"""CO2 by source, site and period."""

import math
from collections.abc import Iterator

from citrus_excel.chain.plans.accounts import Item, Source
from citrus_excel.chain.plans.plan import Run
from citrus_excel.chain.supply.kinds import ECHELONS
from citrus_excel.chain.text.language import say
from citrus_excel.chain.text.terms import terms
from citrus_excel.chain.text.words import bulk, money, percent
from citrus_excel.report.kit import overview
from citrus_excel.report.kit.document import TEXT, ChartKind, Sheet
from citrus_excel.report.kit.facts import Facts, Solved
from citrus_excel.report.kit.formats import KG, PERCENT
from citrus_excel.report.kit.layout import Page, Plot
from citrus_excel.report.plan.details import WHEN_AND_WHERE, Row, detail_sheets, site_cells

_HEADER_ROW = 23


def emission_sheets(facts: Facts) -> list[Sheet]:
    with terms().by_weight.applied():
        return _sheets(facts)


def _sheets(facts: Facts) -> list[Sheet]:
    if not facts.has_emissions:
        return []
    page = facts.page(
        "Emissions",
        "CO2 by source, site and period.",
        "Freight's CO2 counts for the site that pays the freight, and a landfill's for the site that sends the load. "
        "Filter by Scenario before you add up.",
    )
    if (base := facts.base) and base.accounts.co2:
        overview.add_findings(page, [*co2_findings(base.run), *_intensity(base)])
        _add_sources(page, base)
    elif base:
        overview.add_findings(page, ["The base plan emits no CO2."])
    overview.start_detail(page, "By site and period, in every run", _HEADER_ROW)
    columns = {**WHEN_AND_WHERE, "CO2 (kg)": KG, **{f"{source} (kg)": KG for source in Source}}
    if Item.CARBON in facts.items:
        columns["Carbon cost"] = facts.money_format
    return detail_sheets(facts, page, columns, lambda solved: (row[: len(columns)] for row in _rows(solved)))


def _intensity(base: Solved) -> Iterator[str]:
    if sold := sum(base.plan.sales.values()):
        yield f"Each kg sold to customers carries {base.accounts.co2 / sold:,.3f} kg of CO2."


def _add_sources(page: Page, base: Solved) -> None:
    totals, whole = base.accounts.co2_by_source, base.accounts.co2
    rows: list[Row] = [(str(source), co2, co2 / whole) for source, co2 in totals.items()]
    page.heading(base.labelled("Base plan, by source"))
    columns = {"Source": TEXT, "CO2 (kg)": KG, "Share": PERCENT}
    table = page.table("EmissionSources", columns, rows, totals=["CO2 (kg)", "Share"])
    plot = Plot(base.labelled("Where the CO2 comes from (kg)"), ChartKind.BAR, range(2))
    page.chart_beside(table, plot, overview.CHART_WIDTH, overview.rows_left(table.row, _HEADER_ROW))


def _rows(solved: Solved) -> Iterator[Row]:
    network, emissions = solved.network, solved.accounts.emissions
    sites = network.of_kind(*ECHELONS)
    for period in network.planned:
        for site in sites:
            parts = [emissions.get((site.id, source, period), 0.0) for source in Source]
            if co2 := sum(parts):
                yield period + 1, *site_cells(site), co2, *parts, co2 * network.settings.carbon_price[period]


def co2_findings(run: Run) -> Iterator[str]:
    if run.accounts is None or not run.network.has_emissions:
        return
    co2, settings, totals = run.accounts.co2, run.network.settings, run.accounts.co2_by_source
    plan = say("The base plan") if run.meets_demand else say("The best-effort plan")
    if not co2:
        yield say("{plan} emits no CO2.", plan=plan)
        return
    names = {
        Source.FARMS: say("farms"),
        Source.PACKHOUSES: say("packhouses"),
        Source.PROCESSORS: say("processors"),
        Source.FREIGHT: say("freight"),
        Source.LANDFILL: say("landfill"),
    }
    largest = max(totals, key=lambda source: totals[source])
    sentences = [
        say(
            "{plan} emits {weight} of CO2, {share:.0%} of it from {source}.",
            plan=plan,
            weight=bulk(co2),
            share=totals[largest] / co2,
            source=names[largest],
        )
    ]
    if math.isfinite(cap := settings.co2_cap):
        share = say("all") if co2 >= cap * (1 - 1e-6) else percent(co2 / cap)
        sentences.append(say("That is {share} of the CO2 cap of {weight}.", share=share, weight=bulk(cap)))
    if cost := sum(amount for (_, item), amount in run.accounts.money.items() if item is Item.CARBON):
        sentences.append(
            say("At the Carbon price it costs {amount}, which profit includes.", amount=money(cost, settings.currency))
        )
    yield " ".join(sentences)
