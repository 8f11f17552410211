"""Results in plain words."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator

from citrus_excel.chain.fruit.commodities import Product
from citrus_excel.chain.inputs.scenarios import Change, Scenario, currencies_of
from citrus_excel.chain.plans.accounts import Fate, Side
from citrus_excel.chain.plans.plan import NEGLIGIBLE_KG, Run, Status
from citrus_excel.chain.plans.results import Outcome
from citrus_excel.chain.schema import SCALE, SET, Type
from citrus_excel.chain.supply.kinds import ECHELONS, MUST_MEET
from citrus_excel.chain.supply.network import Network
from citrus_excel.chain.text.language import say, say_count
from citrus_excel.chain.text.terms import terms
from citrus_excel.chain.text.words import (
    NOTABLE,
    counted,
    exact_money,
    in_periods,
    kg,
    kg_of,
    listed,
    percent,
    period_count,
    period_name,
)
from citrus_excel.report.kit.facts import Facts, Solved
from citrus_excel.report.plan.cash_words import more_credit_in_words, peak_debt_in_words
from citrus_excel.report.plan.details import ACTIVITY
from citrus_excel.report.plan.mid_season import rest_of_season_in_words
from citrus_excel.report.plan.profit import outside_costs
from citrus_excel.report.plan.stranded_loads import stranded_loads


def status_in_words(facts: Facts, run: Run) -> str:
    return " ".join([*rest_of_season_in_words(facts, run), _search_in_words(facts, run)])


def standing_in_words(run: Run) -> str:
    """As `Run.standing`, in the spoken language."""
    named = {
        Status.OPTIMAL: say("optimal"),
        Status.FEASIBLE: say("feasible"),
        Status.INFEASIBLE: say("infeasible"),
        Status.UNKNOWN: say("unknown"),
    }
    if run.standing == run.status:
        return named[run.status]
    return say("within {share} of the best", share=run.standing.split()[1])


def _search_in_words(facts: Facts, run: Run) -> str:
    opening, short = standing_in_words(run).capitalize(), kg(run.shortfall_kg or 0)
    longer = say("Raise Time limit on Settings and solve again.")
    if run.is_idle:
        known = say("must-meet demand cannot be met, and ") * (run.status is Status.INFEASIBLE)
        idle = say(
            "{known}time ran out before the search found a plan. Every figure is that of doing nothing.", known=known
        )
        return f"{opening}: {idle} {longer}"
    if run.credit_needed is not None:
        return _over_credit(facts, run, run.credit_needed)
    if run.status is Status.UNKNOWN and run.plan is not None:
        return say(
            "Unknown: the search stopped before it could tell whether must-meet demand can be met. The plan "
            "shown falls {weight} short, and every figure of this run is best effort.",
            weight=short,
        )
    if run.status is Status.UNKNOWN and run.failure:
        return say("Unknown: there is no plan.")
    if run.status is Status.UNKNOWN:
        return say("Unknown: the search stopped before it found a plan.") + f" {longer}"
    if run.status is Status.INFEASIBLE:
        if run.plan is None:
            return say("Infeasible: no plan keeps every rule, and none was found that leaves demand unmet.")
        return say(
            "Infeasible: must-meet demand cannot be met. The best-effort plan falls {weight} short, and every"
            " figure of this run is best effort.",
            weight=short,
        )
    if run.gap == 0:
        return say("Optimal: no plan earns more (gap 0%).")
    if run.status is Status.FEASIBLE:
        opening = say("Feasible: the search stopped early, but the plan works")
    if run.bound is None or run.profit is None or math.isinf(run.bound):
        return f"{opening}. " + say("How much more another plan could earn is not known.")
    gap = "" if run.gap is None else say(" (gap {share})", share=percent(run.gap))
    more = say(
        "Another plan could earn at most {amount} more{gap}.", amount=facts.money(run.bound - run.profit), gap=gap
    )
    return f"{opening}. {more} {how_to_search_on(run)}".rstrip()


def _over_credit(facts: Facts, run: Run, needed: float) -> str:
    limit = say("the Credit limit of {amount}", amount=exact_money(run.network.settings.credit_limit, facts.currency))
    credit = exact_money(math.ceil(round(needed, 4)), facts.currency)
    if run.meets_demand:
        return say(
            "With the bills that are due, no plan keeps {limit}. This one needs credit of {credit}.",
            limit=limit,
            credit=credit,
        )
    if run.status is Status.INFEASIBLE:
        verdict = say("Infeasible: no plan keeps {limit}.", limit=limit)
    else:
        verdict = say("Unknown: no plan was found that keeps {limit}.", limit=limit)
    short = say(" and falls {weight} short of must-meet demand", weight=kg(run.shortfall_kg or 0))
    needs = say(
        "The best-effort plan needs credit of {credit}{short}. Every figure of this run is best effort.",
        credit=credit,
        short=short * bool(run.shortfall_kg),
    )
    return f"{verdict} {needs}"


def money_findings(facts: Facts, run: Run) -> Iterator[str]:
    yield from peak_debt_in_words(run)
    yield from more_credit_in_words(facts.results) if run is facts.results.base else ()
    if run.steadiness_cost >= 0.005:
        yield say(
            "Steadier work costs {amount}, which is already taken off the profit. Steadiness on Settings "
            "limits that cost.",
            amount=facts.money(run.steadiness_cost),
        )


def how_to_search_on(run: Run) -> str:
    """Says how to search for longer, if the search stopped early because its gap was small enough."""
    is_enough = run.network.settings.enough and run.status is Status.OPTIMAL and run.standing != run.status
    return say("To search on, type a Gap or a Time limit on Settings.") if is_enough else ""


def solver_in_words(run: Run) -> str:
    return f"Solver: {run.solver}, {run.seconds:,.1f} s for the base run." if run.solver else ""


def plan_findings(facts: Facts, solved: Solved) -> Iterator[str]:
    profit, sales = solved.accounts.profit, dict.fromkeys(Product, 0.0)
    for (_, commodity, _), sold in solved.plan.sales.items():
        sales[commodity.product] += sold
    goods = listed(kg_of(sales[product], product) for product in Product if sales[product]) or "nothing"
    span = period_count(len(solved.network.planned)).replace(" ", " remaining " if solved.network.start else " ")
    yield (
        f"The {'plan' if solved.run.meets_demand else 'best-effort plan'} {'earns' if profit >= 0 else 'loses'} "
        f"{facts.money(abs(profit))} over {span}, "
        f"and sells {goods} to customers."
    )
    yield from _unmet_demand(solved)
    yield from money_findings(facts, solved.run)
    yield from _chosen_sites(solved)
    if full := _full_sites(solved):
        yield f"At full capacity: {listed(full, 5)}."
    if costs := outside_costs(solved):
        name, cost = costs[0]
        share = cost / sum(amount for _, amount in costs)
        yield f"The largest cost is {name.lower()}: {facts.money(cost)}, or {share:.0%} of all costs."
    sides = {
        "off-grade fruit": solved.accounts.fruit(Fate.MARKET),
        "culls": solved.accounts.fruit(Fate.CULLS_SOLD),
        "peel": solved.accounts.sent_aside(Side.PEEL_SOLD),
    }
    if side_sales := listed(kg_of(amount, what) for what, amount in sides.items() if amount):
        yield f"Side sales take {side_sales}."
    if unpacked := solved.accounts.fruit(Fate.BUYER):
        yield f"Fruit buyers take {kg(unpacked)} of unpacked fruit."


def _unmet_demand(solved: Solved) -> Iterator[str]:
    # Must-meet demand has sentences of its own, with the advice.
    if any(fill.rule != MUST_MEET for fill in solved.short):
        where = listed(dict.fromkeys(fill.site for fill in solved.short))
        yield f"{kg(sum(fill.unmet for fill in solved.short))} of demand is not met, at {where}. See Shortfalls."
    yield from refusals(solved)


def refusals(solved: Solved) -> Iterator[str]:
    orders = [solved.network.season.orders[index] for index in sorted(solved.refused)]
    if names := listed(
        (
            say("{goods} for {site} ({cell})", goods=each.product, site=each.site, cell=each.place_of("site"))
            for each in orders
        ),
        4,
    ):
        yield say_count(
            "The plan refuses {count:,} all-or-nothing order: {names}.",
            "The plan refuses {count:,} all-or-nothing orders: {names}.",
            len(orders),
            names=names,
        )


def _chosen_sites(solved: Solved) -> Iterator[str]:
    parts = []
    for kind in ACTIVITY:
        if sites := solved.network.of_kind(kind):
            used = [site.id for site in sites if site.id in solved.used]
            names = f" ({', '.join(used)})" if 0 < len(used) <= 4 else ""
            parts.append(f"{len(used)} of {counted(len(sites), kind)}{names}")
    if parts:
        yield f"It opens {listed(parts)}."


def _full_sites(solved: Solved) -> list[str]:
    full = Counter(
        name
        for (name, period), amount in solved.accounts.throughput.items()
        if amount > NEGLIGIBLE_KG
        and amount >= solved.limit(solved.network.sites[name], "capacity", period) * (1 - 1e-6)
    )
    return [f"{name} in {period_count(periods)}" for name, periods in full.most_common()]


def scenario_findings(facts: Facts) -> Iterator[str]:
    outcomes = facts.results.outcomes
    infeasible = [outcome.run for outcome in outcomes if outcome.run.status is Status.INFEASIBLE]
    for what, failed in (
        ("Demand cannot be met", [run.name for run in infeasible if run.shortfalls or run.credit_needed is None]),
        ("The Credit limit cannot be kept", [run.name for run in infeasible if run.credit_needed is not None]),
    ):
        if failed:
            yield f"{what} in {len(failed)} of {counted(len(outcomes), 'scenario')}: {listed(failed)}."
    yield from (f"{each.run.name}: {each.run.failure}" for each in outcomes if each.run.failure)
    if unknown := [each.run.name for each in outcomes if each.run.status is Status.UNKNOWN and not each.run.failure]:
        yield f"The search found no plan in time that meets the demand of {listed(unknown)}."
    yield from stranded_in_scenarios(facts)
    met = [outcome for outcome in outcomes if outcome.run.meets_demand]
    if ratios := [(outcome.resilience, outcome.run.name) for outcome in met if outcome.resilience is not None]:
        ratio, name = min(ratios)
        run = next(outcome.run for outcome in met if outcome.run.name == name)
        if len(ratios) == 1:
            service = f"serves {percent(run.fill_rate or 0)} of demand" if run.unmet else "meets demand"
            yield f"Scenario {name} {service} and earns {percent(ratio)} of the base profit."
        else:
            demand = "must-meet demand" if any(outcome.run.unmet for outcome in met) else "demand"
            yield (
                f"Of the {len(ratios)} scenarios that meet {demand}, {name} earns least: "
                f"{percent(ratio)} of the base profit."
            )
    if outcomes and (facts.results.base.profit or 0) <= 0:
        yield "Resilience ratios are not defined, as the base run has no positive profit to compare with."


def cost_in_words(facts: Facts, outcome: Outcome) -> str:
    """Words that follow the scenario's name."""
    run, loss = outcome.run, outcome.lost_profit
    if loss is None:
        return say("no plan") if run.plan is None else say("no base plan to compare with")
    amount = facts.money(abs(loss))
    cost = say("costs {amount}", amount=amount) if loss > 0 else say("adds {amount}", amount=amount)
    cost = cost if abs(loss) >= 0.005 else say("costs nothing")
    if run.credit_needed is not None:
        return say(
            "{cost} at best effort, and needs credit of {credit}",
            cost=cost,
            credit=exact_money(run.credit_needed, facts.currency),
        )
    if not run.meets_demand:
        return say(
            "{cost} at best effort, with {weight} of must-meet demand unmet",
            cost=cost,
            weight=kg(run.shortfall_kg or 0),
        )
    return say("{cost}, with a fill rate of {share}", cost=cost, share=percent(run.fill_rate or 0))


