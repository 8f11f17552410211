"""A network to an audited run."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from citrus_excel.chain.inputs.origins import Inputs
from citrus_excel.chain.plans.advice import Advice
from citrus_excel.chain.plans.keeping import broken_bookings, keeps_promises_as_well
from citrus_excel.chain.plans.plan import NEGLIGIBLE_KG, Plan, Run, Status, relative_gap
from citrus_excel.chain.plans.state import Past
from citrus_excel.chain.progress import Progress, Stopped
from citrus_excel.chain.supply.network import Network
from citrus_excel.chain.supply.payments import has_unavoidable_bills
from citrus_excel.chain.text.language import for_word
from citrus_excel.chain.text.words import NOTABLE, exact_money, kg, listed
from citrus_excel.model.accounts.ledger import keep_accounts
from citrus_excel.model.advice.advising import Adviser, Verdict
from citrus_excel.model.audit import AuditError, audit
from citrus_excel.model.audit.last_resorts import last_resorts
from citrus_excel.model.concessions import concede_least, may_give_way, may_need_last_resort, most_supply
from citrus_excel.model.formulation.extraction import read_plan
from citrus_excel.model.formulation.rules import formulate
from citrus_excel.model.formulation.variables import Model
from citrus_excel.model.ready_plans import idle_plan, is_plan_of, with_contracts
from citrus_excel.model.run_options import RunOptions
from citrus_excel.model.searching import A_DAY, search_model, search_network, time_to_keep
from citrus_excel.model.solvers import common
from citrus_excel.model.solvers.common import TimeBudget
from citrus_excel.model.solvers.matrix import Floats

# Solvers and accounts add up in different orders, so they agree only to about this share.
ROUNDING = 1e-7
# Of the time that is left once demand is known to go unmet.
SHARE_FOR_ADVICE = 0.5
STOPPED = for_word("The search was stopped before it found a plan.")
OUT_OF_TIME = for_word("The search ran out of time before it found a plan. Allow a longer Time limit.")
IDLE = for_word("The search ran out of time, so this plan is to do nothing. Allow a longer Time limit.")
LAST_PLAN = for_word("The search ended before it found a plan, so this is the last plan, which still works.")
LOSS_UNPROVEN = for_word("It is not proven that so much demand must go unmet: a longer search may meet more.")
NO_PLAN_AT_ALL = for_word(
    "No plan exists even with demand left unmet: some stock has no room, some waste has no way to a landfill, "
    "or a site that has to be open cannot reach its Minimum or is one too many for Limits."
)


def solve_network(
    network: Network, name: str, progress: Progress | None = None, run_options: RunOptions | None = None
) -> Run:
    """The best plan within the network's own Gap and Time limit, or the best effort where demand cannot be met."""
    started, run_options = common.clock(), run_options or RunOptions()
    budget = budget_for(network, progress or Progress(), run_options)
    run, had_time = Run(name, network, Status.UNKNOWN), bool(budget.seconds_left)
    with suppress(Stopped):
        run = _meet_demand(run, run_options, budget)
    if run.status is Status.INFEASIBLE:
        what = "demand or a promise" if network.has_promises else "demand"
        budget.progress.say(f"{what} cannot be met, so looking for the best effort and the cause")
        with suppress(Stopped):
            run = _best_effort(run, run_options, budget)
    if run.status is Status.INFEASIBLE and run_options.advise:
        with suppress(Stopped), budget.or_give_up():
            run = replace(run, advice=_advice(network, run_options, budget))
    is_stopped = budget.progress.stop.is_set()
    if run_options.earlier and not run_options.past and run.status is not Status.OPTIMAL and not run.notes:
        run = _with_last_plan(run, run_options.earlier.on(network).since(network.start))
    if run.plan is None and not run.notes and run_options.may_idle and had_time and not is_stopped:
        run = _with_idle_plan(run)
    if run.plan is None and not run.notes:
        run = replace(run, notes=(STOPPED if is_stopped else OUT_OF_TIME,))
    return replace(run, seconds=common.clock() - started)


def budget_for(network: Network, progress: Progress, run_options: RunOptions) -> TimeBudget:
    settings = network.settings
    deadline = common.clock() + settings.time_limit - run_options.spent
    enough = max(run_options.enough, settings.enough)
    return TimeBudget(settings.gap, deadline, progress, run_options.workers, enough, yardstick=run_options.yardstick)


