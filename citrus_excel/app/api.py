"""The calls that every front end makes."""

import time
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from citrus_excel.analyses.running import run
from citrus_excel.app.jobs import last_plans
from citrus_excel.chain.inputs.study import Study
from citrus_excel.chain.plans.results import Results
from citrus_excel.chain.progress import Progress
from citrus_excel.workbook.cells.entries_book import EntriesBook
from citrus_excel.workbook.inputs.reader import read_book, read_file

if TYPE_CHECKING:
    import pandas as pd
    import pulp


class TabledResults(Results):
    def tables(self) -> dict[str, "pd.DataFrame"]:
        """The result tables by the names of their sheets, with the headers and units of those sheets."""
        from citrus_excel.app.frames import result_tables

        return result_tables(self)


def load(path: "str | PathLike[str] | Mapping[str, pd.DataFrame]") -> Study:
    """Reads a workbook, or tables such as `Study.tables` gives.

    Raises `InputError` with every problem found; warnings alone are in `Study.warnings`.
    """
    if not isinstance(path, Mapping):
        return read_file(Path(path))
    from citrus_excel.app.frames import entries_in

    return read_book(EntriesBook(entries_in(path)), "Tables", warn_of_missing_sheets=False)


def to_pulp(study: Study) -> "pulp.LpProblem":
    """The base model, which maximises profit. Its variables have names such as `pick_Nubaria_Navel_t3`."""
    from citrus_excel.model.exporting import as_pulp, named_model

    return as_pulp(named_model(study.network))


def solve(
    study: Study,
    *,
    base_only: bool = False,
    solver: str | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
    start: Results | str | PathLike[str] | None = None,
) -> TabledResults:
    """Finds the best plan for the base and for each scenario.

    `solver`, `gap` (a fraction) and `time_limit` (seconds a run) replace the workbook's settings.
    A large chain's search goes on from `start`: earlier results, or the file that they were saved to.
    """
    began = time.monotonic()
    if isinstance(start, Results):
        earlier = {each.name: saved for each in start.runs if (saved := start.saved(each))}
    else:
        earlier = last_plans(study, *(Path(path) for path in (start, study.path) if path))
    chosen = {"base_only": base_only, "solver": solver, "gap": gap, "time_limit": time_limit}
    return TabledResults(**vars(run("solve", study, progress or Progress(), earlier, began, **chosen)))


def save(results: Results, path: str | PathLike[str]) -> Path:
    """Writes the result sheets and the inputs as read to a new workbook, and returns its path.

    An earlier results file is replaced, unless it is open, read-only or edited, or has a plan that `results` lack.
    Then the path returned is a new one beside it. Any other file at `path` raises `InputError`.
    """
    from citrus_excel.analyses.presenting import build_report
    from citrus_excel.app.saving import report_bytes, write_results

    study = results.study
    return write_results(Path(path), report_bytes(build_report(results), study.entries, study.language), results)
