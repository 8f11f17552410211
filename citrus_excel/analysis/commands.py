"""Each analysis as every front end runs it: a study in, results out."""

import math
from collections.abc import Callable
from dataclasses import replace

from citrus_excel.analysis.outages import Severity
from citrus_excel.analysis.resilience import solve_base, solve_scenarios
from citrus_excel.analysis.stress import stress_test
from citrus_excel.analysis.workers import Workers, workers_for
from citrus_excel.options import Options
from citrus_excel.problems import InputError
from citrus_excel.progress import Progress
from citrus_excel.results import Results
from citrus_excel.schema import SOLVERS
from citrus_excel.study import Study


def run(command: str, study: Study, options: Options, progress: Progress) -> Results:
    study = _with_search_settings(study, options)
    with progress.stopping_on_ctrl_c(), workers_for(study.network, progress, options.scheduler) as workers:
        return COMMANDS[command](study, options, workers)


def _solve(study: Study, options: Options, workers: Workers) -> Results:
    base = solve_base(study.network, workers.progress)
    return Results(study, *solve_scenarios(base, () if options.base_only else study.scenarios, workers))


def _stress(study: Study, options: Options, workers: Workers) -> Results:
    periods = study.network.settings.periods
    first, last = options.span or (1, periods)
    if last > periods:
        raise InputError(f"The outages cannot last to period {last}: this workbook has {periods}.")
    severity = Severity(range(first - 1, last), options.loss, options.pairs)
    base, stress = stress_test(solve_base(study.network, workers.progress), severity, workers)
    base, outcomes = solve_scenarios(base, () if options.base_only else study.scenarios, workers)
    return Results(study, base, outcomes, stress=stress.beside(base))


COMMANDS: dict[str, Callable[[Study, Options, Workers], Results]] = {"solve": _solve, "stress": _stress}


def _with_search_settings(study: Study, options: Options) -> Study:
    old = study.network.settings
    new = replace(
        old,
        solver=old.solver if options.solver is None else options.solver,
        gap=old.gap if options.gap is None else options.gap,
        time_limit=old.time_limit if options.time_limit is None else options.time_limit,
    )
    if new.solver not in SOLVERS:
        raise ValueError(f"solver must be one of {', '.join(SOLVERS)}")
    if not (0 <= new.gap <= 1 and 0 <= new.time_limit <= math.inf):
        raise ValueError("gap must be from 0 to 1, and time_limit must not be negative")
    return replace(study, network=replace(study.network, settings=new))
