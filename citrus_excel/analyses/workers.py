"""Runs side by side, on this computer's cores or on a Dask cluster."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeVar

from citrus_excel.chain.plans.saved import SavedPlan
from citrus_excel.chain.progress import Progress
from citrus_excel.chain.supply.network import Network
from citrus_excel.chain.text.problems import InputError
from citrus_excel.chain.text.terms import Terms, terms
from citrus_excel.model.run_options import CORES
from citrus_excel.model.solvers.common import POLL_SECONDS

Task = TypeVar("Task")
Result = TypeVar("Result")
# Keeps the runs that are under way at once within a few gigabytes.
LANE_PERIODS_AT_ONCE = 1_000_000
CONNECT_SECONDS = 10


@dataclass(frozen=True)
class Workers:
    """Local workers are threads: the solvers release Python's lock, and threads also work in the executable.

    `earlier` holds a previous solve's decisions by the run's name, and `spent` the seconds waited before any run.
    """

    executor: Executor
    progress: Progress
    is_local: bool = True
    earlier: Mapping[str, SavedPlan] = field(default_factory=dict)
    spent: float = 0.0

    def cores_for_each(self, tasks: int) -> int:
        return max(CORES // max(tasks, 1), 1) if self.is_local else 1

    def map(
        self, work: Callable[[Task, Progress], Result], tasks: Sequence[Task], what: str
    ) -> Iterator[Result | Exception]:
        """Each task's result in order, or what it raised, so that one failure does not lose the rest."""
        futures = [
            self.executor.submit(_attempt, work, task, terms(), self._progress_of(f"{what} {number} of {len(tasks)}"))
            for number, task in enumerate(tasks, 1)
        ]
        for number in range(1, len(tasks) + 1):
            if not self.is_local:
                self.progress.say(f"{what} {number} of {len(tasks)}")
            yield self._result(futures.pop(0))

    def _progress_of(self, subject: str) -> Progress | None:
        return self.progress.about(subject) if self.is_local else None

    def _result(self, future: "Future[Result | Exception]") -> Result | Exception:
        while not wait([future], POLL_SECONDS).done:
            # A local run sees the request itself and hands over its best plan. One on a cluster cannot.
            if self.progress.stop.is_set() and not self.is_local:
                future.cancel()
                return InterruptedError("it was stopped")
        try:
            return future.result()
        except Exception as error:
            return error


def _attempt(
    work: Callable[[Task, Progress], Result], task: Task, in_terms: Terms, progress: Progress | None
) -> Result | Exception:
    try:
        with in_terms.applied():  # Another thread or computer starts without them.
            return work(task, progress or Progress())
    except Exception as error:
        return error


@contextmanager
def workers_for(network: Network, progress: Progress, scheduler: str | None = None) -> Iterator[Workers]:
    if scheduler is not None:
        with _cluster(scheduler) as executor:
            yield Workers(executor, progress, is_local=False)
        return
    size = max(len(network.lanes) * network.settings.periods, 1)
    with ThreadPoolExecutor(min(CORES, max(LANE_PERIODS_AT_ONCE // size, 1))) as executor:
        try:
            yield Workers(executor, progress)
        except BaseException:
            progress.stop.set()  # Or leaving would wait for every run still queued.
            raise


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('A scheduler needs Dask. Install it with: pip install "citrus-excel[dask]"') from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f'No Dask scheduler answers at "{address}". Check the address, or leave it out.') from error
    with client:
        yield client.get_executor(pure=False)
