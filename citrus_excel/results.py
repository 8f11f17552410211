"""Everything that one command found out, for the report and the JSON output."""

from dataclasses import dataclass, field
from datetime import datetime

from citrus_excel.plan import Run, Status
from citrus_excel.scenarios import Scenario
from citrus_excel.study import Study


@dataclass(frozen=True)
class Outcome:
    """A scenario's run beside the base run."""

    scenario: Scenario
    run: Run
    base: Run

    def _share_of_base(self, profit: float | None) -> float | None:
        base = self.base.profit
        return None if profit is None or base is None or base <= 0 else profit / base

    @property
    def resilience(self) -> float | None:
        """Scenario profit ÷ base profit, 0 if demand cannot be met, and None where it is not defined."""
        return self._share_of_base(0.0 if self.run.status is Status.INFEASIBLE else self.run.profit)

    @property
    def best_effort_ratio(self) -> float | None:
        return self._share_of_base(self.run.best_effort_profit)

    @property
    def resilience_range(self) -> tuple[float, float] | None:
        """The least and the most that the true ratio can be, given the gaps of the two runs."""
        if self.resilience is not None and self.run.status is Status.INFEASIBLE:
            return 0.0, 0.0
        profits, bases = (self.run.profit, self.run.bound), (self.base.profit, self.base.bound)
        ratios = [profit / base for profit in profits for base in bases if profit is not None and base]
        return (min(ratios), max(ratios)) if self.resilience is not None and len(ratios) == 4 else None


@dataclass(frozen=True)
class Results:
    study: Study
    base: Run
    outcomes: tuple[Outcome, ...] = ()
    computed: datetime = field(default_factory=datetime.now)

    @property
    def runs(self) -> list[Run]:
        """The base run, then each scenario's."""
        return [self.base, *(outcome.run for outcome in self.outcomes)]
