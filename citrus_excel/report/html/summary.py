"""What the page says of each run: its figures, and for a scenario what it assumes, what it costs and who loses."""

from collections import Counter
from collections.abc import Iterator, Sequence

from citrus_excel.chain.inputs.study import Study
from citrus_excel.chain.plans.results import Outcome
from citrus_excel.chain.text.language import is_right_to_left, say, speaking
from citrus_excel.chain.text.words import NOTABLE, kg
from citrus_excel.report.front.actions import top_actions
from citrus_excel.report.front.headlines import Headline, headlines, share_headline
from citrus_excel.report.front.pinches import shortest_customer, tightest_period
from citrus_excel.report.front.strips import Section, strips_of
from citrus_excel.report.html.charts import chart
from citrus_excel.report.html.markup import Markup, listing, tag, without_cells
from citrus_excel.report.kit.facts import Facts, Solved
from citrus_excel.report.plan import sentences
from citrus_excel.report.plan.advice_words import explain
from citrus_excel.report.plan.budget_words import pack_out_advice, season_in_brief
from citrus_excel.report.plan.late_loads import late_loads_in_words
from citrus_excel.report.plan.mid_season import from_now_on
from citrus_excel.report.plan.revisions import changes_heading, changes_in_brief, firm_in_words

_MOST_CHANGES, _MOST_LOSERS = 12, 8
# Two searches differ by about this share of a site's fruit even when nothing has changed.
_LEAST_LOSS = 0.02


def base_summary(facts: Facts, findings: Sequence[str]) -> Iterator[Markup]:
    results, base = facts.results, facts.base
    if base:
        ratios = [each.resilience for each in results.outcomes if each.resilience is not None]
        yield _figures(
            [*headlines(facts, base), *([share_headline("Lowest resilience", min(ratios))] if ratios else [])]
        )
    yield from (tag("p", without_cells(paragraph)) for paragraph in season_in_brief(results))
    network = results.base.network
    changes = [*firm_in_words(network, results.revisions), *changes_in_brief(results, _MOST_CHANGES)]
    yield listing(changes_heading(network), changes)
    yield listing("What needs a look", [*late_loads_in_words(network), *pack_out_advice(results)], style="warning")
    status = " ".join([sentences.status_in_words(facts, results.base), *results.notes])
    yield tag("p", status, class_="note" if results.base.meets_demand else "warning")
    yield _warnings(results.study)
    yield listing("Most worth acting on", (action.sentence for action in top_actions(facts)), "ol")
    yield from _plan(base, 0) if base else ()
    yield listing(
        "Findings", [*explain(results.base), *(sentences.plan_findings(facts, base) if base else ()), *findings]
    )


def scenario_summary(facts: Facts, outcome: Outcome, index: int) -> Iterator[Markup]:
    run, solved = outcome.run, facts.solved(outcome.run)
    if solved:
        ratio = [] if outcome.resilience is None else [share_headline("Resilience", outcome.resilience)]
        yield _figures([*headlines(facts, solved), *ratio])
    yield listing("What is assumed", sentences.assumptions(outcome.scenario, facts.results.base.network))
    cost = sentences.cost_in_words(facts, outcome)
    costs = [f"{run.name}{':' * (outcome.lost_profit is None)} {cost}."]
    if outcome.lost_profit is not None and (steadying := facts.results.base.steadiness_cost) >= NOTABLE:
        costs.append(f"That is measured before the base plan gave up {facts.money(steadying)} for steadier work.")
    yield listing("What it costs", costs)
    if solved and facts.base:
        yield listing("Who loses", [*_losers(facts.base, solved)] or ["No customer gets less, and no farm picks less."])
    yield tag("p", sentences.status_in_words(facts, run), class_="note" if run.meets_demand else "warning")
    yield from _plan(solved, index) if solved else ()
    yield listing("Findings", [*explain(run), *sentences.differences(facts, outcome)])


def _figures(figures: Sequence[Headline]) -> Markup:
    return tag("dl", *(tag("div", tag("dt", each.label), tag("dd", each.words)) for each in figures))


def _plan(solved: Solved, index: int) -> Iterator[Markup]:
    yield listing("Where it is tight", [*tightest_period(strips_of(solved)), shortest_customer(solved)])
    charts = (
        chart(f"shape{index}", solved.labelled("The season's shape: fruit picked")),
        chart(f"money{index}", solved.labelled(from_now_on(solved.network, "Where the money goes"))),
    )
    yield tag("div", *charts, class_="pair")


def _losers(base: Solved, solved: Solved) -> Iterator[str]:
    for section, verb, who in ((Section.DELIVERIES, "gets", "customers"), (Section.PICKING, "picks", "farms")):
        before, after = (_totals(each, section) for each in (base, solved))
        lost = [
            site for site, less in (before - after).most_common() if less > max(_LEAST_LOSS * before[site], NOTABLE)
        ]
        yield from (f"{site} {verb} {kg(after[site])}, instead of {kg(before[site])}." for site in lost[:_MOST_LOSERS])
        if rest := lost[_MOST_LOSERS:]:
            yield f"Other {who} lose {kg(sum(before[site] - after[site] for site in rest))} together."


def _totals(solved: Solved, section: Section) -> Counter[str]:
    totals: Counter[str] = Counter()
    for strip in (each for each in strips_of(solved) if each.section is section):
        totals.update({strip.owner: sum(strip.kg)})
    return totals


def _warnings(study: Study) -> Markup:
    with speaking(study.language):
        found = listing(say("Warnings about the inputs"), map(str, study.warnings), style="warning")
        return tag("div", found, lang=study.language, dir="rtl") if found and is_right_to_left() else found
