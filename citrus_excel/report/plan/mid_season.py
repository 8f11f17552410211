"""A plan for the rest of a season. Re-plan marks its workbook with a note, which also keeps the profit so far."""

import re

from citrus_excel.chain import schema
from citrus_excel.chain.plans.figures import profit_of
from citrus_excel.chain.plans.plan import Run
from citrus_excel.chain.schema import Entries
from citrus_excel.chain.supply.network import Network
from citrus_excel.chain.text.language import say
from citrus_excel.report.kit.facts import Facts

_OPENING = "Re-plan: the season's planned profit so far is "
_NOTE = re.compile(re.escape(_OPENING) + r"(-?\d+\.\d\d)\.")


def with_profit_so_far(entries: Entries, profit: float) -> Entries:
    """The note goes on the first site, in place of any earlier one."""
    sheets = {sheet.name: [dict(row) for row in entries.get(sheet.name, [])] for sheet in schema.GROUPS}
    rows = [row for rows in sheets.values() for row in rows]
    for row in (each for each in rows if _NOTE.search(str(each.get("Notes")))):
        row["Notes"] = _NOTE.sub("", str(row["Notes"])).strip() or None
    rows[0]["Notes"] = f"{rows[0].get('Notes') or ''} {_OPENING}{profit:z.2f}.".strip()
    return entries | sheets


def profit_before(entries: Entries) -> float | None:
    """Of the periods before this workbook's first. None unless Re-plan wrote it."""
    notes = (str(row.get("Notes")) for sheet in schema.GROUPS for row in entries.get(sheet.name, []))
    return next((float(found[1]) for note in notes if (found := _NOTE.search(note))), None)


def profit_label(facts: Facts) -> str:
    is_whole = profit_before(facts.results.study.entries) is None and not facts.results.base.network.start
    return say("Profit") if is_whole else say("Profit from now on")


def from_now_on(network: Network, label: str) -> str:
    return say("{label} from now on", label=label) if network.start else label


def season_headlines(facts: Facts) -> dict[str, float]:
    """In mid-season, if the whole season is known."""
    figures = facts.results.figures
    if figures is None or not figures.start or figures.forecast is None:
        return {}
    against = {say("Against budget"): round(sum(figures.causes.values()), 2) + 0.0} if figures.causes else {}
    return {say("Season forecast"): profit_of(figures.forecast), **against}


def rest_of_season_in_words(facts: Facts, run: Run) -> list[str]:
    if (before := profit_before(facts.results.study.entries)) is None or run.accounts is None:
        return []
    return [
        say(
            "Profit is for the rest of the season. With the {before} planned so far, the whole season makes {whole}.",
            before=facts.money(before),
            whole=facts.money(before + run.accounts.profit),
        )
    ]
