"""A drawn season, solved as a scenario is."""

from dataclasses import dataclass

from citrus_excel.analyses.simulation.answer import Draw
from citrus_excel.chain.inputs.uncertainty import Uncertainty, as_drawn
from citrus_excel.chain.plans.plan import Run
from citrus_excel.chain.plans.state import Past
from citrus_excel.chain.progress import Progress
from citrus_excel.chain.supply.network import Network
from citrus_excel.model.run_options import RunOptions
from citrus_excel.model.solving import solve_network

# Each driver's draw, in standard deviations.
Scores = tuple[float, ...]


@dataclass(frozen=True)
class Seasons:
    base: Run
    rows: tuple[Uncertainty, ...]

    @property
    def past(self) -> Past:
        """Nothing is carried out yet, but the contracts and investments stand."""
        assert self.base.plan
        return Past(self.base.plan, self.base.network.start)

    def network(self, scores: Scores) -> Network:
        return as_drawn(self.base.network, self.rows, scores)

    def solve(self, scores: Scores, progress: Progress) -> Draw:
        yardstick = abs(self.base.accounts.profit) if self.base.accounts else 0.0
        run_options = RunOptions(start=self.base.plan, past=self.past, workers=1, advise=False, yardstick=yardstick)
        run = solve_network(self.network(scores), "", progress, run_options)
        if run.accounts is None:
            return Draw(scores)
        return Draw(scores, run.accounts.profit, run.accounts.peak_debt, run.shortfall_kg or 0.0)
