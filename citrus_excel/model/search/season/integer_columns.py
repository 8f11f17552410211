"""A season's whole-number columns, by what they decide."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from citrus_excel.chain.fruit.commodities import product_between
from citrus_excel.chain.supply.kinds import PLANTS
from citrus_excel.model.formulation.scope import owed_lanes
from citrus_excel.model.formulation.variables import Model
from citrus_excel.model.solvers.matrix import Flags, Indices


class Stage(IntEnum):
    """In the order of what is at stake, which is the order of deciding."""

    COMMITMENTS = 0
    RUNS = 1  # The periods in which a plant works, or another site that costs something to start.
    GATES = 2
    TRIPS = 3


@dataclass(frozen=True)
class IntegerColumns:
    """Each array has an entry for each whole-number column, in their order.

    Those with one `owner` open one site, or bring it one product, in one future. `contract` is the entry of the site's
    commitment, or −1. A trip `is_owed` on one of the `owed_lanes`.
    With `has_full_loads`, some trips must be filled exactly.
    """

    stage: Indices
    owner: Indices
    period: Indices
    contract: Indices
    is_owed: Flags
    has_full_loads: bool = False

    @classmethod
    def of(cls, models: Sequence[Model]) -> "IntegerColumns":
        found: dict[int, tuple[Stage, Hashable, int]] = {}
        for future, model in enumerate(models):
            used = model.commitments.used
            for each in (*used.values(), *model.commitments.bought.values(), *model.accepted.values()):
                found[each.column] = Stage.COMMITMENTS, each.column, -1
            for (name, _), gate in model.gates.items():
                site = model.network.sites[name]
                stage = Stage.RUNS if site.kind in PLANTS or any(site.start_up_cost) else Stage.GATES
                found.setdefault(gate.column, (stage, (future, name), used[name].column if name in used else -1))
            for (lane, _, load, _), trips in model.trips.items():
                ends = model.network.lanes[lane]
                cargo = product_between(model.network.sites[ends.source].kind, model.network.sites[ends.target].kind)
                found[trips.column] = Stage.TRIPS, (future, ends.target, load or cargo), -1
        program = models[0].program
        entry = {column: position for position, column in enumerate(program.whole)}
        owners: dict[Hashable, int] = {}
        rows = [
            (stage, owners.setdefault(owner, len(owners)), program.period[column], entry.get(contract, -1))
            for column in program.whole
            for stage, owner, contract in [found.get(column, (Stage.GATES, column, -1))]
        ]
        stages, owners_of, periods, contracts = np.array(rows, np.int32).reshape(-1, 4).T
        has_full_loads = any(lane.has_full_loads for lane in models[0].network.listed_lanes)
        is_owed = np.zeros(len(rows), np.bool_)
        for model, lanes in ((each, owed_lanes(each.network)) for each in models):
            is_owed |= np.isin(program.whole, [trips.column for key, trips in model.trips.items() if key[0] in lanes])
        return cls(stages, owners_of, periods, contracts, is_owed, has_full_loads)

    def take(self, kept: Flags) -> "IntegerColumns":
        """Some of the entries."""
        entry = np.append(np.where(kept, np.cumsum(kept) - 1, -1), -1).astype(np.int32)
        stage, owner, period, is_owed = self.stage[kept], self.owner[kept], self.period[kept], self.is_owed[kept]
        return IntegerColumns(stage, owner, period, entry[self.contract[kept]], is_owed, self.has_full_loads)
