"""Results as a report, as sentences and as JSON."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from citrus_excel.analyses.catalogue import ANALYSES
from citrus_excel.analyses.record import record_sheets
from citrus_excel.analyses.resilience.sheet import resilience_sheets
from citrus_excel.chain.plans.results import Results, in_their_terms
from citrus_excel.chain.text.language import ENGLISH, say, speaking
from citrus_excel.report.front.actions import top_actions
from citrus_excel.report.front.calendar import calendar_sheets
from citrus_excel.report.front.index import grouped, sheets_to_show
from citrus_excel.report.front.map import map_sheets
from citrus_excel.report.front.summary import summary_sheet
from citrus_excel.report.front.weeks_work import weeks_work_sheets
from citrus_excel.report.kit.document import Report, Sheet
from citrus_excel.report.kit.facts import Facts
from citrus_excel.report.plan import details, profit
from citrus_excel.report.plan.advice import advice_sheets
from citrus_excel.report.plan.balance import balance_sheets
from citrus_excel.report.plan.budget import budget_sheets
from citrus_excel.report.plan.capacity_values import capacity_value_sheets
from citrus_excel.report.plan.cash import cash_sheets
from citrus_excel.report.plan.commitments import commitment_sheets
from citrus_excel.report.plan.emissions import co2_findings, emission_sheets
from citrus_excel.report.plan.findings import findings_sheet
from citrus_excel.report.plan.margins import margin_sheets
from citrus_excel.report.plan.network import network_sheets
from citrus_excel.report.plan.orders import order_sheets, sale_sheets
from citrus_excel.report.plan.peel import peel_sheets
from citrus_excel.report.plan.picking import picking_sheets
from citrus_excel.report.plan.places import place_sheets
from citrus_excel.report.plan.revisions import revision_sheets
from citrus_excel.report.plan.sea_lanes import sea_lane_sheets
from citrus_excel.report.plan.shortfalls import shortfall_sheets
from citrus_excel.report.plan.strategies import best_strategies
from citrus_excel.report.plan.trips import trip_sheets
from citrus_excel.report.trade.bookings import booking_sheets
from citrus_excel.report.trade.packing import pack_list_sheets
from citrus_excel.report.trade.sizes import size_sheets
from citrus_excel.report.writers.json_output import Json, plans_json

# In tab order within each group of the index. A builder may give no sheet, or several.
BUILDERS: tuple[Callable[[Facts], list[Sheet]], ...] = (
    calendar_sheets,
    map_sheets,
    weeks_work_sheets,
    revision_sheets,
    network_sheets,
    resilience_sheets,
    advice_sheets,
    shortfall_sheets,
    balance_sheets,
    picking_sheets,
    pack_list_sheets,
    booking_sheets,
    size_sheets,
    order_sheets,
    commitment_sheets,
    details.open_sites_sheets,
    details.flow_sheets,
    details.stock_sheets,
    sale_sheets,
    details.production_sheets,
    details.waste_sheets,
    peel_sheets,
    sea_lane_sheets,
    trip_sheets,
    emission_sheets,
    place_sheets,
    budget_sheets,
    profit.echelon_profit_sheets,
    profit.site_profit_sheets,
    cash_sheets,
    margin_sheets,
    capacity_value_sheets,
)


@in_their_terms
def build_report(results: Results) -> Report:
    facts = Facts(results)
    own = [] if results.answer is None else ANALYSES[results.command].module("sheet").sheets(results.answer, facts)
    built = [sheet for builder in BUILDERS for sheet in builder(facts)]
    headlines = list(analysis_findings(results))
    cited = [action.place.sheet or "" for action in top_actions(facts)]
    names = sheets_to_show({"Findings", *(each.name for each in (*built, *own))}, [each.name for each in own], cited)
    built = [replace(each, is_hidden=each.name.partition(" (")[0] not in names) for each in built]
    findings = findings_sheet(facts, grouped(built, own), [*best_strategies(results.outcomes), *headlines])
    sheets = grouped([findings, *built], own)
    shown, hidden = ([sheet for sheet in sheets if sheet.is_hidden is each] for each in (False, True))
    return Report((summary_sheet(facts, sheets, _on_summary(results, own)), *shown, *hidden, *record_sheets(facts)))


def _on_summary(results: Results, own: list[Sheet]) -> list[str]:
    """An analysis' own sentences are in English, so a Summary in another language only says where they are."""
    if results.study.language == ENGLISH:
        return [*analysis_findings(results), *(sheet.headline for sheet in own)]
    with speaking(results.study.language):
        where = (say('The answer of this analysis is on the sheet "{name}".', name=each.name) for each in own[:1])
        return [*co2_findings(results.base), *where]


def analysis_findings(results: Results) -> Iterator[str]:
    """The headline sentences, for Summary and for the front ends."""
    yield from co2_findings(results.base)
    if results.answer is not None:
        yield from ANALYSES[results.command].module("words").findings(results.answer, results.base)


@in_their_terms
def results_json(results: Results) -> Json:
    content = plans_json(results)
    if results.answer is not None:
        content |= ANALYSES[results.command].module("answer").json_keys(results.answer, results.base)
    return content
