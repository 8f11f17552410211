"""How to go about a run."""

import math
import os
from dataclasses import dataclass

from citrus_excel.chain.inputs.origins import Inputs
from citrus_excel.chain.plans.plan import Plan
from citrus_excel.chain.plans.saved import SavedPlan
from citrus_excel.chain.plans.state import Past

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class RunOptions:
    """The open sites of `start` are tried first, and `bound` is a profit that is known to be out of reach.

    A network too large to solve whole may stop at the gap `enough`, as a share of its own profit or of a larger
    `yardstick`. With a `past`, only the later periods are decided.
    `inputs` are those that the network came from, so that advice can name the cell to type in.
    An `earlier` solve's decisions take the place of `start`, except in a problem so small that it is quickly solved
    anew. `spent` seconds of the Time limit are already gone, and a run that `will_be_valued` leaves time for that.
    One that `may_idle` gets the plan of doing nothing, if time runs out before any other is found.
    """

    start: Plan | None = None
    bound: float = math.inf
    enough: float = 0.0
    past: Past | None = None
    workers: int = CORES
    advise: bool = True
    inputs: Inputs | None = None
    earlier: SavedPlan | None = None
    spent: float = 0.0
    will_be_valued: bool = False
    may_idle: bool = False
    yardstick: float = 0.0
