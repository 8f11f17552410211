"""The base model with readable names, for another solver or for someone's own rules."""

import inspect
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import pulp

from citrus_excel.chain.fruit.commodities import Commodity, Lot
from citrus_excel.chain.supply.network import Network
from citrus_excel.model.formulation.program import NO_PERIOD, Constraint, Expression, Program
from citrus_excel.model.formulation.rules import formulate
from citrus_excel.model.formulation.variables import Model
from citrus_excel.model.solvers.matrix import Matrix

FORMATS = (".mps", ".lp")
_LONGEST_NAME = 90  # Some readers of LP files take 100 letters.


class NamedModel(NamedTuple):
    matrix: Matrix
    columns: list[str]
    rows: list[str]


class _NamingProgram(Program):
    """Notes the rule that makes each row and column. That is slow, so a solve does without."""

    def __init__(self) -> None:
        super().__init__()
        self.column_rules: list[str] = []
        self.row_rules: list[str] = []

    def new_columns(self, count: int, period: int, most: float = math.inf) -> range:
        self.column_rules += [_calling_rule()] * count
        return super().new_columns(count, period, most)

    def require(self, constraint: Constraint) -> None:
        self.row_rules.append(_calling_rule())
        super().require(constraint)


def _calling_rule() -> str:
    frame = inspect.currentframe()
    while frame and not (".rules." in frame.f_globals.get("__name__", "") and frame.f_code.co_name.isidentifier()):
        frame = frame.f_back
    if frame is None:
        return "total"
    site = next((each.id for each in frame.f_locals.values() if hasattr(each, "kind") and hasattr(each, "id")), "")
    return f"{frame.f_code.co_name} {site}"


def named_model(network: Network) -> NamedModel:
    program = _NamingProgram()
    model = formulate(Model(network, program=program))
    matrix, decisions = program.matrix(model.profit), dict(_decisions(model))
    columns = [(decisions.get(at, rule), program.period[at]) for at, rule in enumerate(program.column_rules)]
    terms = (matrix.rows.column[first:end] for first, end in pairwise(matrix.rows.start))
    latest = (max((program.period[each] for each in row), default=NO_PERIOD) for row in terms)
    spellings = _site_spellings(network)
    return NamedModel(
        matrix, _plain(columns, spellings), _plain(list(zip(program.row_rules, latest, strict=True)), spellings)
    )


def _decisions(model: Model) -> Iterator[tuple[int, str]]:
    network, season = model.network, model.network.season

    def lane(index: int) -> str:
        each = network.lanes[index]
        return f"{each.source} {each.target} {each.via or ''}"

    for period in model.periods:
        yield from ((at, f"flow {lane(route.lane)} {_goods(route.commodity)}") for route, at in model.loads(period))
    named: list[tuple[str, Expression]] = [
        *((f"open {site}", each) for (site, _), each in model.gates.items()),
        *((f"contract {site}", each) for site, each in model.commitments.used.items()),
        *((f"buy {name}", each) for name, each in model.commitments.bought.items()),
        *((f"accept order {index + 1}", each) for index, each in model.accepted.items()),
        *((f"pick {season.crops[at].site} {season.crops[at].variety}", kg) for (at, _), kg in model.picks.items()),
        *((f"trips {lane(at)} {vehicle} {load}", each) for (at, vehicle, load, _), each in model.trips.items()),
        *((f"sell {site} {_goods(what)}", kg) for (site, what, _), kg in model.sales.items()),
        *(
            (f"fill order {at + 1} {season.orders[at].site} {_goods(what)}", kg)
            for (at, what, _), kg in model.fills.items()
        ),
        *(
            (f"stock {site} {_goods(what)}", kg)
            for (site, _), held in model.stocks.items()
            for what, kg in held.items()
        ),
    ]
    yield from ((each.column, name) for name, each in named if len(each.terms) == 1)


def _goods(commodity: Commodity) -> str:
    if not isinstance(commodity, Lot):
        return str(commodity)
    picked = f"day{commodity.day:g}".replace("-", "m") if commodity.variety else ""
    return " ".join([str(commodity), commodity.size or "", *commodity.approvals, picked])


def _site_spellings(network: Network) -> dict[str, str]:
    """A site whose id has no Latin letter or digit goes by its place in the workbook."""
    return {name: f"site{at}" for at, name in enumerate(network.sites, 1) if not _latin(name)}


def _latin(text: str) -> str:
    return "_".join(re.findall("[A-Za-z0-9]+", unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()))


def _plain(names: list[tuple[str, int]], spellings: Mapping[str, str]) -> list[str]:
    """With only the letters that every solver takes, and with the period from 1. A repeat is numbered."""
    plain, seen = [], Counter[str]()
    longest_first = sorted(spellings, key=len, reverse=True)
    for name, period in names:
        for site in longest_first:
            name = name.replace(site, spellings[site])
        name = _latin(name)[: _LONGEST_NAME - 15] + (f"_t{period + 1}" if period != NO_PERIOD else "")
        seen[name] += 1
        plain.append(name if seen[name] == 1 else f"{name}__{seen[name]}")
    return plain


def as_pulp(model: NamedModel) -> Any:
    matrix, rows, problem = model.matrix, model.matrix.rows, pulp.LpProblem("citrus", pulp.LpMaximize)
    variables = [
        problem.add_variable(name, lower, None if math.isinf(upper) else upper, "Integer" if is_whole else "Continuous")
        for name, lower, upper, is_whole in zip(
            model.columns, matrix.lower.tolist(), matrix.upper.tolist(), matrix.whole.tolist(), strict=True
        )
    ]
    # A term of 0 keeps a variable that no rule names in the problem.
    problem.setObjective(pulp.LpAffineExpression(zip(variables, matrix.gain.tolist(), strict=True), name="profit"))
    columns, values = rows.column.tolist(), rows.value.tolist()
    limits = zip(model.rows, pairwise(rows.start.tolist()), rows.lower.tolist(), rows.upper.tolist(), strict=True)
    for name, (first, end), least, most in limits:
        if first == end and least <= 0 <= most:
            continue
        terms = [(variables[columns[at]], values[at]) for at in range(first, end)] or [(variables[0], 0.0)]
        if least == most:
            problem.addConstraint(pulp.LpConstraint(terms, pulp.LpConstraintEQ, name, most))
        elif math.isfinite(most):
            problem.addConstraint(pulp.LpConstraint(terms, pulp.LpConstraintLE, name, most))
        elif math.isfinite(least):
            problem.addConstraint(pulp.LpConstraint(terms, pulp.LpConstraintGE, name, least))
    return problem


def model_file(model: NamedModel, suffix: str) -> bytes:
    """In one of the `FORMATS`."""
    with TemporaryDirectory() as folder:
        path, problem = Path(folder, f"model{suffix}"), as_pulp(model)
        if suffix == ".lp":
            problem.writeLP(path)
            return path.read_bytes()
        # PuLP puts the sense before the name, where SCIP refuses it. Otherwise it puts a comment there.
        problem.writeMPS(path)
        _, name, rest = path.read_bytes().split(b"\n", 2)
        return b"\n".join([name, b"OBJSENSE", b"    MAX", rest])
