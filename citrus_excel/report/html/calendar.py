"""A plan with its periods across."""

from collections.abc import Iterator

from citrus_excel.chain.text.terms import terms
from citrus_excel.chain.text.words import NOTABLE, kg, weight
from citrus_excel.report.front import week_words as words
from citrus_excel.report.front.past import strips_with_past
from citrus_excel.report.front.strips import Section, Strip
from citrus_excel.report.html.markup import Markup, table, tag
from citrus_excel.report.kit.facts import Solved

MOST_ROWS = 60
_FULL = 0.995
_KEYS = {
    Section.PLANTS: "Load. Darker is nearer to capacity, and orange is full.",
    Section.STOCK: "Closing stock. Orange is full.",
    Section.SAILINGS: "Counted when it leaves. Orange is a full port.",
    Section.DELIVERIES: "Red is short of what was wanted, by the amount under it.",
}


def period_label(period: int) -> list[str]:
    """The period's number, followed by its date if it has one."""
    first = terms().timeline.date_of(period)
    return [str(period + 1), *([f"{first.day} {first:%b}"] if first else [])]


def calendar(solved: Solved) -> Iterator[Markup]:
    strips, start = strips_with_past(solved), solved.network.start
    if start:
        yield tag("p", words.PAST_NOTE, class_="note")
    periods = ["\n".join(period_label(period)) for period in solved.network.periods]
    for section in Section:
        if not (found := [each for each in strips if each.section is section]):
            continue
        note = _KEYS.get(section, "Darker is nearer to the row's peak.")
        if len(found) > MOST_ROWS:
            note += f" These are {MOST_ROWS} of {len(found):,} rows: any that are short, then the largest."
            found = sorted(found, key=lambda each: (-sum(_short(each)), -sum(each.kg)))[:MOST_ROWS]
        overall = words.PEAK if section is Section.STOCK else words.total(start)
        title, headers = f"{section} ({terms().unit})", [words.period_word(terms().timeline), overall, *periods]
        rows = table(
            f"{title}: {solved.labelled(solved.run.name)}", headers, (_row(each, start) for each in found), "calendar"
        )
        yield tag("div", tag("h3", title, class_="on-screen"), tag("p", note, class_="note"), rows, class_="part")


def _short(strip: Strip) -> list[float]:
    wanted = strip.limits if strip.section is Section.DELIVERIES and strip.limits else strip.kg
    return [limit - sent if limit - sent > NOTABLE else 0.0 for sent, limit in zip(strip.kg, wanted, strict=True)]


def _row(strip: Strip, start: int) -> Iterator[str]:
    peak = max(strip.kg[start:])
    yield tag("span", tag("bdi", strip.owner), " · ", tag("bdi", strip.what))
    yield weight(peak if strip.section is Section.STOCK else sum(strip.kg[start:]))
    for period, (sent, share, short) in enumerate(zip(strip.kg, strip.shares, _short(strip), strict=True)):
        if period < start:
            yield tag("td", weight(sent) if sent > NOTABLE else "", class_="past")
        elif short:
            yield tag("td", f"{weight(sent)}\n−{weight(short)}", class_="short")
        elif sent <= NOTABLE:
            yield ""
        elif share is None or not strip.limits or strip.section is Section.DELIVERIES:
            yield tag("td", weight(sent), class_=f"shade{round(3 * sent / peak)}")
        else:
            shade = "full" if share >= _FULL else f"shade{round(3 * share)}"
            yield tag("td", weight(sent), class_=shade, title=f"{share:.0%} of {kg(strip.limits[period])}")
