"""A matrix, with what the search needs to know of its shape."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from citrus_excel.chain.supply.kinds import DISTRIBUTORS, RETAILERS
from citrus_excel.model.formulation.variables import Model
from citrus_excel.model.solvers.matrix import Flags, Indices, Matrix


@dataclass(frozen=True)
class SearchProblem:
    """`period` gives each column's period, counted from the first one decided, and is negative if it has none.

    `downstream` marks the decisions from the distributors' gates onward.
    """

    matrix: Matrix
    period: Indices
    downstream: Flags
    models: Sequence[Model]

    @classmethod
    def of(cls, models: Sequence[Model], objective: Mapping[int, float]) -> "SearchProblem":
        """The models share one program."""
        program = models[0].program
        downstream = np.zeros(len(program.period), np.bool_)
        for model in models:
            downstream[_downstream_columns(model)] = True
        period = np.array(program.period, np.int32) - models[0].periods.start
        return cls(program.matrix(objective), period, downstream, models)

    @property
    def is_season(self) -> bool:
        return any(each.network.is_season for each in self.models)

    @cached_property
    def periods(self) -> int:
        return int(self.period.max(initial=-1)) + 1

    @cached_property
    def period_of_dispatch(self) -> Indices:
        """As `period`, but what a retailer does counts in the period in which its fruit was sent."""
        period = self.period.copy()
        for model in self.models:
            delays = _shortest_delays(model)
            for name, column in _columns_by_site(model):
                if name in delays:
                    period[column] = max(self.period[column] - delays[name], 0)
        return period

    def within(self, periods: range) -> Flags:
        return (self.period >= max(periods.start, 0)) & (self.period < periods.stop)

    @cached_property
    def row_span(self) -> tuple[Indices, Indices]:
        """The first and the last period of each row's columns."""
        rows = self.matrix.rows
        first, last = np.full(len(rows), self.periods, np.int32), np.zeros(len(rows), np.int32)
        np.minimum.at(first, rows.row, self.period[rows.column])
        np.maximum.at(last, rows.row, self.period[rows.column])
        return first, last

    @cached_property
    def spanning(self) -> Flags:
        """The rows that tie distant periods together, such as a limit on the whole horizon's shortfall."""
        first, last = self.row_span
        return (last - first > 1) | (first < 0)

    @cached_property
    def carried_over(self) -> Flags:
        """The columns that also stand in the next period's rows: closing stocks."""
        rows, carried = self.matrix.rows, np.zeros(len(self.period), np.bool_)
        is_earlier = (self.period[rows.column] < self.row_span[1][rows.row]) & ~self.spanning[rows.row]
        carried[rows.column[is_earlier]] = True
        return carried


def _downstream_columns(model: Model) -> list[int]:
    sites = model.network.sites
    columns = [
        gate.column for (site, _), gate in model.gates.items() if sites[site].kind in (*DISTRIBUTORS, *RETAILERS)
    ]
    lanes = model.network.lanes
    columns += (
        trips.column
        for (lane, _, _, _), trips in model.trips.items()
        if sites[lanes[lane].source].kind in DISTRIBUTORS and sites[lanes[lane].target].kind in RETAILERS
    )
    for period in model.periods:
        routes, first = model.routes[period], model.flows[period].start
        for distributor in model.network.of_kind(*DISTRIBUTORS):
            columns += (first + position for position in routes.leaving(distributor))
    return columns


def _shortest_delays(model: Model) -> dict[str, int]:
    """Of the lanes to each retailer."""
    ways = (way for period in model.periods for way in model.lots.ways[period].all if way.target.kind in RETAILERS)
    return {way.target.id: way.delay for way in sorted(ways, key=lambda way: -way.delay)}


def _columns_by_site(model: Model) -> Iterator[tuple[str, int]]:
    for (name, _), held in model.stocks.items():
        yield from ((name, each.column) for each in held.values())
    for amounts in (model.sales, model.dumped, model.substitutions, model.gates):
        yield from ((key[0], column) for key, each in amounts.items() for column in each.terms)
    yield from ((model.network.season.orders[key[0]].site, each.column) for key, each in model.fills.items())
    yield from ((route.source.id, flow) for period in model.periods for route, flow in model.loads(period))
