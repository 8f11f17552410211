"""The real command beside HiGHS and SCIP on the exported model, each with the whole machine for the same time.

Usage: python benchmarks/peers.py CASE... [--seconds N] [--seeds N] [--peers N]

A case is a kind of seeded season, such as exporter, or a workbook. A workbook's first seed is the file itself, and the
others move each crop and price by up to a tenth. Variants follow a colon: exporter:costly, or packer.xlsx:farms.
"""

import argparse
import json
import math
import multiprocessing
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import reduce
from pathlib import Path
from typing import NamedTuple

from cases import entries_of

from citrus_excel.workbook.template.book import workbook_bytes

# isort: split
from entries import read_entries
from large_seasons import VARIANTS

SHORT_LIMIT = 3
GRACE_SECONDS = 20  # For a peer to notice its limit.


class Result(NamedTuple):
    """`first` is the seconds until a plan that earns money."""

    first: float = math.inf
    profit: float = -math.inf
    bound: float = math.inf

    @property
    def gap(self):
        return (self.bound - self.profit) / self.profit if self.profit > 0 else math.inf


def seeded(case, seed):
    kind, *variants = case.split(":")
    if not kind.endswith(".xlsx"):
        return entries_of(":".join([kind, str(seed), *variants]))
    entries, chance = entries_of(kind), random.Random(seed)
    for sheet, column in (("Crops", "Crop"), ("Orders", "Price")) if seed > 1 else ():
        for row in (row for row in entries[sheet] if row.get(column)):
            row[column] *= chance.uniform(0.9, 1.1)
    return reduce(lambda changed, name: VARIANTS[name](changed), variants, entries)


def command(*arguments):
    """The seconds that it takes, and its peak memory in MB."""
    started = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "citrus_excel", *map(str, arguments)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    _, _, usage = os.wait4(process.pid, 0)
    return time.perf_counter() - started, usage.ru_maxrss / 1024


def ours(book, seconds):
    """Each run has its own results file, so that none starts from another's plan."""
    out, found = book.with_name(f"{seconds}.xlsx"), book.with_name(f"{seconds}.json")
    flags = ["--base-only", "--solver", "highs", "--gap", "0", "--time-limit", seconds, "--out", out, "--json", found]
    taken, megabytes = command("solve", book, *flags)
    base = json.loads(found.read_text())["runs"][0]
    profit = base["profit"] or -math.inf
    return Result(taken if profit > 0 else math.inf, profit, base["bound"] or math.inf), taken, megabytes


def on_highs(path, seconds, is_parallel):
    import highspy

    solver, started, found = highspy.Highs(), time.perf_counter(), []
    options = {"threads": os.cpu_count(), "parallel": "on"} if is_parallel else {"threads": 1}
    for name, value in {"output_flag": False, "time_limit": float(seconds), "mip_rel_gap": 0.0, **options}.items():
        solver.setOptionValue(name, value)
    solver.cbMipImprovingSolution.subscribe(
        lambda event: event.data_out.objective_function_value > 0 and found.append(time.perf_counter() - started)
    )
    solver.readModel(path)
    solver.run()
    info = solver.getInfo()
    return Result(found[0], info.objective_function_value, info.mip_dual_bound) if found else Result()


def on_scip(path, seconds):
    import pyscipopt

    solver, started, found = pyscipopt.Model(), time.perf_counter(), []

    def note(model, _):
        if model.getSolObjVal(model.getBestSol()) > 0:
            found.append(time.perf_counter() - started)

    solver.hideOutput()
    solver.readProblem(path)
    solver.setParam("limits/time", seconds)
    solver.attachEventHandlerCallback(note, [pyscipopt.SCIP_EVENTTYPE.BESTSOLFOUND])
    solver.optimize()
    return Result(found[0], solver.getPrimalbound(), solver.getDualbound()) if found else Result()


def apart(work, path, seconds, *more):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        try:
            return pool.apply_async(work, (path, seconds, *more)).get(seconds + GRACE_SECONDS)
        except multiprocessing.TimeoutError:
            return Result()


def peers(book, seconds):
    """HiGHS' plain search and SCIP's use one core each, so they run side by side."""
    path = str(book.with_suffix(".mps"))
    command("export", book, "--out", path)
    with ThreadPoolExecutor(2) as pool:
        plain, scip = pool.submit(apart, on_highs, path, seconds, False), pool.submit(apart, on_scip, path, seconds)
    return {"HiGHS": plain.result(), "SCIP": scip.result(), "parallel HiGHS": apart(on_highs, path, seconds, True)}


def measure(case, seed, seconds, has_peers):
    with tempfile.TemporaryDirectory() as folder:
        book = Path(folder, "book.xlsx")
        book.write_bytes(workbook_bytes(read_entries(seeded(case, seed)).entries))
        (short, _, _), (full, taken, megabytes) = ours(book, SHORT_LIMIT), ours(book, seconds)
        rivals = peers(book, seconds) if has_peers else {}
    print(f"{Path(case).name} {seed}: {short=} {full=} {taken=:.1f} {rivals}", file=sys.stderr, flush=True)
    figures = {"seconds to results at a limit of 3 s": short.first, "gap (%)": 100 * full.gap}
    figures |= {"seconds past the limit": taken - seconds, "MB": megabytes}
    if rivals:
        gap = min(each.gap for each in rivals.values())
        figures |= {"peer's first plan (s)": min(each.first for each in rivals.values()), "peer's gap (%)": 100 * gap}
        figures["our gap over the peer's"] = full.gap / gap if gap else math.inf
    return figures


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", nargs="+")
    parser.add_argument("--seconds", type=int, default=60)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--peers", type=int, default=5, help="on how many of the seeds the peers are run")
    arguments = parser.parse_args()
    for case in arguments.cases:
        seeds = range(1, arguments.seeds + 1)
        runs = [measure(case, seed, arguments.seconds, seed <= arguments.peers) for seed in seeds]
        for name in runs[0]:
            figures = [each[name] for each in runs if name in each]
            print(f"{Path(case).name}, {name}: median {statistics.median(figures):.3g}, worst {max(figures):.3g}")


if __name__ == "__main__":
    main()
