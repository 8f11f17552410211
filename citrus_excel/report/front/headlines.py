"""The few figures at the top of Summary and of the report: those that matter to this chain."""

from typing import NamedTuple

from citrus_excel.chain.plans.accounts import REVENUES, Item
from citrus_excel.chain.supply.kinds import RETAILERS
from citrus_excel.chain.text.language import say, word
from citrus_excel.chain.text.terms import terms
from citrus_excel.chain.text.words import bulk, kg, percent
from citrus_excel.report.kit import formats
from citrus_excel.report.kit.facts import Facts, Solved
from citrus_excel.report.kit.showing import weight_format
from citrus_excel.report.plan.mid_season import from_now_on, profit_label, season_headlines


class Headline(NamedTuple):
    """`value` is exact. Its `number_format` and its `words` round it for reading."""

    label: str
    value: float
    number_format: str
    words: str


def headlines(facts: Facts, solved: Solved) -> list[Headline]:
    """There are five. In mid-season, the base plan's start with the whole season's."""
    network, sold = solved.network, sum(solved.sold.values())
    figures = [
        _money(facts, profit_label(facts), solved.accounts.profit),
        share_headline(from_now_on(network, say("Fill rate")), solved.run.fill_rate or 0.0),
        *_particular(facts, solved)[:2],
        Headline(from_now_on(network, say("Sold")), *_weight(sold), kg(sold)),
    ]
    if solved is facts.base and (season := season_headlines(facts)):
        forecast, *against = (_money(facts, *each) for each in season.items())
        figures = [forecast, *map(_signed, against), *figures[:2], figures[-1]]
    return [each._replace(label=solved.labelled(each.label)) for each in figures]


def share_headline(label: str, share: float) -> Headline:
    return Headline(label, share, formats.rounded_percent_format(share), percent(share))


def _particular(facts: Facts, solved: Solved) -> list[Headline]:
    accounts, sites = solved.accounts, solved.network.sites
    found = []
    abroad = (haul for haul in accounts.hauls if haul.lane.via and sites[haul.lane.target].kind in RETAILERS)
    if containers := sum(haul.trips for haul in abroad):
        found.append(Headline(from_now_on(solved.network, say("Containers")), containers, "#,##0", f"{containers:,}"))
    if facts.has_cash:
        found.append(_money(facts, say("Peak debt"), accounts.peak_debt))
    sales = sum(
        amount for (_, item), amount in accounts.money.items() if item in REVENUES and item is not Item.CHAIN_SALES
    )
    with terms().by_weight.applied():
        landfilled = Headline(say("Landfilled"), *_weight(accounts.landfilled), bulk(accounts.landfilled))
    return [*found, _money(facts, from_now_on(solved.network, say("Sales")), sales), landfilled]


def _money(facts: Facts, label: str, amount: float) -> Headline:
    return Headline(label, amount, formats.rounded_money_format(facts.currency, amount), facts.money(amount))


def _signed(headline: Headline) -> Headline:
    plain = headline.number_format
    return headline._replace(
        number_format=f"+{plain};-{plain};{plain}", words="+" * (headline.value > 0) + headline.words
    )


def _weight(kilograms: float) -> tuple[float, str]:
    whole = f'#,##0" {word(terms().unit)}"'
    return terms().weight(kilograms), whole if terms().weight(kilograms) >= 100 else weight_format(whole, kilograms)
