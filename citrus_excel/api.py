"""The calls that every front end makes."""

import math
from dataclasses import replace
from os import PathLike
from pathlib import Path

from citrus_excel.analysis.resilience import solve_scenarios
from citrus_excel.progress import Progress
from citrus_excel.results import Results
from citrus_excel.schema import SOLVERS
from citrus_excel.study import Study
from citrus_excel.workbook.reader import read_file


def load(path: str | PathLike[str]) -> Study:
    """Reads a workbook. Raises `InputError` with every problem found; warnings alone are in `Study.warnings`."""
    return read_file(Path(path))


def solve(
    study: Study,
    *,
    base_only: bool = False,
    solver: str | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Results:
    """Finds the best plan for the base and for each scenario.

    `solver`, `gap` (a fraction) and `time_limit` (seconds a run) replace the workbook's settings.
    """
    study = with_search_settings(study, solver, gap, time_limit)
    base, outcomes = solve_scenarios(study.network, () if base_only else study.scenarios, progress or Progress())
    return Results(study, base, outcomes)


def save(results: Results, path: str | PathLike[str]) -> Path:
    """Writes the result sheets and the inputs as read to a new workbook, and returns its path.

    An earlier results file is replaced, unless it is open, read-only or edited: then the path returned is a new one
    beside it. Any other file at `path` raises `InputError`.
    """
    from citrus_excel.report.build import build_report
    from citrus_excel.report.xlsx import report_bytes
    from citrus_excel.saving import write_results

    return write_results(Path(path), report_bytes(build_report(results), results.study.entries), results.study.path)


def with_search_settings(study: Study, solver: str | None, gap: float | None, time_limit: float | None) -> Study:
    old = study.network.settings
    new = replace(
        old,
        solver=old.solver if solver is None else solver,
        gap=old.gap if gap is None else gap,
        time_limit=old.time_limit if time_limit is None else time_limit,
    )
    if new.solver not in SOLVERS:
        raise ValueError(f"solver must be one of {', '.join(SOLVERS)}")
    if not (0 <= new.gap <= 1 and 0 <= new.time_limit <= math.inf):
        raise ValueError("gap must be from 0 to 1, and time_limit must not be negative")
    return replace(study, network=replace(study.network, settings=new))
