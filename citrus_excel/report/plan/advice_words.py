"""Why demand goes unmet and what would meet it, in words."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from citrus_excel.chain.fruit.commodities import Product
from citrus_excel.chain.inputs.scenarios import Scope
from citrus_excel.chain.plans.advice import Limit, Remedy
from citrus_excel.chain.plans.plan import Run
from citrus_excel.chain.supply.kinds import OPTIONAL
from citrus_excel.chain.text.language import say, say_count, word
from citrus_excel.chain.text.words import figure, in_periods, kg_of, listed
from citrus_excel.report.plan.cash_words import debt_at_the_end
from citrus_excel.report.plan.stranded_loads import stranded_loads

MOST_REASONS = 4


def explain(run: Run) -> Iterator[str]:
    """Everything that a user should be told about a run beyond its figures."""
    yield from map(word, run.notes)
    yield from _shortfalls(run)
    yield from stranded_loads(run)
    yield from debt_at_the_end(run)
    if (advice := run.advice) is None:
        return
    # Not capitalised: each reason begins with a name or a word that has to keep its case.
    for reason in advice.reasons[:MOST_REASONS]:
        yield say("Some demand is out of reach: {reason}.", reason=reason)
    if more := len(advice.reasons[MOST_REASONS:]):
        yield say_count(
            "More demand is out of reach, for {count:,} other reason.",
            "More demand is out of reach, for {count:,} other reasons.",
            more,
        )
    yield from filter(None, (_rule_in_the_way(each) for each in advice.remedies if each.is_needed))
    lacks_only_credit = run.credit_needed is not None and not run.shortfalls
    if advice.causes and not lacks_only_credit:
        yield say("Supply is held back by {limits}.", limits=listed(map(_limit_in_words, advice.causes)))
    if advice.remedies:
        yield _tried(run, advice.remedies, lacks_only_credit)
    if others := listed(map(remedy_in_words, advice.without_backups), most=8):
        yield say("So does this, with no backup: {changes}.", changes=others)
    if ends := listed(
        say("{goods} to {site}", goods=word(str(product)), site=site) for site, product in advice.cut_off
    ):
        yield say(
            "No chain of lanes brings {ends}, whatever the capacities. Add the missing sites, lanes or Places.",
            ends=ends,
        )
    if advice.stranded:
        yield say("Waste has no lane to a landfill from {sites}. Add one on Lanes.", sites=listed(advice.stranded))


def _tried(run: Run, remedies: Sequence[Remedy], lacks_only_credit: bool) -> str:
    count, asks_less = len(remedies), any(each.asks_less for each in remedies)
    demand = say("all demand that must then be met") if asks_less else say("all demand")
    if lacks_only_credit:
        goal = say_count("funds the plan", "fund the plan", count)
    elif run.plan:
        goal = say_count("meets {demand}", "meet {demand}", count, demand=demand)
    else:
        goal = say_count("allows a plan and meets {demand}", "allow a plan and meet {demand}", count, demand=demand)
    return say_count(
        "This change was tried, and {goal}: {changes}.",
        "These changes were tried together, and {goal}: {changes}.",
        count,
        goal=goal,
        changes=listed(map(remedy_in_words, remedies), most=8),
    )


def remedy_in_words(remedy: Remedy) -> str:
    present, new = (word(each) if isinstance(each, str) else figure(each) for each in remedy.as_typed)
    unit = "" if remedy.unit.is_typed or isinstance(remedy.new, str) else remedy.unit.name
    return say(
        "{verb} {what} from {present} to {new} {unit}",
        verb=verb_of(remedy),
        what=_named(remedy.limit),
        present=present,
        new=new,
        unit="/".join(map(word, unit.split("/"))),
    ).rstrip()


def verb_of(remedy: Remedy) -> str:
    if isinstance(remedy.new, str):
        return say("change")
    return say("raise") if remedy.new > float(remedy.present) else say("lower")


def _rule_in_the_way(remedy: Remedy) -> str | None:
    key, name = remedy.limit.column.key, remedy.limit.target.label
    if key == "status" and remedy.present == OPTIONAL:
        return say(
            "The base plan does not pay the Season cost of {name}, and no contract is signed after the news.", name=name
        )
    if key == "minimum":
        return say("{name} is needed or has to be open, but cannot reach its Minimum.", name=name)
    return say("More {name} are needed than Limits allows.", name=word(name)) if key == "at_most" else None


def _shortfalls(run: Run) -> Iterator[str]:
    by_product: dict[Product, list[tuple[str, int, float]]] = defaultdict(list)
    for (site, product, period), amount in run.shortfalls.items():
        by_product[product].append((site, period, amount))
    for product, misses in by_product.items():
        sites, periods, amounts = zip(*misses, strict=True)
        where = listed(dict.fromkeys(sites))
        yield say(
            "{goods} demand is unmet, at {sites} {in_periods}.",
            goods=kg_of(sum(amounts), product),
            sites=where,
            in_periods=in_periods(periods),
        )


def _limit_in_words(limit: Limit) -> str:
    return _named(limit) if limit.column.key == "crop" else f"{_named(limit)} {in_periods(limit.periods)}"


def _named(limit: Limit) -> str:
    if limit.column.key == "at_most":
        return say("the limit on {sites}", sites=limit.target.shown) + _cell(limit)
    owner = "" if limit.target.scope is Scope.SETTINGS else say(" of {owner}", owner=limit.target.shown)
    return f"{word(limit.column.name)}{owner}{_cell(limit)}"


def _cell(limit: Limit) -> str:
    if limit.place.sheet and not limit.place.cell:
        return say(" (add it on {sheet})", sheet=limit.place)
    return f" ({limit.place})" if limit.place.sheet else ""
