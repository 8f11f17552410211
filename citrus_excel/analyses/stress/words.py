"""The stress test in words."""

from collections.abc import Iterator

from citrus_excel.analyses.stress.answer import Outage, Stress
from citrus_excel.analyses.stress.outages import ALL_BACKUPS, PASSAGE, PORT, VESSEL
from citrus_excel.chain.plans.plan import Run, Status
from citrus_excel.chain.plans.results import Outcome
from citrus_excel.chain.supply.network import Network
from citrus_excel.chain.text.words import (
    NOTABLE,
    counted,
    exact_percent,
    in_periods,
    joined,
    kg,
    listed,
    money,
    period_count,
)
from citrus_excel.report.plan.advice_words import remedy_in_words
from citrus_excel.report.plan.strategies import result_in_words, worth_in_words


def severity(stress: Stress, network: Network) -> str:
    when = "for the whole horizon" if stress.periods == network.planned else in_periods(stress.periods)
    tested = {outage.kind for outage in stress.outages} | ({PORT} if stress.loss == 1 else set())
    who = joined(["site", *(kind for kind in (PORT, VESSEL, PASSAGE) if kind in tested)], "and")
    if stress.loss == 1:
        return f"Each {who} is closed in turn, {when}."
    is_brief = stress.periods != network.planned
    crops = ", and of each crop that is ripe only then" if network.season.crops and is_brief else ""
    what = "crop, harvest" if network.season.crops and not is_brief else "harvest"
    return (
        f"Each {who} in turn loses {exact_percent(stress.loss)} of its {what} or capacity {when}{crops}. "
        "Where Capacity is unlimited, its peak in the base plan stands in."
    )


def findings(stress: Stress, base: Run) -> Iterator[str]:
    if not stress.outages:
        yield "There is no farm, packhouse, processor, distributor or port to test."
        return
    unknown = [outage for outage in stress.outages if outage.outcome.run.status is Status.UNKNOWN]
    # What holds for a part of a site, or of the season, may not hold for the whole.
    when = "" if stress.periods == base.network.planned else f" {in_periods(stress.periods)}"
    is_hit = f"is lost{when}" if stress.loss == 1 else f"loses {exact_percent(stress.loss)}{when}"
    at_loss = "" if stress.loss == 1 else f" at a loss of {exact_percent(stress.loss)}"
    no_point = f"There is no single point of failure{at_loss}"
    if not base.meets_demand:
        yield "The base run has no plan that meets demand, so no outage can be singled out as the cause."
    elif points := stress.single_points_of_failure:
        # Time to survive is of a closure, so it says nothing about a partial loss.
        names = (_with_survival(each) if stress.loss == 1 else each.name for each in points)
        yield f"Single points of failure{at_loss}: {listed(names, most=12)}."
        if mended := [each for each in points if _is_mended(each)]:
            ways = listed(f"{each.name} ({each.best.scenario.strategy})" for each in mended)
            yield f"A response restores supply for {ways}. See Strategies."
    elif not unknown and not any(each.outcome.run.unmet for each in stress.outages if len(each.targets) == 1):
        yield f"{no_point}: demand is met whichever one {is_hit}."
    elif not unknown and not any(each.lost_sales for each in stress.outages if len(each.targets) == 1):
        yield f"{no_point}: customers get as much as in the base plan whichever one {is_hit}."
    losing = [each for each in stress.outages if each.lost_sales and each.outcome.run.plan and not each.breaks_supply]
    if losing and base.meets_demand:
        without = "without" if stress.loss == 1 else f"with {exact_percent(stress.loss)} less at"
        yield f"Sales are lost {without} {listed(f'{each.name} ({kg(each.lost_sales)})' for each in losing)}."
    alone = {outage.name for outage in stress.single_points_of_failure}
    fatal = [each for each in stress.outages if each.breaks_supply and not alone.intersection(each.targets)]
    if fatal:
        pairs, holds = listed(each.name for each in fatal), "Supply holds" if base.optional_kg else "Demand is met"
        hit = "lost" if stress.loss == 1 else "cut"
        yield f"{holds} with either {hit}, but not with both, for {counted(len(fatal), 'pair')}: {pairs}."
    survived = [each.outcome for each in stress.outages if each.outcome.run.meets_demand and not each.breaks_supply]
    survived.sort(key=lambda outcome: -(outcome.lost_profit or 0))
    if survived and (lost := survived[0].lost_profit or 0) >= NOTABLE:
        cost = money(lost, base.network.settings.currency)
        which = "do not break supply" if any(each.run.unmet for each in survived) else "leave demand met"
        yield f"Of the outages that {which}, {survived[0].run.name} costs most: {cost}."
    if closed := listed(each.name for each in stress.outages if each.is_better_closed):
        yield f"Closing altogether does better than working on at {closed}, so the figures are those of a closure."
    lent = (each.outcome.run for each in stress.outages if each.outcome.run.plan is not None)
    yield from (f"{run.name}: {run.failure}" for run in lent if run.failure)
    if unknown:
        yield f"No answer for {listed(outage.name for outage in unknown)}. {' '.join(unknown[0].outcome.run.notes)}"


def _is_mended(outage: Outage) -> bool:
    run = outage.best.run
    return outage.best is not outage.outcome and run.meets_demand and outage.outcome.base.lead_over(run)[0] <= 0


def _with_survival(outage: Outage) -> str:
    if outage.outcome.run.meets_demand:
        return f"{outage.name} (every sale is lost)"
    if outage.time_to_survive is None:
        return outage.name
    return f"{outage.name} (survives {period_count(outage.time_to_survive)})"


def recommendation(outage: Outage, loss: float = 1) -> str:
    best, run = outage.best, outage.outcome.run
    if best is outage.outcome:
        tried = "No response is proven to help" if outage.responses else "There is no response to try"
        sentences = [f"{tried}. Doing nothing {result_in_words(best)}."]
    else:
        cost = (outage.outcome.base.profit or 0) - (best.run.profit or 0)
        price = (
            f" That costs {money(cost, run.network.settings.currency)}."
            if best.run.meets_demand and cost >= NOTABLE
            else ""
        )
        sentences = [f"{_named(best)} recovers most: it {result_in_words(best)}.{price}"]
        sentences += best.run.notes[:1] if best.scenario.strategy == ALL_BACKUPS else ()
    is_best_unpriced = best is outage.choice.unpriced
    sentences += worth_in_words(outage.choice, lambda each: "It" if is_best_unpriced and each is best else _named(each))
    if run.advice and (extra := run.advice.extra_capacity):
        sentences.append(f"The least extra capacity that restores supply: {listed(map(remedy_in_words, extra))}.")
    elif run.advice and run.advice.remedies and not best.run.meets_demand:
        aim = (
            "To promise only what can be supplied"
            if any(each.asks_less for each in run.advice.remedies)
            else "To restore supply"
        )
        sentences.append(f"{aim}, {listed(map(remedy_in_words, run.advice.remedies))}.")
    event = "lost" if loss == 1 else f"cut by {exact_percent(loss)}"
    return f"{outage.name} {event}. {' '.join(sentences)}"


def _named(outcome: Outcome) -> str:
    return f'"{outcome.scenario.strategy}"' if outcome.scenario.strategy else "doing nothing"