def can_meet_demand(network: Network, budget: TimeBudget, past: Past | None = None) -> bool | None:
    """None if there was no time to tell."""
    if not budget.seconds_left:
        return None
    if past and _falls_short(network, past):
        return False
    try:
        with budget.or_give_up():
            answer = most_supply(formulate(Model(network, past=past)), {}, budget)
            if answer.infeasible and may_give_way(network, past):
                last_resort = may_need_last_resort(network, past)
                model = formulate(Model(network, True, past, last_resort=last_resort, may_break_promises=True))
                answer = concede_least(model, past, budget)
                if answer.values is not None:
                    return bool(answer.values[list(model.shortfall)].sum() <= 100 * NEGLIGIBLE_KG)
    except Stopped:
        return None
    return False if answer.infeasible else None if answer.values is None else True


def with_bound(run: Run, bound: float) -> Run:
    """The run of a plan that meets demand, with the status that the bound proves."""
    assert run.accounts is not None
    profit = run.accounts.profit
    slack = ROUNDING * max(abs(profit), 1.0)
    if bound < profit - 10 * slack:
        raise AuditError(f"the plan earns {profit:,.2f}, above the solver's bound of {bound:,.2f}")
    bound = profit if bound <= profit + slack else bound
    gap = relative_gap(profit, bound)
    wanted = max(run.network.settings.gap, run.network.settings.enough)
    status = Status.OPTIMAL if gap is not None and gap <= wanted + ROUNDING else Status.FEASIBLE
    return replace(run, status=status, bound=bound if math.isfinite(bound) else None)


def audited(run: Run, model: Model, values: Floats) -> Run:
    """The run with the plan in these values. Raises AuditError unless that keeps every rule."""
    plan = read_plan(model, values)
    accounts = keep_accounts(run.network, plan)
    faults = audit(
        run.network, plan, model.allow_shortfall, model.state.now, model.last_resort or model.state.is_committed
    )
    gains = model.program.dense(model.profit) * values
    # Shutting idle sites can only save money, and `with_bound` catches a profit that is too high.
    if accounts.profit < gains.sum() - ROUNDING * max(np.abs(gains).sum(), 1e3):
        faults.append(f"the flows earn {accounts.profit:,.2f}, not the solver's {gains.sum():,.2f}")
    if faults:
        raise AuditError("; ".join(faults[:5]))
    return replace(run, plan=plan, accounts=accounts)


def _falls_short(network: Network, past: Past) -> bool:
    return any(period < past.now for _, _, period in Run("", network, Status.UNKNOWN, past.plan).shortfalls)


def _advice(network: Network, run_options: RunOptions, budget: TimeBudget) -> Advice:
    past = run_options.past

    def try_out(inputs: Inputs) -> Verdict:
        if past is None:
            return Verdict(can_meet_demand(inputs.network, budget))
        # What is typed changes the base plan too, and with it all that happens before the news.
        base = _meet_demand(Run("", inputs.base, Status.UNKNOWN), RunOptions(), budget.share(0.4).silent())
        if base.status is Status.INFEASIBLE and may_give_way(inputs.base, None):
            base = _best_effort(base, RunOptions(advise=False), budget.share(0.4).silent())
        if base.plan is None or not base.meets_demand:
            return Verdict(False if base.status is Status.INFEASIBLE else None)
        before = Past(base.plan, past.now)
        return Verdict(can_meet_demand(inputs.network, budget, before), before)

    usable = None if past and _falls_short(network, past) else past
    return Adviser(run_options.inputs or Inputs(network), usable, budget, try_out).advise()


def _meet_demand(run: Run, run_options: RunOptions, budget: TimeBudget) -> Run:
    past = run_options.past
    if not budget.seconds_left:
        return run
    if past and _falls_short(run.network, past):
        return replace(run, status=Status.INFEASIBLE)
    budget.progress.say("building the model")
    found, bound, solver = search_network(run.network, run_options, budget)
    run = replace(run, solver=solver)
    if found:
        return with_bound(audited(run, found.model, found.values), bound)
    return replace(run, status=Status.INFEASIBLE) if bound == -math.inf else run


