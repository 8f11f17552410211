"""How profit moves as each kind of input moves down and up."""

from collections.abc import Sequence

from citrus_excel.analyses.sensitivity.answer import Sensitivity, Swing
from citrus_excel.analyses.sensitivity.factors import factors_of
from citrus_excel.analyses.trials import Trial, solve_base, try_all
from citrus_excel.analyses.workers import Workers
from citrus_excel.chain.inputs.scenarios import Scenario
from citrus_excel.chain.inputs.study import Study
from citrus_excel.chain.plans.plan import Run
from citrus_excel.chain.plans.results import Results
from citrus_excel.model.run_options import RunOptions

# On a large network each move stops at this gap, far below the moves' usual effects.
ENOUGH = 0.005


def analyse(study: Study, scenarios: Sequence[Scenario], workers: Workers, step: float) -> Results:
    base = solve_base(study.network, workers)
    return Results(study, base, answer=sensitivity(base, step, workers))


def sensitivity(base: Run, step: float, workers: Workers) -> Sensitivity:
    moved = {
        name: (scale(base.network, 1 - step), scale(base.network, 1 + step))
        for name, scale in factors_of(base.network).items()
    }
    moved = {name: networks for name, networks in moved.items() if networks[0] != base.network}
    run_options = RunOptions(enough=ENOUGH, workers=workers.cores_for_each(2 * len(moved)))
    trials = [
        Trial(Scenario(f"{name} {sign}{100 * step:g}%", ()), base, run_options, network)
        for name, networks in moved.items()
        for sign, network in zip("−+", networks, strict=True)
    ]
    runs = [run.without_detail() for run in try_all(trials, workers, "Move")]
    swings = map(Swing, moved, runs[::2], runs[1::2])
    return Sensitivity(step, tuple(sorted(swings, key=lambda swing: -_width(swing, base))))


def _width(swing: Swing, base: Run) -> float:
    profits = [run.accounts.profit for run in (swing.down, base, swing.up) if run.accounts]
    return max(profits, default=0) - min(profits, default=0)