def stranded_in_scenarios(facts: Facts) -> Iterator[str]:
    """What the base plan does too is said of the base plan alone."""
    usual = set(stranded_loads(facts.results.base))
    for outcome in facts.results.outcomes:
        if said := [each for each in stranded_loads(outcome.run) if each not in usual]:
            yield f"{outcome.run.name}: {' '.join(said)}"


def scenario_in_words(scenario: Scenario, network: Network) -> str:
    changes = [_change_in_words(change, network) for change in scenario.changes]
    return "; ".join(changes + ([f"not known until {period_name(scenario.news)}"] if scenario.news else []))


def assumptions(scenario: Scenario, network: Network) -> Iterator[str]:
    yield from (f"{_change_in_words(change, network)}." for change in scenario.changes)
    if scenario.news:
        yield f"No one knows until {period_name(scenario.news)}. Before that, the base plan is followed."
    elif scenario.has_notice:
        yield "It is known from the start, but the base plan's contracts and investments are already made."
    else:
        yield "It is known from the start, so the plan can prepare for it."


def _change_in_words(change: Change, network: Network) -> str:
    periods, currency = network.settings.periods, network.settings.currency
    if "¤" in change.column.unit and network.season.currencies and change.column.key != "rate":
        currency = " or ".join(currencies_of(network, change))
    if isinstance(change.value, str):
        action = f"set to {change.value}"
    elif change.operation == SCALE:
        action = f"× {change.value:g}"
    elif change.operation == SET:
        action = f"set to {_quantity(change, change.value, currency)}"
    else:
        action = f"{'−' if change.value < 0 else '+'} {_quantity(change, abs(change.value), currency)}"
    when = f" {in_periods(change.periods)}" if 0 < len(change.periods) < periods else ""
    return f"{change.target.label}: {change.column.name} {action}{when}"


