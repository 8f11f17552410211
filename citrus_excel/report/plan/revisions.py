"""What changed from the last plan, as instructions."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from citrus_excel.chain.plans.results import Results
from citrus_excel.chain.plans.revision import PlanRevision
from citrus_excel.chain.supply.kinds import RETAILERS
from citrus_excel.chain.supply.network import Network
from citrus_excel.chain.supply.season import goods_word
from citrus_excel.chain.text.language import for_word, say, say_count, word
from citrus_excel.chain.text.terms import terms
from citrus_excel.chain.text.words import NOTABLE, bulk, joined, short_period_name
from citrus_excel.report.kit.document import TEXT, Sheet, Style
from citrus_excel.report.kit.facts import Facts
from citrus_excel.report.kit.formats import CHANGE, KG, PERIOD_AND_DATES, Weight
from citrus_excel.report.kit.layout import Page, table_sheets
from citrus_excel.report.plan.details import only_with
from citrus_excel.report.trade.bookings import shipping_dates

NAME = "What changed"
UNCHANGED = for_word("Nothing changes: the picks and loads are those of the last plan.")


def revision_sheets(facts: Facts) -> list[Sheet]:
    network, found = facts.results.base.network, facts.results.revisions
    if not found or not is_running(network):
        return []
    page = Page(NAME, "The picks and loads that differ from the last plan, as instructions.", facts.stamp)
    page.text("The base plan against the one that this solve replaced. Weights are those picked or sent.", Style.NOTE)
    page.text(firm_in_words(network, found), Style.WARNING)
    columns = {
        "Period": PERIOD_AND_DATES,
        **dict.fromkeys(("Instruction", "Site", "To", "Product"), TEXT),
        **dict.fromkeys(("Last plan (kg)", "This plan (kg)"), KG),
        "Change (kg)": Weight(CHANGE),
        **only_with({"Firm period": TEXT}, any(each.is_firm(network) for each in found)),
    }
    rows = [
        (
            *(each.period + 1, instruction(network, each), each.site, each.target, each.goods),
            *(*each.kg, each.more_kg, "yes" if each.is_firm(network) else None),
        )[: len(columns)]
        for each in found
    ]
    with terms().by_weight.applied():
        return table_sheets(page, columns, rows)


def is_running(network: Network) -> bool:
    """Whether people may be working to the last plan. While a chain is being designed, its changes are no news."""
    return bool(network.start or network.settings.firm_periods or network.bookings)


def changes_heading(network: Network) -> str:
    return say("What must change {now}", now=_now(network))


def _now(network: Network) -> str:
    return say("this week") if network.timeline.is_weekly else say("this period")


def changes_in_brief(results: Results, most: int) -> list[str]:
    """The instructions for the period of Plan from, containers first, and a count of the rest."""
    network, found = results.base.network, results.revisions
    if found is None or not is_running(network):
        return []
    if not found:
        return [word(UNCHANGED)]
    now = sorted((each for each in found if each.period == network.start), key=lambda each: not each.more_containers)
    lines = [instruction(network, each) for each in now[:most]]
    lines = lines or [say("Nothing changes {now}.", now=_now(network))]
    rest = [say("{count:,} more {now}", count=len(now) - most, now=_now(network))] if len(now) > most else []
    if later := len(found) - len(now):
        when = say("in later weeks") if network.timeline.is_weekly else say("in later periods")
        rest.append(f"{_changes(later)} {when}")
    if rest:
        lines.append(say('"{sheet}" lists {changes}.', sheet=NAME, changes=joined(rest, "and")))
    return lines


def _changes(count: int) -> str:
    return say_count("{count:,} change", "{count:,} changes", count)


def firm_in_words(network: Network, found: Sequence[PlanRevision] | None) -> list[str]:
    if not (count := sum(each.is_firm(network) for each in found or ())):
        return []
    return [
        say(
            "Firm periods had to give way, with {changes}. The last plan no longer fits the facts, the "
            "limits, the bookings or must-meet demand.",
            changes=_changes(count),
        )
    ]


def instruction(network: Network, change: PlanRevision) -> str:
    """Such as "Cancel 2 of 11 containers of Navel from P1 to Rotterdam on 15 Feb."."""
    (before, after), goods, when = change.kg, goods_word(change.goods), _when(network, change)
    parts = {"goods": goods, "before": bulk(before), "after": bulk(after), "weight": bulk(abs(change.more_kg))}
    parts["difference"] = (
        say("{weight} more {goods}", **parts) if after > before else say("{weight} less {goods}", **parts)
    )
    if change.target is None:
        parts["way"] = say("at {site} {when}", site=change.site, when=when)
        if min(before, after) >= NOTABLE:
            return say("Pick {difference} {way}: {after} instead of {before}.", **parts)
        if after > before:
            return say("Pick {after} of {goods} {way}, where none was planned.", **parts)
        return say("Cancel the pick of {before} of {goods} {way}.", **parts)
    way = say("from {site} to {target} {when}", site=change.site, target=change.target, when=when)
    parts["way"] = way + _carrier(network, change)
    if change.more_containers:
        return _about_containers(network, change, say("of {goods} {way}", **parts))
    if min(before, after) >= NOTABLE:
        return say("Send {difference} {way}: {after} instead of {before}.", **parts)
    if after > before:
        return say("Send {after} of {goods} {way}, where none was planned.", **parts)
    return say("Cancel the {before} of {goods} {way}.", **parts)


def _about_containers(network: Network, change: PlanRevision, load: str) -> str:
    (had, has), target = change.containers, network.sites.get(change.target or "")

    def noun(count: int) -> str:
        if change.via or (target and target.kind in RETAILERS):
            return say_count("container", "containers", count)
        return say_count("full load", "full loads", count)

    parts = {"count": abs(has - had), "had": had, "has": has, "load": load, "noun": noun(max(has - had, 0) or had)}
    if has > had > 0:
        return say("Book {count:,} more {noun} {load}: {has:,} instead of {had:,}.", **parts)
    if has > had:
        return say("Book {count:,} {noun} {load}.", **parts)
    if has:
        return say("Cancel {count:,} of {had:,} {noun} {load}.", **parts)
    return say("Cancel the {had:,} {noun} {load}.", **parts) if had > 1 else say("Cancel the {noun} {load}.", **parts)


def _day(network: Network, change: PlanRevision) -> date | None:
    if change.lane is None:
        return network.timeline.date_of(change.period)
    leaves, _ = shipping_dates(network, network.lanes[change.lane], change.period)
    return leaves if isinstance(leaves, date) else None


def _when(network: Network, change: PlanRevision) -> str:
    """Only a vessel has a day of its own."""
    day, period = _day(network, change), say("in {periods}", periods=short_period_name(network.timeline, change.period))
    if day is None:
        return period
    date_in_words = f"{day.day} {word(day.strftime('%b'))}"
    has_sailing = change.lane is not None and network.sailing(network.lanes[change.lane], change.period)
    return say("on {date}", date=date_in_words) if has_sailing else f"{period} ({date_in_words})"


def _vessel(network: Network, change: PlanRevision) -> str | None:
    sailing = None if change.lane is None else network.sailing(network.lanes[change.lane], change.period)
    return sailing.vessel if sailing else None


def _carrier(network: Network, change: PlanRevision) -> str:
    vessel = _vessel(network, change)
    by = say(", by {vessel}", vessel=vessel) if vessel else ""
    return by + (say(" via {port}", port=change.via) if change.via else "")


def revisions_json(results: Results) -> Iterator[dict[str, Any]]:
    network = results.base.network
    for each in results.revisions or ():
        day = _day(network, each)
        yield {
            "instruction": instruction(network, each),
            "kind": "pick" if each.target is None else "load",
            "period": each.period + 1,
            "date": day and day.isoformat(),
            "site": each.site,
            "to": each.target,
            "via": each.via,
            "vessel": _vessel(network, each),
            "product": each.goods,
            **dict(zip(("last_kg", "kg"), each.kg, strict=True)),
            **dict(zip(("last_containers", "containers"), each.containers, strict=True)),
            "firm": each.is_firm(network),
        }
