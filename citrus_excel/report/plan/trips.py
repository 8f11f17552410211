"""Trips and load factors, by lane and by vehicle type."""

from collections.abc import Iterator, Sequence
from functools import partial

from citrus_excel.chain.plans.accounts import Haul
from citrus_excel.chain.text.palette import GREEN, PALE_GREY
from citrus_excel.chain.text.words import counted, kg
from citrus_excel.report.kit import overview
from citrus_excel.report.kit.document import TEXT, ChartKind, Sheet
from citrus_excel.report.kit.facts import Facts, Solved
from citrus_excel.report.kit.formats import AMOUNT, KG, KM, PERCENT, PERIOD
from citrus_excel.report.kit.layout import Columns, Page, Plot
from citrus_excel.report.plan.details import Row, detail_sheets, only_with

_MOST_TYPES = 8
_ROOMY = 0.8  # A lane that is fuller than this is not worth a sentence.


def trip_sheets(facts: Facts) -> list[Sheet]:
    if not facts.results.base.network.vehicles:
        return []
    page = facts.page(
        "Trips",
        "Trips, load factors and their cost, by vehicle type and by lane.",
        "Load factor is the weight carried ÷ the payloads of the trips made. Vehicles that share a lane in a period "
        "are shown equally full.",
    )
    figures = {"Carried (kg)": KG, "Empty space (kg)": KG, "Trips": AMOUNT, "Load factor": PERCENT}
    figures |= {"Cost": facts.money_format, "Cost per kg": facts.rate_format}
    figures |= {"CO2 (kg)": KG} if facts.has_emissions else {}
    if (base := facts.base) and base.accounts.hauls:
        findings = list(_findings(facts, base))
        page.headline = f"{findings[0]} See Trips."
        overview.add_findings(page, findings)
        _add_types(page, base, figures)
    elif base:
        overview.add_findings(page, ["The base plan uses no lane that names vehicles."])
    overview.start_detail(page, "By lane, vehicle and period, in every run", overview.TALL)
    columns = {
        "Period": PERIOD,
        **dict.fromkeys(("From", "To", "Via", "Vehicle"), TEXT),
        "Distance (km)": KM,
        **figures,
        **only_with({"Variety": TEXT}, facts.has_full_loads and facts.season.varieties),
        **only_with({"Vessel": TEXT}, facts.season.sailings),
    }
    return detail_sheets(facts, page, columns, partial(_rows, columns, len(figures)))


def _load_factor(hauls: Sequence[Haul]) -> float:
    return sum(haul.kg for haul in hauls) / sum(map(_room, hauls))


def _room(haul: Haul) -> float:
    """A full load is sent overfilled, so that its Payload arrives."""
    return max(haul.room, haul.kg)


def _figures(hauls: Sequence[Haul]) -> Row:
    carried, cost = sum(haul.kg for haul in hauls), sum(haul.cost for haul in hauls)
    loads = carried, max(sum(map(_room, hauls)) - carried, 0.0), sum(haul.trips for haul in hauls)
    return *loads, _load_factor(hauls), cost, cost / carried if carried else None, sum(haul.co2 for haul in hauls)


def _findings(facts: Facts, base: Solved) -> Iterator[str]:
    hauls = base.accounts.hauls
    trips, cost = counted(sum(haul.trips for haul in hauls), "trip"), facts.money(sum(haul.cost for haul in hauls))
    yield (
        f"Vehicles make {trips} with {kg(sum(haul.kg for haul in hauls))}, "
        f"are {_load_factor(hauls):.0%} full on average, and cost {cost}."
    )
    by_lane: dict[tuple[str, str, str | None], list[Haul]] = {}
    for haul in hauls:
        by_lane.setdefault((haul.lane.source, haul.lane.target, haul.lane.via), []).append(haul)
    emptiest = min(by_lane.values(), key=_load_factor)
    if len(by_lane) > 1 and _load_factor(emptiest) < _ROOMY:
        lane, trips = emptiest[0].lane, counted(sum(haul.trips for haul in emptiest), "trip")
        yield f"The emptiest lane is {lane.source} > {lane.target}: {_load_factor(emptiest):.0%} full over {trips}."


def _add_types(page: Page, base: Solved, figures: dict[str, str]) -> None:
    carried: dict[str, float] = {}
    for haul in base.accounts.hauls:
        carried[haul.vehicle.name] = carried.get(haul.vehicle.name, 0.0) + haul.kg
    rows: list[Row] = [
        (
            title,
            *_figures([haul for haul in base.accounts.hauls if haul.vehicle.name in names])[: len(figures)],
        )
        for title, names in overview.folded(carried, _MOST_TYPES).items()
    ]
    page.heading(base.labelled("Base plan, by vehicle type"))
    totals = [header for header in figures if header not in ("Load factor", "Cost per kg")]
    table = page.table("VehicleTypes", {"Vehicle": TEXT, **figures}, rows, totals)
    plot = Plot(base.labelled("How full each type runs (kg)"), ChartKind.STACKED_BAR, range(3), (GREEN, PALE_GREY))
    page.chart_below(table, plot, 1000, overview.rows_left(page.row + 2, overview.TALL))


def _rows(columns: Columns, figures: int, solved: Solved) -> Iterator[Row]:
    for haul in solved.accounts.hauls:
        lane = haul.lane
        where = lane.source, lane.target, lane.via, haul.vehicle.name, lane.distance[haul.period]
        variety = haul.load_name if haul.load_name in solved.network.season.variety else None
        names = {"Variety": variety, "Vessel": haul.sailing.vessel if haul.sailing else None}
        yield haul.period + 1, *where, *_figures([haul])[:figures], *(names[each] for each in names if each in columns)
