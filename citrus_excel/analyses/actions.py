"""Values to type that would raise the base plan's profit. Only what there is time to try is kept."""

import math
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from contextvars import copy_context
from dataclasses import replace

from citrus_excel.chain.inputs.origins import Inputs, Origin, place_of, value_of
from citrus_excel.chain.inputs.scenarios import Scope, Target
from citrus_excel.chain.plans.advice import Remedy
from citrus_excel.chain.plans.plan import Run
from citrus_excel.chain.plans.results import Improvement, Results
from citrus_excel.chain.progress import Stopped
from citrus_excel.chain.schema import ORDERS
from citrus_excel.chain.supply.kinds import MAY_LOSE, MUST_MEET
from citrus_excel.chain.supply.network import Network
from citrus_excel.chain.text.problems import CellRef
from citrus_excel.chain.text.words import NOTABLE
from citrus_excel.model.advice.probe import blank_remedy
from citrus_excel.model.advice.waivers import order_target
from citrus_excel.model.audit import AuditError
from citrus_excel.model.formulation.extraction import whole_values
from citrus_excel.model.formulation.rules import formulate
from citrus_excel.model.formulation.variables import Model
from citrus_excel.model.held_plan import HeldPlan, LimitKey
from citrus_excel.model.run_options import RunOptions
from citrus_excel.model.solvers import highs
from citrus_excel.model.solvers.common import TimeBudget
from citrus_excel.model.solving import solve_network

MOST_KEPT, MOST_LIMITS_TRIED = 3, 6
# A limit is raised by this share, and rounded up to two digits.
STEP = 0.1
# A chain with no more whole numbers than this is solved anew for each change, for at most so long.
FEW_DECISIONS, SECONDS_TO_SOLVE_ANEW = 300, 2.0


def improvements(results: Results, held: HeldPlan, budget: TimeBudget) -> tuple[Improvement, ...]:
    """The largest gain first. A gain within the base run's gap is left out, as a new search could hide it."""
    base, found = results.base, list[Improvement]()
    if math.isinf(base.headroom):
        return ()
    with suppress(Stopped):
        found += _raised_limits(results, held, budget)
        found += _released_customer(results, held, budget)
    found = _largest(found, base)
    if held.decisions <= FEW_DECISIONS and base.standing == "optimal":
        with ThreadPoolExecutor(MOST_KEPT) as pool:
            tries = [pool.submit(copy_context().run, _solved_anew, each, base, budget) for each in found]
        found = [each.result() for each in tries]
    return tuple(_largest(found, base))


def _largest(found: list[Improvement], base: Run) -> list[Improvement]:
    proven = (each for each in found if each.gain >= NOTABLE + base.headroom)
    return sorted(proven, key=lambda each: -each.gain)[:MOST_KEPT]


def _raised_limits(results: Results, held: HeldPlan, budget: TimeBudget) -> list[Improvement]:
    network, listed = results.base.network, {value.place for value in results.capacity_values}
    by_cell: dict[CellRef, list[LimitKey]] = defaultdict(list)
    for key in held.prices:
        if (place := place_of(network, *key)).cell and place in listed:
            by_cell[place].append(key)
    changes = {change: keys for keys in by_cell.values() if (change := _raised(results.base, keys))}

    def most_gain(change: Remedy) -> float:
        return (change.increase or 0.0) * sum(held.prices[key] for key in changes[change])

    found = []
    for change in sorted(changes, key=most_gain, reverse=True)[:MOST_LIMITS_TRIED]:
        if gain := held.gain(dict.fromkeys(changes[change], change.increase or 0.0), budget):
            found.append(Improvement(change, gain))
    return found


def _raised(base: Run, keys: list[LimitKey]) -> Remedy | None:
    """None where the limits are not the cell's own number, or the farm has no fruit then."""
    network, (owner, column, _) = base.network, keys[0]
    present, *others = {value_of(network, *key) for key in keys}
    if others or (not present and column.key in ("harvest", "crop")):
        return None
    cell = blank_remedy(Inputs(network), owner, column, Origin(place_of(network, *keys[0]), present))
    wanted_a_period = sum(fill.wanted for fill in base.fills) / len(network.planned)
    new = (present + STEP * (present or max(wanted_a_period, 1.0))) / cell.unit.size
    digit = 10.0 ** (math.floor(math.log10(new)) - 1)
    return replace(cell, increase=math.ceil(new / digit - 1e-9) * digit * cell.unit.size - present)


def _released_customer(results: Results, held: HeldPlan, budget: TimeBudget) -> list[Improvement]:
    """Of the customers whose demand must be met, the one served at the largest loss may go short."""
    base = results.base
    losing = sorted((each for each in results.margins if each.margin <= -NOTABLE), key=lambda each: each.margin)
    rules = ((each, rule) for each in losing for rule in _demand_rules(base, each.retailer, each.variety, each.product))
    margin, change = next(rules, (None, None))
    if change is None or base.plan is None:
        return []
    with budget.or_give_up():
        model = formulate(Model(_typed(base.network, change)))
    matrix = model.program.matrix(model.profit).holding(whole_values(model, base.plan))
    gain = highs.maximise(matrix, budget).bound - held.profit
    return [Improvement(change, gain, margin=margin)] if math.isfinite(gain) else []


def _demand_rules(base: Run, retailer: str | None, *goods: str | None) -> Iterator[Remedy]:
    """The cells that make the retailer's demand for these goods a must."""
    network, column = base.network, ORDERS.column("demand_rule")
    for fill in (each for each in base.fills if each.site == retailer and each.rule == MUST_MEET):
        owner, ordered = Target.site(fill.site), str(fill.product)
        if fill.order is not None:
            order = network.season.orders[fill.order]
            ordered = order.product
            owner = order_target(network, fill.order) if order.demand_rule[fill.period] else owner
        if ordered in goods and (place := place_of(network, owner, column, fill.period)).cell:
            yield replace(blank_remedy(Inputs(network), owner, column, Origin(place, MUST_MEET)), instead=MAY_LOSE)


def _solved_anew(found: Improvement, base: Run, budget: TimeBudget) -> Improvement:
    """Other sites may now be worth opening or shutting."""
    network = _typed(base.network, found.change)
    settings = replace(network.settings, time_limit=min(budget.seconds_left, SECONDS_TO_SOLVE_ANEW))
    run_options = RunOptions(start=base.plan, workers=1, advise=False)
    with suppress(AuditError):
        run = solve_network(replace(network, settings=settings), base.name, budget.progress.silent(), run_options)
        if run.standing == "optimal" and run.profit is not None and base.profit is not None:
            return replace(found, gain=run.profit - base.profit - base.steadiness_cost, is_exact=True)
    return found


def _typed(network: Network, change: Remedy) -> Network:
    """One cell may serve many sites or lanes, as on a row of Lanes that names a whole sheet."""
    limit, owners = change.limit, [change.limit.target]
    if limit.target.scope is Scope.LANE:
        owners = [Target.lane(network, index) for index in range(len(network.listed_lanes))]
    elif limit.target.scope is Scope.SITE:
        owners = [Target.site(name) for name in network.sites]
    sharing = (
        owner
        for owner in owners
        if any(place_of(network, owner, limit.column, period) == limit.place for period in network.periods)
    )
    return Inputs(network).mended(replace(change, limit=replace(limit, target=owner)) for owner in sharing).network
