"""What more credit would earn."""

import math
from contextlib import suppress
from dataclasses import replace

from citrus_excel.chain.plans.plan import Run
from citrus_excel.chain.plans.results import MoreCredit
from citrus_excel.chain.plans.state import State
from citrus_excel.chain.progress import Stopped
from citrus_excel.chain.text.words import NOTABLE
from citrus_excel.model.formulation.lots import Detail
from citrus_excel.model.formulation.scope import ModelScope
from citrus_excel.model.pairing import PairedSolution, solve_alike
from citrus_excel.model.search.outline import lots_unless_many
from citrus_excel.model.solvers.common import TimeBudget

STEP = 0.1


def more_credit(base: Run, budget: TimeBudget) -> MoreCredit | None:
    """A tenth more. If that earns nothing, as when a whole contract must be funded, all that a plan can use."""
    network, limit = base.network, base.network.settings.credit_limit
    if math.isinf(limit) or base.plan is None:
        return None
    with suppress(Stopped), budget.or_give_up():
        # Ages would cost both sides about the same, and a large season has no time for them.
        detail = (
            Detail.MERGED if lots_unless_many(network, State.of(network), ModelScope.whole(network)) else Detail.AGELESS
        )
        for tried in (*[_rounded_up(limit * (1 + STEP))] * (limit > 0), math.inf):
            raised = replace(network, settings=replace(network.settings, credit_limit=tried))
            before, after = solve_alike((network, base.plan), (raised, base.plan), budget, detail=detail)
            if (gain := after.profit - before.profit) >= NOTABLE + 1e-6 * abs(before.profit):
                new = tried if math.isfinite(tried) else _rounded_up(_peak_debt(after))
                return MoreCredit(new, gain, after.is_whole)
    return None


def _peak_debt(side: PairedSolution) -> float:
    return max(-side.amount(balance) for balance in side.model.balances)


def _rounded_up(amount: float) -> float:
    """To three digits."""
    digit = 10.0 ** (math.floor(math.log10(max(amount, 100))) - 2)
    return math.ceil(amount / digit - 1e-6) * digit
