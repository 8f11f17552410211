"""The cartons of each size: graded, packed, sold and left over, and what one more would be worth."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial

from citrus_excel.chain.fruit.commodities import Commodity, attribute_of
from citrus_excel.chain.text.palette import GREEN, ORANGE
from citrus_excel.chain.text.words import NOTABLE, amount, listed, period_name
from citrus_excel.report.kit import overview
from citrus_excel.report.kit.document import TEXT, ChartKind, Sheet
from citrus_excel.report.kit.facts import Facts, Solved
from citrus_excel.report.kit.formats import AMOUNT, PERCENT, PERIOD_AND_DATES
from citrus_excel.report.kit.layout import Page, Plot
from citrus_excel.report.plan.details import Row, detail_sheets, only_with
from citrus_excel.report.trade.destinations import Destinations
from citrus_excel.report.trade.packing import lot_order

_HEADER_ROW, _MOST_SIZES = 40, 24
_WORTH = "One more carton adds"


@dataclass
class _Cartons:
    graded: float = 0.0
    packed: float = 0.0
    left_over: float = 0.0
    sold: float = 0.0
    in_store: float = 0.0


# A variety, a size and a period.
_Key = tuple[str, str, int]


def size_sheets(facts: Facts) -> list[Sheet]:
    if not facts.season.sizes:
        return []
    page = facts.page(
        "Size balance",
        "The cartons of each size: graded, packed, sold and left over.",
        "In cartons of the variety's Carton. Left over is graded fruit that no customer buys fresh: it joins the "
        "culls, or is packed and never sold. Sold counts when the customer gets it, after losses, and "
        "includes fruit from On hand.",
    )
    worth = _worth(facts)
    if (base := facts.base) and (counts := _cartons(base)):
        seasons = _by_size(counts)
        findings = list(_findings(facts, seasons, worth))
        page.headline = f"{findings[0]} See Size balance."
        overview.add_findings(page, findings)
        _add_season(page, base, seasons)
    overview.start_detail(page, "By period, in every run", _HEADER_ROW)
    columns = {"Period": PERIOD_AND_DATES, "Variety": TEXT, "Size": TEXT}
    columns |= dict.fromkeys(("Graded", "Packed", "Left over", "Sold", "In store"), AMOUNT)
    columns |= only_with({_WORTH: facts.rate_format}, worth)
    return detail_sheets(facts, page, columns, partial(_rows, facts, worth))


def _worth(facts: Facts) -> dict[_Key, float]:
    carton = facts.results.base.network.carton
    return {
        (each.variety, each.size, each.period): each.supply * carton(each.variety) for each in facts.results.size_values
    }


def _cartons(solved: Solved) -> dict[_Key, _Cartons]:
    network, accounts, destinations = solved.network, solved.accounts, solved.once(Destinations)
    counts: dict[_Key, _Cartons] = defaultdict(_Cartons)

    def count(field: str, lot: Commodity, period: int, kg: float) -> None:
        if lot.variety and (size := attribute_of(lot, "size")) and kg >= NOTABLE / 100:
            vars(counts[lot.variety, size, period])[field] += kg / network.carton(lot.variety)

    for (site, period), graded in accounts.graded.items():
        for lot, kg in graded.items():
            packed = accounts.packed[site, period].get(lot, 0.0)
            bought = sum(each.kg for who, each in destinations.of(site, lot, period, packed).items() if who)
            for field, part in (("graded", kg), ("packed", packed), ("left_over", kg - bought)):
                count(field, lot, period, part)
    for field, amounts in (("sold", solved.plan.sales), ("in_store", solved.plan.stock)):
        for (_, lot, period), kg in amounts.items():
            count(field, lot, period, kg)
    return {key: counts[key] for key in sorted(counts, key=lambda key: lot_order(network.season, *key[:2]))}


def _by_size(counts: Mapping[_Key, _Cartons]) -> dict[str, _Cartons]:
    sums: dict[str, _Cartons] = defaultdict(_Cartons)
    for (variety, size, _), each in counts.items():
        _add(sums[f"{variety} {size}"], each)
    return sums


def _add(total: _Cartons, more: _Cartons) -> None:
    for field, cartons in vars(more).items():
        vars(total)[field] += cartons


def _findings(facts: Facts, seasons: Mapping[str, _Cartons], worth: Mapping[_Key, float]) -> Iterator[str]:
    spare = sorted(
        (name for name in seasons if seasons[name].left_over >= NOTABLE), key=lambda name: -seasons[name].left_over
    )
    parts = (
        f"{name} ({amount(each.left_over)} cartons, or {each.left_over / each.graded:.0%} of it)"
        for name in spare
        for each in [seasons[name]]
    )
    yield f"These sizes need a customer: {listed(parts, 4)}." if spare else "No size is left over."
    if not worth:
        return
    (variety, size, period), most = max(worth.items(), key=lambda each: each[1])
    if most > 0:
        yield f"One more carton of {variety} {size} in {period_name(period)} is worth most: up to {facts.rate(most)}."
    yield (
        f'"{_WORTH}" is the most that a free carton on the grading line would add, with the base plan\'s open '
        "sites and containers held."
    )


def _add_season(page: Page, base: Solved, seasons: Mapping[str, _Cartons]) -> None:
    groups = overview.folded({name: each.graded for name, each in seasons.items()}, _MOST_SIZES)
    rows: list[Row] = []
    for title in sorted(groups, key=lambda title: [*seasons, title].index(title)):
        each = _Cartons()
        for name in groups[title]:
            _add(each, seasons[name])
        share = each.left_over / each.graded if each.graded else None
        rows.append((title, each.sold, each.left_over, share, each.graded, each.packed))
    page.heading(base.labelled("Base plan, whole season"))
    sums = "Sold", "Left over", "Graded", "Packed"
    columns = {"Size": TEXT, "Sold": AMOUNT, "Left over": AMOUNT, "Share left over": PERCENT}
    table = page.table("SizeTotals", columns | dict.fromkeys(sums, AMOUNT), rows, sums)
    plot = Plot(base.labelled("Cartons of each size"), ChartKind.STACKED_BAR, range(3), (GREEN, ORANGE))
    page.chart_beside(table, plot, 560, min(overview.rows_left(table.row, _HEADER_ROW), 6 + len(rows)))


def _rows(facts: Facts, worth: Mapping[_Key, float], solved: Solved) -> Iterator[Row]:
    for key, each in sorted(_cartons(solved).items(), key=lambda pair: pair[0][2]):
        value = [worth.get(key) if solved is facts.base else None] if worth else []
        yield key[2] + 1, *key[:2], *vars(each).values(), *value
