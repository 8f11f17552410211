"""The season's forecast against the budget, in sentences."""

from collections import defaultdict
from collections.abc import Iterator

from citrus_excel.chain.plans.figures import Activity, MeasuredPackOut, SeasonFigures, Variance, profit_of
from citrus_excel.chain.plans.results import Results
from citrus_excel.chain.text.language import ENGLISH, say, say_count, spoken
from citrus_excel.chain.text.words import NOTABLE, exact_percent, joined, listed, money, period_name

NAME = "Plan against actual"


def forecast_in_words(results: Results) -> list[str]:
    """Nothing for a plan from period 1 that has no budget."""
    if (figures := results.figures) is None:
        return []
    currency, ahead = results.base.network.settings.currency, profit_of(figures.ahead)
    effort = "" if results.base.meets_demand else say(" at best effort")
    if figures.so_far is None:
        return [
            say(
                "The forecast{effort} from {period} on is {amount}.",
                effort=effort,
                period=period_name(figures.start),
                amount=money(ahead, currency),
            ),
            say(
                "The whole season's profit is not known, because no saved plan covers the time before {period}. "
                "To get it, solve once with Plan from at 1 and the season's opening stock, and press Keep as "
                "budget. Then move Plan from on, and keep the same results file.",
                period=period_name(figures.record.since),
            ),
        ]
    forecast = profit_of(figures.so_far) + ahead
    opening = say("The season's forecast{effort} is {amount}", effort=effort, amount=money(forecast, currency))
    if figures.budget is None:
        return [f"{opening}.", _how_to_keep()] if figures.start else []
    planned = profit_of(figures.budget.lines)
    gap, budget = money(abs(forecast - planned), currency), money(planned, currency)
    if abs(forecast - planned) < NOTABLE:
        sentences = [say("{forecast}, the same as the budget of {budget}.", forecast=opening, budget=budget)]
    elif forecast > planned:
        sentences = [say("{forecast}, {gap} above the budget of {budget}.", forecast=opening, gap=gap, budget=budget)]
    else:
        sentences = [say("{forecast}, {gap} below the budget of {budget}.", forecast=opening, gap=gap, budget=budget)]
    causes = sorted(figures.causes.items(), key=lambda each: -abs(each[1]))
    if parts := [f"{_named(cause)} {'+' * (by > 0)}{money(by, currency)}" for cause, by in causes if abs(by) >= 0.5]:
        sentences.append(say("The effect on profit: {causes}.", causes=joined(parts, "and")))
    return sentences + _largest_change_in_sales(figures, currency)


def _how_to_keep() -> str:
    return say("To measure later plans against this one, press Keep as budget.")


def _named(cause: Variance) -> str:
    return {
        Variance.VOLUME: say("amount sold"),
        Variance.PRICE: say("prices"),
        Variance.PICKING: say("picking"),
        Variance.FREIGHT: say("freight"),
        Variance.OTHER: say("other costs"),
    }[cause]


def _largest_change_in_sales(figures: SeasonFigures, currency: str) -> list[str]:
    changes: dict[tuple[str, str], float] = defaultdict(float)
    for sign, lines in ((1, figures.forecast or ()), (-1, figures.budget.lines if figures.budget else ())):
        for line in (each for each in lines if each.activity is Activity.SOLD):
            changes[line.goods, line.site] += sign * line.money
    key = max(changes, key=lambda key: abs(changes[key]), default=None)
    if key is None or len(changes) == 1 or abs(by := changes[key]) < NOTABLE:
        return []
    return [
        say(
            "Sales change most for {goods} at {site}: {amount}.",
            goods=key[0],
            site=key[1],
            amount="+" * (by > 0) + money(by, currency),
        )
    ]


def sources_in_words(figures: SeasonFigures, currency: str) -> Iterator[str]:
    """Which figures are actual and which are the plan's, and which plan is the budget."""
    if figures.budget is None or figures.so_far is None:
        return
    if figures.start:
        so_far = profit_of(figures.so_far)
        parts = {"period": period_name(figures.start), "amount": money(abs(so_far), currency)}
        if so_far >= 0:
            yield say("Before {period}, the season has earned {amount}.", **parts)
        else:
            yield say("Before {period}, the season has cost a net {amount}.", **parts)
        yield from _facts_in_words(figures)
    if figures.budget.has_kept:
        yield say(
            "The budget is the forecast that you kept, with Plan from at {period}.",
            period=period_name(figures.budget.start),
        )
    else:
        yield say("No budget has been kept, so the last plan that was made with Plan from at 1 serves as the budget.")
        yield _how_to_keep()


def _facts_in_words(figures: SeasonFigures) -> Iterator[str]:
    if figures.picked_from is None and figures.shipped_from is None:
        yield say("Picked and Shipped have no facts, so the season so far is taken to have gone as planned.")
        return
    if figures.picked_from is not None:
        yield say("Picks are actual from {period}, as on Picked.", period=period_name(max(figures.picked_from, 0)))
    if figures.shipped_from is not None:
        legs = dict.fromkeys(each.leg for each in figures.so_far or () if each.is_actual and each.leg)
        which = f" ({listed(legs, 4)})" if legs and spoken() == ENGLISH else ""
        yield say(
            "Loads{which} are actual from {period}, as on Shipped. A row with no Price has the plan's.",
            which=which,
            period=period_name(max(figures.shipped_from, 0)),
        )
    if sum(each.money for each in figures.so_far or () if each.activity is Activity.SOLD and not each.is_actual):
        yield say("All other sales and costs so far are the plan's.")
    else:
        yield say("All other costs so far are the plan's.")


def pack_out_advice(results: Results) -> list[str]:
    """The cell with most at stake."""
    found = results.figures.pack_outs if results.figures else ()
    others = (
        say_count(
            " {sheet} has {count:,} more such cell.",
            " {sheet} has {count:,} more such cells.",
            len(found) - 1,
            sheet=NAME,
        )
        if found[1:]
        else ""
    )
    return [_pack_out_in_words(each) + others for each in found[:1]]


def _pack_out_in_words(found: MeasuredPackOut) -> str:
    return say(
        "{variety} from {farms} packs out at {measured}, and the plan assumes {estimate}. To plan with "
        "it, set Pack-out to {measured} at {cell}.",
        variety=found.variety,
        farms=listed(found.farms, 3),
        measured=exact_percent(round(found.measured, 3)),
        estimate=exact_percent(round(found.estimate, 4)),
        cell=found.place,
    )


def season_in_brief(results: Results) -> list[str]:
    """The forecast, and then what it rests on. For Summary and the report's page."""
    if not (sentences := forecast_in_words(results)) or (figures := results.figures) is None:
        return []
    count, currency = len(sentences) if figures.causes else 1, results.base.network.settings.currency
    paragraphs = sentences[:count], [*sentences[count:], *sources_in_words(figures, currency)]
    return [" ".join(each) for each in paragraphs if each]
