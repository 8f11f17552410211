"""A network to an audited run."""

import math
import time
from dataclasses import replace

import numpy as np

from citrus_excel.model import solvers
from citrus_excel.model.accounts import keep_accounts
from citrus_excel.model.audit import AuditError, audit
from citrus_excel.model.diagnosis import diagnose
from citrus_excel.model.extraction import read_plan
from citrus_excel.model.formulation import formulate
from citrus_excel.model.matrix import Floats, Matrix
from citrus_excel.model.solvers import highs
from citrus_excel.model.solvers.common import Answer, Effort
from citrus_excel.model.strengthening import strengthen
from citrus_excel.model.variables import Model
from citrus_excel.network import Network
from citrus_excel.plan import Run, Status, relative_gap
from citrus_excel.progress import Progress

# Solvers and accounts add up in different orders, so they agree only to about this share.
ROUNDING = 1e-7
NO_PLAN_IN_TIME = "The search stopped before it found a plan. Allow a longer Time limit."
NO_PLAN_AT_ALL = (
    "No plan exists even with demand left unmet: some stock has no room, or some waste has no way to a landfill."
)


def solve_network(network: Network, name: str, progress: Progress | None = None) -> Run:
    """The best plan within the network's own Gap and Time limit, or the best effort where demand cannot be met."""
    started, settings = time.monotonic(), network.settings
    effort = Effort(settings.gap, started + settings.time_limit, progress or Progress())
    effort.progress.say("building the model")
    model = formulate(Model(network))
    strengthen(model)
    solver, answer = _search(model, effort)
    run = Run(name, network, Status.UNKNOWN, solver=solver, notes=(NO_PLAN_IN_TIME,))
    if answer.infeasible:
        run = _best_effort(replace(run, status=Status.INFEASIBLE, advice=diagnose(network, effort)), effort)
    elif answer.values is not None:
        run = with_bound(_audited(run, model, answer.values), answer.bound)
    return replace(run, seconds=time.monotonic() - started)


def with_bound(run: Run, bound: float) -> Run:
    """The run of a plan that meets demand, with the status that the bound proves."""
    assert run.accounts is not None
    profit = run.accounts.profit
    slack = ROUNDING * max(abs(profit), 1.0)
    if bound < profit - 10 * slack:
        raise AuditError(f"the plan earns {profit:,.2f}, above the solver's bound of {bound:,.2f}")
    bound = profit if bound <= profit + slack else bound
    gap = relative_gap(profit, bound)
    status = Status.OPTIMAL if gap is not None and gap <= run.network.settings.gap + ROUNDING else Status.FEASIBLE
    return replace(run, status=status, bound=bound if math.isfinite(bound) else None)


def _best_effort(run: Run, effort: Effort) -> Run:
    """First lose the fewest kg of must-meet demand, then earn the most at that loss."""
    effort.progress.say("demand cannot be met, so looking for the best effort")
    model = formulate(Model(run.network, allow_shortfall=True))
    strengthen(model)
    # Opening a site never stands in the way of supply, so the least loss needs no whole numbers.
    least_loss = highs.maximise(model.program.matrix(-model.shortfall).relaxed(), effort)
    if least_loss.infeasible:
        return replace(run, notes=(NO_PLAN_AT_ALL,))
    if least_loss.values is None:
        return run
    model.require(model.shortfall <= -least_loss.bound * (1 + 1e-10) + 1e-6)
    _, answer = _search(model, effort)
    return run if answer.values is None else _audited(run, model, answer.values)


def _search(model: Model, effort: Effort) -> tuple[str, Answer]:
    matrix = model.program.matrix(model.profit)
    solver = solvers.choose(model.network.settings.solver, matrix)
    effort.progress.say(f"searching with {solvers.NAMES[solver]}")
    answer = solvers.maximise(solver, matrix, effort)
    if answer.values is not None:
        answer = replace(answer, values=_polished(matrix, answer.values))
    return solvers.NAMES[solver], answer


def _polished(matrix: Matrix, values: Floats) -> Floats | None:
    """Solvers count a gate of 0.000001 as shut, yet let kilograms through it. Flows are found anew for exact gates."""
    for gates in (np.round(values), np.ceil(values - 1e-12)):
        if (polished := highs.maximise(matrix.holding(gates), Effort()).values) is not None:
            return polished
    return None


def _audited(run: Run, model: Model, values: Floats) -> Run:
    plan = read_plan(model, values)
    accounts = keep_accounts(run.network, plan)
    faults = audit(run.network, plan, model.allow_shortfall)
    gains = model.program.coefficients(model.profit) * values
    # Shutting idle sites can only save money, and `with_bound` catches a profit that is too high.
    if accounts.profit < gains.sum() - ROUNDING * max(np.abs(gains).sum(), 1e3):
        faults.append(f"the flows earn {accounts.profit:,.2f}, not the solver's {gains.sum():,.2f}")
    if faults:
        raise AuditError("; ".join(faults[:5]))
    return replace(run, plan=plan, accounts=accounts, notes=())