def _best_effort(run: Run, run_options: RunOptions, budget: TimeBudget) -> Run:
    """First give up the least, then earn the most at that loss. If no demand is lost, the run is feasible after all."""
    if not budget.seconds_left:
        return run
    started, past = common.clock(), run_options.past
    with budget.or_give_up():
        model = formulate(
            Model(
                run.network,
                True,
                past,
                last_resort=may_need_last_resort(run.network, past),
                may_exceed_credit=True,
                may_break_promises=True,
            )
        )
    reserve = time_to_keep(run.network, run_options, budget, common.clock() - started)
    least = concede_least(model, past, budget)
    if least.values is None:
        return replace(run, notes=(NO_PLAN_AT_ALL,)) if least.infeasible else run
    lost = float(least.values[list(model.shortfall)].sum())
    if run_options.advise and lost > 100 * NEGLIGIBLE_KG:
        reserve = max(reserve, min(budget.seconds_left, A_DAY) * SHARE_FOR_ADVICE)
    found, bound, solver = search_model(
        model, replace(run_options, bound=math.inf), budget.sparing(reserve), least.values
    )
    run = replace(run, solver=solver)
    if found is None:
        return run
    run = audited(run, model, found.values)
    plan = run.plan
    assert plan and run.accounts
    if clauses := last_resorts(run.network, plan):
        cause = "what is closed" if run.network.has_closures else "what is on hand and under way"
        run = replace(run, notes=(f"With {cause}, no plan can avoid this: {listed(clauses)}.",))
    if unbooked := sum(each.row.quantity - kept for each, kept in broken_bookings(run.network, plan)):
        run = replace(run, notes=(*run.notes, f"{kg(unbooked)} that is booked cannot be picked or sent."))
    proven = with_bound(run, bound)
    if run.credit_needed:
        needed = exact_money(math.ceil(run.credit_needed), run.network.settings.currency)
        run = replace(
            run, notes=(*run.notes, f"No plan keeps the Credit limit. This one exceeds it least, and needs {needed}.")
        )
        if has_unavoidable_bills(run.network) and not run.shortfalls:
            return replace(proven, notes=run.notes)
    elif may_give_way(run.network, run_options.past) and not run.shortfalls:
        return proven
    run = replace(run, best_effort_bound=proven.bound)
    if -least.bound < lost * (1 - 2 * budget.gap) - NOTABLE:
        run = replace(run, notes=(*run.notes, LOSS_UNPROVEN))
    if proven.status is not Status.OPTIMAL:
        assert proven.accounts
        more = f"up to {bound - proven.accounts.profit:,.0f} more" if math.isfinite(bound) else "more"
        return replace(
            run, notes=(*run.notes, f"The search stopped early: a plan that falls as short could earn {more}.")
        )
    return run


def _with_last_plan(run: Run, plan: Plan) -> Run:
    """A search that was cut short may not have caught up with the plan of the results that it replaces."""
    network = run.network
    if not is_plan_of(network, plan):
        return run
    plan = with_contracts(network, plan)
    last = replace(run, plan=plan, accounts=keep_accounts(network, plan))
    assert last.accounts
    if run.accounts and (last.shortfalls or last.accounts.profit <= run.accounts.profit):
        return run
    if audit(network, plan, allow_shortfall=True) or not keeps_promises_as_well(network, plan, run.plan):
        return run
    if last.credit_needed:
        return run
    if last.shortfalls:
        return replace(last, notes=(LAST_PLAN, LOSS_UNPROVEN))
    return with_bound(
        replace(last, notes=() if run.plan else (LAST_PLAN,)), math.inf if run.bound is None else run.bound
    )


def _with_idle_plan(run: Run) -> Run:
    network, plan = run.network, idle_plan(run.network)
    idle = replace(run, plan=plan, accounts=keep_accounts(network, plan), notes=(IDLE,), is_idle=True)
    if audit(network, plan, allow_shortfall=True, last_resort=True):
        return run
    if idle.shortfalls:
        return replace(idle, notes=(IDLE, LOSS_UNPROVEN))
    return idle if idle.credit_needed or last_resorts(network, plan) else with_bound(idle, math.inf)
