"""Where a plan is tightest: which period, and which customer."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from citrus_excel.chain.text.language import say, say_count
from citrus_excel.chain.text.terms import terms
from citrus_excel.chain.text.words import kg, listed, numbered, percent, period_count
from citrus_excel.report.front.strips import Section, Strip
from citrus_excel.report.front.week_words import period_label
from citrus_excel.report.kit.facts import Solved
from citrus_excel.report.plan.sentences import refusals

_FULL, _MOST_NAMED = 1 - 1e-6, 6


def tightest_period(strips: Sequence[Strip]) -> Iterator[str]:
    """The period in which most plants, stores and ports are full. Ties go to the highest utilisation."""
    shares: dict[int, list[tuple[float, str]]] = defaultdict(list)
    for strip in (each for each in strips if each.section in (Section.PLANTS, Section.STOCK, Section.SAILINGS)):
        for period, share in enumerate(strip.shares):
            if share:
                shares[period].append((share, _limit_of(strip)))
    if not shares:
        return
    full = {t: list(dict.fromkeys(name for share, name in each if share >= _FULL)) for t, each in shares.items()}
    loads = {t: sorted((round(share, 6) for share, _ in each), reverse=True) for t, each in shares.items()}
    period = max(sorted(shares), key=lambda t: (len(full[t]), loads[t]))
    timeline = terms().timeline
    if names := full[period]:
        others = [t for t in sorted(full) if t != period and len(full[t]) == len(names)]
        state = say_count("{names} is full.", "{names} are full.", len(names), names=listed(names, 4))
        if len(others) > _MOST_NAMED:
            state += " " + say("As many are full in {count} in all.", count=period_count(len(others) + 1))
        elif others:
            state += " " + say("As many are full in {periods}.", periods=numbered(timeline, others))
    else:
        share, name = max(shares[period])
        state = say(
            "{name} is at {share} of its capacity, and no plant, store or port is ever full.",
            name=name,
            share=percent(share),
        )
    yield say("Tightest is {period}: {state}", period=period_label(timeline, period), state=state)


def _limit_of(strip: Strip) -> str:
    if strip.section is Section.STOCK:
        return say("the store of {site}", site=strip.owner)
    return say("port {name}", name=strip.owner) if strip.section is Section.SAILINGS else strip.owner


def shortest_customer(solved: Solved) -> str:
    wanted: dict[str, float] = defaultdict(float)
    unmet: dict[str, float] = defaultdict(float)
    for fill in solved.run.fills:
        wanted[fill.site] += fill.wanted
    for fill in solved.short:
        unmet[fill.site] += fill.unmet
    short = sorted((site for site in unmet if unmet[site]), key=lambda site: -unmet[site])
    if not short:
        return " ".join([say("No customer is short."), *refusals(solved)])
    site, *others = short
    parts = {"site": site, "weight": kg(unmet[site]), "share": percent(unmet[site] / wanted[site])}
    if solved.network.start:
        sentences = [say("{site} is short by {weight}, or {share} of its remaining demand.", **parts)]
    else:
        sentences = [say("{site} is short by {weight}, or {share} of its demand.", **parts)]
    if also := listed((f"{each} ({kg(unmet[each])})" for each in others), 4):
        sentences.append(say("Also short: {customers}.", customers=also))
    return " ".join([*sentences, *refusals(solved)])
