"""What each move of a sensitivity analysis does, and the findings in words."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from citrus_excel.analyses.sensitivity.answer import Sensitivity, is_lost_in_rounding
from citrus_excel.chain.plans.plan import Run, Status
from citrus_excel.chain.text.words import NOTABLE, exact_percent, kg, listed, money
from citrus_excel.report.plan.site_changes import site_changes


@dataclass(frozen=True)
class FactorMove:
    """A factor moved one way, beside the base run. `size` is such as "−10%"."""

    factor: str
    size: str
    run: Run
    base: Run

    @property
    def name(self) -> str:
        return f"{self.factor} {self.size}"

    @property
    def change(self) -> float | None:
        return None if self.run.profit is None or self.base.profit is None else self.run.profit - self.base.profit

    @property
    def best_effort_change(self) -> float | None:
        """Where one of the two plans falls short."""
        if self.change is not None or self.run.accounts is None or self.base.accounts is None:
            return None
        return self.run.accounts.profit - self.base.accounts.profit

    @property
    def change_range(self) -> tuple[float, float] | None:
        """The least and the most that the true change can be, given the two gaps. An end may be infinite."""
        return None if self.change is None else (self.change - _slack(self.base), self.change + _slack(self.run))

    @property
    def is_proven(self) -> bool:
        return _slack(self.base) + _slack(self.run) < NOTABLE

    @property
    def is_within_gaps(self) -> bool:
        """Whether the gaps together are wider than the change."""
        gaps = _slack(self.base) + _slack(self.run)
        return self.change is not None and not self.is_proven and gaps > abs(self.change)

    @cached_property
    def is_lost_in_rounding(self) -> bool:
        return is_lost_in_rounding(self.base.network, self.run.network)

    @property
    def falls_short(self) -> bool:
        return self.run.status is Status.INFEASIBLE

    @property
    def shortfall(self) -> str:
        return "no plan" if self.run.shortfall_kg is None else f"{kg(self.run.shortfall_kg)} short"

    @property
    def site_changes(self) -> str:
        if self.run.plan is None or self.base.plan is None:
            return ""
        return site_changes(self.base.network, self.base.plan.open, self.run.plan.open)


def _slack(run: Run) -> float:
    """How much more than its plan the best plan could earn."""
    return math.inf if run.profit is None or run.bound is None else max(run.bound - run.profit, 0.0)


def moves_by_factor(sensitivity: Sensitivity, base: Run) -> list[tuple[FactorMove, FactorMove]]:
    down, up = sizes(sensitivity)
    return [
        (FactorMove(s.factor, down, s.down, base), FactorMove(s.factor, up, s.up, base)) for s in sensitivity.swings
    ]


def sizes(sensitivity: Sensitivity) -> tuple[str, str]:
    return f"−{exact_percent(sensitivity.step)}", f"+{exact_percent(sensitivity.step)}"


def findings(sensitivity: Sensitivity, base: Run) -> Iterator[str]:
    pairs = moves_by_factor(sensitivity, base)
    moves = [move for pair in pairs for move in pair]
    if not moves:
        yield "There is no harvest, demand, price, freight, energy cost, yield or capacity to move."
        return
    if base.meets_demand:
        yield from _largest_effect(pairs, base.network.settings.currency)
        if broken := [f"{move.name} ({move.shortfall})" for move in moves if move.falls_short]:
            yield f"Supply breaks with {listed(broken)}."
    else:
        cures = listed(move.name for move in moves if move.run.meets_demand)
        outcome = f"Demand is met with {cures}." if cures else "No move was found to meet it."
        yield f"The base run has no plan that meets demand, so there is no profit to compare with. {outcome}"
    if rounded := [move.name for move in moves if move.is_lost_in_rounding]:
        yield (
            f"{listed(rounded)} {'are' if rounded[1:] else 'is'} lost in rounding to whole periods, so the effect is "
            "not known. Try a larger step."
        )
    yield from _open_sites([move for move in moves if move.change is not None])
    if unclear := [move.name for move in moves if move.is_within_gaps]:
        yield f"The searches' gaps are wider than the change for {listed(unclear, 4)}. Do not rank these."
    if unknown := [move.name for move in moves if move.run.status is Status.UNKNOWN]:
        yield f"The search found no plan in time for {listed(unknown, 4)}."


def _largest_effect(pairs: list[tuple[FactorMove, FactorMove]], currency: str) -> Iterator[str]:
    def width(pair: tuple[FactorMove, FactorMove]) -> float:
        changes = [0.0, *(move.change or 0.0 for move in pair)]
        return max(changes) - min(changes)

    def effect(move: FactorMove) -> str:
        if move.change is None:
            return f"{move.size} {'breaks supply' if move.falls_short else 'has no answer'}"
        if move.is_lost_in_rounding:
            return f"{move.size} is lost in rounding"
        if abs(move.change) < NOTABLE:
            return f"{move.size} changes nothing"
        return f"{move.size} {'adds' if move.change > 0 else 'costs'} {money(abs(move.change), currency)}"

    down, up = widest = max(pairs, key=width)
    if width(widest) >= NOTABLE:
        yield f"Profit depends most on {down.factor[0].lower()}{down.factor[1:]}: {effect(down)}, and {effect(up)}."
    elif any(move.change is not None for pair in pairs for move in pair):
        yield "No move that meets demand changes the profit."


def _open_sites(moves: list[FactorMove]) -> Iterator[str]:
    if changing := [move for move in moves if move.site_changes]:
        doubt = "" if all(move.is_proven for move in changing) else " Some of this may be only the searches' gaps."
        yield f"The open sites change with {listed((move.name for move in changing), 5)}.{doubt}"
    elif moves:
        yield "The same sites stay open under every move that meets demand."