def _quantity(change: Change, value: float, currency: str) -> str:
    if math.isinf(value):
        return "unlimited"
    if change.column.type is Type.SHARE:
        return f"{value * 100:g}%"
    unit = change.column.unit_in(currency)
    if unit.partition("/")[0] == "kg":
        own = terms().of_column(f"{change.column.name} {unit}")
        value, unit = own.weight(value), unit.replace("kg", own.unit, 1)
    return f"{value:,.10g} {unit if value else ''}".strip()


def differences(facts: Facts, outcome: Outcome) -> Iterator[str]:
    """What a scenario's plan does that the base plan does not."""
    base, solved = facts.base, facts.solved(outcome.run)
    if solved is None:
        return
    yield from _unmet_demand(solved)
    if base is None or base.run.is_idle:
        return
    change = -(outcome.lost_profit or 0.0)
    profit = "Profit" if solved.run.meets_demand else "Best-effort profit"
    against = "the base plan's" if base.run.meets_demand else "the base run's best-effort profit"
    against += " before it was steadied" * (base.run.steadiness_cost >= 0.005)
    size = "the same as" if abs(change) < 0.005 else f"{facts.money(abs(change))} {'above' if change > 0 else 'below'}"
    yield f"{profit} is {size} {against}."
    yield from peak_debt_in_words(solved.run)
    yield " ".join(_plan_changes(base, solved)) or _small_changes(base, solved)


