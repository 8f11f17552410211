"""What every solver is given, and what it gives back."""

import atexit
import math
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from threading import Event, Thread
from typing import TypeVar

from citrus_excel.chain.plans.plan import relative_gap
from citrus_excel.chain.progress import Progress, Stopped, giving_up_when
from citrus_excel.model.solvers.matrix import Floats

Result = TypeVar("Result")
POLL_SECONDS = 0.1
_left_running: list[Thread] = []


def clock() -> float:
    """In seconds. Tests put a clock of their own here."""
    return time.monotonic()


@dataclass(frozen=True)
class TimeBudget:
    """When to stop: at the gap, at the deadline on the `clock`, or when the user says so.

    A problem too large to solve whole may also stop at the wider gap `enough`, and its gap is a share of `yardstick`
    where that is more than its profit. Once a search `has_plan`, it stops `reserve` seconds sooner, which are for what
    is then done with that plan.
    """

    gap: float = 0.0
    deadline: float = math.inf
    progress: Progress = field(default_factory=Progress)
    workers: int = 1
    enough: float = 0.0
    reserve: float = 0.0
    has_plan: Event = field(default_factory=Event)
    is_silent: bool = False
    yardstick: float = 0.0

    @property
    def seconds_left(self) -> float:
        if self.progress.stop.is_set():
            return 0.0
        return max(self.deadline - self.reserve * self.has_plan.is_set() - clock(), 0.0)

    def share(self, part: float) -> "TimeBudget":
        """For a first step that must leave time for the next."""
        return replace(self, deadline=clock() + part * self.seconds_left, reserve=0.0)

    def sparing(self, seconds: float) -> "TimeBudget":
        """For a search that must leave so long for what follows it, but only if it has found a plan."""
        return replace(self, reserve=self.reserve + seconds, has_plan=Event())

    def or_give_up(self) -> AbstractContextManager[None]:
        """Building a model in this block raises `Stopped` once no time is left."""
        return giving_up_when(lambda: not self.seconds_left)

    def silent(self) -> "TimeBudget":
        """For a search whose objective is not the run's profit."""
        return replace(self, progress=self.progress.silent(), is_silent=True)

    def report(self, profit: float, bound: float) -> None:
        if self.is_silent:
            return
        self.has_plan.set()
        gap = relative_gap(profit, bound) if math.isfinite(bound) else None
        headroom = "" if gap is None else f", gap {gap:.2%} (worth {max(bound - profit, 0):,.0f})"
        if self.progress.found:
            self.progress.found(profit)
        self.progress.say(("searching" if self.progress.found else f"profit {profit:,.0f}") + headroom)


@dataclass(frozen=True)
class Solution:
    """The best values found, if any, and an objective that no values can beat.

    A solved linear program also has `reduced_gains` and `duals`: what one more unit of each column, and of each
    row's limit, would add. Another solve can start from its `basis`.
    """

    values: Floats | None = None
    bound: float = math.inf
    reduced_gains: Floats | None = None
    duals: Floats | None = None
    basis: object = None

    @property
    def infeasible(self) -> bool:
        return self.bound == -math.inf


INFEASIBLE = Solution(bound=-math.inf)


def run_interruptibly(
    work: Callable[[], Result], interrupt: Callable[[], object], budget: TimeBudget, patience: float = math.inf
) -> Result:
    """Runs a solver's blocking call in a thread, so that Ctrl-C, Cancel and the deadline can reach it.

    If it outlasts `patience` interruptions, it is left to end by itself and `Stopped` is raised.
    """
    outcome: Future[Result] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    thread = Thread(target=run, daemon=True)
    thread.start()
    while not wait([outcome], POLL_SECONDS).done:
        if not budget.seconds_left:
            if patience <= 0:
                _left_running.append(thread)
                raise Stopped
            interrupt()
            patience -= 1
    return outcome.result()


def is_a_solver_left_running() -> bool:
    return any(thread.is_alive() for thread in _left_running)


@atexit.register
def _wait_for_solvers() -> None:
    """Python crashes if it shuts down around a solver that is still at work."""
    for thread in _left_running:
        thread.join()
