"""The whole page: summary, map, calendar and scenarios."""

import json
from base64 import b64encode
from collections.abc import Iterator, Sequence
from hashlib import sha256
from itertools import groupby
from pathlib import Path

from citrus_excel.chain.plans.results import Results
from citrus_excel.chain.text.words import counted, percent
from citrus_excel.report.front import week_words
from citrus_excel.report.html.budget import budget_tables
from citrus_excel.report.html.calendar import calendar
from citrus_excel.report.html.charts import chart, chart_data
from citrus_excel.report.html.flow_map import flow_map
from citrus_excel.report.html.markup import Markup, listing, of_run, table, tag
from citrus_excel.report.html.summary import base_summary, scenario_summary
from citrus_excel.report.kit.facts import Facts
from citrus_excel.report.plan import sentences
from citrus_excel.report.plan.mid_season import profit_label
from citrus_excel.report.plan.revisions import NAME as CHANGES
from citrus_excel.report.plan.revisions import instruction, is_running

_ASSETS = Path(__file__).with_name("assets")
_OF_THE_BASE = ("Budget", CHANGES)


def html_report(results: Results, findings: Sequence[str]) -> str:
    with results.terms.applied():
        facts = Facts(results)
        map_parts, map_data = flow_map(facts)
        sections = {
            "Summary": [
                of_run(0, *base_summary(facts, findings)),
                *(of_run(at, *scenario_summary(facts, each, at)) for at, each in enumerate(results.outcomes, 1)),
            ],
            "Budget": [*budget_tables(facts)],
            CHANGES: [*_changes(results)],
            "Map": map_parts,
            "Calendar": [*_calendars(facts)],
            "Scenarios": [*_scenarios(facts)] if results.outcomes else [],
        }
        data = {"charts": chart_data(facts), "map": map_data}
    shown = {name: parts for name, parts in sections.items() if parts}
    runs = {name: "0" * (name in _OF_THE_BASE) for name in shown}
    links = (tag("a", name, href=f"#{_anchor(name)}", data_run=runs[name]) for name in shown)
    library = f"/*\n{_asset('chart.LICENSE.txt')}*/\n{_asset('chart.min.js')}"
    scripts = [Markup(each) for each in (library, *map(_asset, ("charts.js", "map.js", "printing.js", "choices.js")))]
    hashes = " ".join(f"'sha256-{b64encode(sha256(each.encode()).digest()).decode()}'" for each in scripts)
    policy = f"default-src 'none'; script-src {hashes}; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'"
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=policy),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", f"Plan: {results.study.name}"),
        tag("style", Markup(_asset("page.css"))),
    )
    body = tag(
        "body",
        tag("header", tag("h1", "Plan: ", tag("bdi", results.study.name)), tag("p", facts.stamp)),
        tag("nav", _chooser(facts), tag("div", *links)),
        tag("noscript", "Open this file in a web browser to see its charts and map."),
        *(
            tag("section", _heading(name, results), *parts, id=_anchor(name), data_run=runs[name])
            for name, parts in shown.items()
        ),
        # With "<" escaped, no name can close the script element.
        tag(
            "script",
            Markup(json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")),
            type="application/json",
            id="data",
        ),
        *(tag("script", each) for each in scripts),
    )
    return f"<!doctype html>\n{tag('html', head, body, lang='en')}\n"


def _heading(name: str, results: Results) -> Markup:
    """It names the chosen run, which a printed page would otherwise not show."""
    follows_choice = results.outcomes and name != "Scenarios"
    return tag("h2", name, *[": ", tag("bdi", results.base.name, class_="chosen")] * bool(follows_choice))


def _anchor(name: str) -> str:
    return name.lower().replace(" ", "-")


def _changes(results: Results) -> Iterator[Markup]:
    network = results.base.network
    for period, found in groupby(results.revisions or (), lambda each: each.period) if is_running(network) else ():
        items = [tag("li", instruction(network, each)) for each in found]
        title = f"{week_words.period_label(network.timeline, period)}: {counted(len(items), 'change')}"
        yield tag("details", tag("summary", title), tag("ul", *items), open="open" * (period == network.start))


def _asset(name: str) -> str:
    return (_ASSETS / name).read_text(encoding="utf-8")


def _chooser(facts: Facts) -> Markup:
    """A browser must not put back an earlier choice by itself, since the page would not hear of it."""
    names = (solved.labelled(run.name) if (solved := facts.solved(run)) else run.name for run in facts.results.runs)
    choice = tag("select", *(tag("option", name) for name in names), id="scenario", autocomplete="off")
    return tag("label", "Scenario ", choice, hidden="hidden" * (not facts.results.outcomes))


def _calendars(facts: Facts) -> Iterator[Markup]:
    for index, run in enumerate(facts.results.runs if facts.plans else ()):
        solved = facts.solved(run)
        yield of_run(index, *(calendar(solved) if solved else [tag("p", "There is no plan.", class_="warning")]))


def _scenarios(facts: Facts) -> Iterator[Markup]:
    outcomes = facts.results.outcomes
    compared = [(facts.results.base, None, None), *((each.run, each.lost_profit, each.resilience) for each in outcomes)]
    rows = [
        (
            run.name,
            "–" if lost is None else "+" * (lost < 0) + facts.money(-lost),
            facts.money(run.accounts.profit) if run.accounts else "no plan",
            "–" if ratio is None else percent(ratio),
            "–" if run.fill_rate is None else percent(run.fill_rate),
            run.standing + (", best effort" if run.plan and not run.meets_demand else ""),
        )
        for run, lost, ratio in compared
    ]
    headers = ["Scenario", "Change in profit", profit_label(facts), "Resilience", "Fill rate", "Status"]
    yield table("Each scenario against the base", headers, rows)
    yield tag(
        "p",
        "Resilience is a scenario's profit as a share of the base's, and 0 where must-meet demand is not met.",
        class_="note",
    )
    if any(each.lost_profit is not None for each in outcomes):
        yield chart("changes", "Change in profit: a loss is red, and a gain is green")
    yield listing("Findings", sentences.scenario_findings(facts))
