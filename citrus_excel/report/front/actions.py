"""What is most worth typing, in words. Each was tried when the plan was solved."""

from typing import NamedTuple

from citrus_excel.chain.plans.results import Improvement
from citrus_excel.chain.text.language import say, word
from citrus_excel.chain.text.problems import CellRef
from citrus_excel.chain.text.words import listed
from citrus_excel.report.kit import overview
from citrus_excel.report.kit.facts import Facts
from citrus_excel.report.kit.layout import ANCHOR_ROW
from citrus_excel.report.plan.advice_words import remedy_in_words


class Action(NamedTuple):
    """`place` holds the evidence."""

    sentence: str
    place: CellRef


def top_actions(facts: Facts) -> list[Action]:
    advice = facts.results.base.advice
    with facts.results.terms.applied():
        if advice and advice.remedies:
            changes = listed(map(remedy_in_words, advice.remedies), 3)
            if facts.results.base.credit_needed is None:
                sentence = say("To meet the demand that must be met, {changes}.", changes=changes)
            else:
                sentence = say("To fund the plan, {changes}.", changes=changes)
            return [Action(sentence, _row("Advice", 0, ANCHOR_ROW))]
        return [_action(facts, each) for each in facts.results.improvements]


def _row(sheet: str, index: int, header: int) -> CellRef:
    return CellRef(sheet, f"A{header + 2 + index}")


def _action(facts: Facts, improvement: Improvement) -> Action:
    results, change, gain = facts.results, remedy_in_words(improvement.change), facts.money(improvement.gain)
    held = "" if improvement.is_exact else say(" with the same sites open")
    tried = say(
        "{change}. This was tried, and adds {gain} of profit{held}",
        change=change[0].upper() + change[1:],
        gain=gain,
        held=held,
    )
    if margin := improvement.margin:
        sentence = say(
            "{tried}: {goods} sells there for {loss} a kg less than it costs to serve.",
            tried=tried,
            goods=margin.variety or word(str(margin.product)),
            loss=facts.rate(-margin.margin / margin.kg),
        )
        return Action(sentence, _row("Margins", results.margins.index(margin), overview.TALL))
    index = [value.place for value in results.capacity_values].index(improvement.change.limit.place)
    sentence = say("{tried}, before the cost of providing it.", tried=tried)
    return Action(sentence, _row("Capacity values", index, overview.SHORT))