def _plan_changes(base: Solved, solved: Solved) -> Iterator[str]:
    sites = [site.id for site in base.network.of_kind(*ECHELONS)]
    for verb, changed in (("Opens", solved.used - base.used), ("No longer opens", base.used - solved.used)):
        if changed:
            yield f"{verb} {listed(site for site in sites if site in changed)}."
    bought, planned = solved.plan.investments, base.plan.investments
    for verb, changed in (("Buys", bought - planned), ("No longer buys", planned - bought)):
        if changed:
            yield f"{verb} {listed(sorted(changed))}."
    before, after = _volumes(base), _volumes(solved)
    moved = {name: after[name] - before[name] for name in {**before, **after}}
    notable = sorted((name for name in moved if abs(moved[name]) > NOTABLE), key=lambda name: -abs(moved[name]))
    if shifts := [f"{name} {'up' if moved[name] > 0 else 'down'} {kg(abs(moved[name]))}" for name in notable]:
        yield f"Amounts handled: {listed(shifts, 7)}."
    if abs(extra := solved.accounts.landfilled - base.accounts.landfilled) > NOTABLE:
        yield f"{kg(abs(extra))} {'more' if extra > 0 else 'less'} is landfilled."


def _volumes(solved: Solved) -> defaultdict[str, float]:
    """The kg through each port, and through each site before the retailers, over all periods."""
    volumes: defaultdict[str, float] = defaultdict(float)
    for (site, _), amount in solved.accounts.throughput.items():
        if solved.network.sites[site].kind in ACTIVITY:
            volumes[site] += amount
    for flow in solved.accounts.loads:
        if flow.lane.via:
            volumes[f"port {flow.lane.via}"] += flow.kg
    return volumes


def _small_changes(base: Solved, solved: Solved) -> str:
    before, after = base.plan.flows, solved.plan.flows
    lots = ", from other lots" if solved.network.has_lots else ""
    if any(abs(before.get(key, 0.0) - after.get(key, 0.0)) > NOTABLE for key in {*before, *after}):
        return f"The same sites handle the same totals, on other lanes{lots} or in other periods."
    return "The shipments are those of the base plan."
