"""Solving and analysing typed entries."""

from entries import edited, read_entries

import citrus_excel
from citrus_excel.app import jobs
from citrus_excel.chain.inputs.scenarios import apply
from citrus_excel.chain.plans.state import Past
from citrus_excel.chain.progress import Progress
from citrus_excel.model.run_options import RunOptions
from citrus_excel.model.solving import solve_network


def solved(entries):
    return solve_network(read_entries(entries).network, "Base")


def kg(run, source, target, period=1, product=None):
    return sum(
        amount
        for (index, carried, t), amount in run.plan.flows.items()
        if (run.network.lanes[index].source, run.network.lanes[index].target, t + 1) == (source, target, period)
        and product in (None, carried)
    )


def results_of(entries, *scenarios):
    return citrus_excel.solve(read_entries(edited(entries, {"Scenarios": list(scenarios)} if scenarios else None)))


def analysed(command, entries, **options):
    return jobs.analyse(command, read_entries(entries), Progress(), **options)


def following_on(last, entries, command="solve"):
    """The results of a run whose last plan is that of the `last` results."""
    return analysed(command, entries, earlier={"Base": last.saved(last.base)})


def exactly(network, past=None):
    return solve_network(network, "Run", run_options=RunOptions(past=past, workers=1, advise=False))


def with_networks(entries, base, rows):
    for each in read_entries(edited(entries, {"Scenarios": rows})).scenarios:
        yield each, apply(base.network, each.changes), Past(base.plan, each.news) if each.has_notice else None
