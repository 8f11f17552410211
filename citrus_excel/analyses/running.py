"""Each analysis as every front end runs it: a study in, results out."""

import math
import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from citrus_excel.analyses.catalogue import ANALYSES
from citrus_excel.analyses.options import COMMON
from citrus_excel.analyses.valuing import valued
from citrus_excel.analyses.workers import workers_for
from citrus_excel.chain.inputs.study import Study
from citrus_excel.chain.plans.plan import BASE
from citrus_excel.chain.plans.results import Results
from citrus_excel.chain.plans.revision import revisions
from citrus_excel.chain.plans.saved import SavedPlan
from citrus_excel.chain.progress import Progress
from citrus_excel.chain.schema import SOLVERS
from citrus_excel.chain.text.language import speaking
from citrus_excel.model.accounts.bookings import booking_warnings
from citrus_excel.model.accounts.lateness import late_sale_warnings
from citrus_excel.model.accounts.margins import margins
from citrus_excel.model.accounts.season_so_far import with_season_figures
from citrus_excel.model.run_options import RunOptions
from citrus_excel.model.solving import budget_for
from citrus_excel.model.staying import settled


def run(
    command: str,
    study: Study,
    progress: Progress,
    earlier: Mapping[str, SavedPlan] | None = None,
    began: float | None = None,
    **chosen: Any,
) -> Results:
    """`chosen` are options by their keys. The rest take their defaults.

    Runs start from the `earlier` decisions under their names. The base run's Time limit counts from when the user
    `began` to wait, on the `time.monotonic` clock, and also covers its margins, capacity values and actions.
    """
    began = time.monotonic() if began is None else began
    analysis = ANALYSES[command]
    options = {option.key: option.default for option in (*COMMON, *analysis.options)} | chosen
    study = _with_settings(study, {key: options.pop(key) for key in ("solver", "gap", "time_limit")})
    scenarios = () if options.pop("base_only") else study.scenarios
    with (
        study.network.terms.applied(),
        progress.stopping_on_ctrl_c(),
        workers_for(study.network, progress, options.pop("scheduler")) as workers,
    ):
        analyse = analysis.module("run").analyse
        workers = replace(workers, earlier=earlier or {}, spent=time.monotonic() - began)
        results: Results = analyse(study, scenarios, workers, **options)
        budget = budget_for(study.network, progress, RunOptions(spent=workers.spent + results.base.seconds))
        results = replace(results, base=settled(results.base, workers.earlier.get(BASE), budget.share(0.6)))
        with speaking(study.language):
            late = (*booking_warnings(results.base), *late_sale_warnings(results.runs))
        if late:
            results = replace(results, study=replace(results.study, warnings=(*late, *results.study.warnings)))
        results = replace(results, command=command, margins=margins(results.base))
        progress.say("Valuing the capacities")
        last = workers.earlier.get(BASE)
        results = with_season_figures(valued(results, budget.share(0.9)), last.record if last else None)
        new = results.saved(results.base) if last and results.base.found_a_plan else None
        return replace(results, revisions=revisions(results.base.network, last, new))


def _with_settings(study: Study, chosen: dict[str, Any]) -> Study:
    new = replace(study.network.settings, **{key: value for key, value in chosen.items() if value is not None})
    if chosen["gap"] is not None or chosen["time_limit"] is not None:
        new = replace(new, enough=0.0)
    if new.solver not in SOLVERS:
        raise ValueError(f"solver must be one of {', '.join(SOLVERS)}")
    if not (0 <= new.gap <= 1 and 0 <= new.time_limit <= math.inf):
        raise ValueError("gap must be from 0 to 1, and time_limit must not be negative")
    return replace(study, network=replace(study.network, settings=new))
