"""The manual's reference to the workbook, made from the schema, and to the commands, made from their grammar."""

import re
from argparse import ArgumentParser, _SubParsersAction
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import filterfalse

from citrus_excel.app.cli.arguments import build_parser
from citrus_excel.chain import schema
from citrus_excel.chain.fruit.typical import SOURCES
from citrus_excel.chain.schema import Column, InputSheet, Type
from citrus_excel.chain.supply.kinds import DIRECT, RECEIVERS
from citrus_excel.workbook.template.choice import TRADE
from citrus_excel.workbook.template.help import accepts, blank_means

_MADE_BY = "<!-- Made by build/generate.py. -->"
_INTRODUCTION = f"""\
{_MADE_BY}
# Input sheets

Each sheet holds one table, and any that you do not need may be empty or absent. Columns are found by name, in any
order. Numbers are 0 or more, and limits also take `unlimited`. A blank is 0 unless stated. Symbols are those of
[the paper's](paper.md) Table A1.

There are three templates. The plain one is format version 1. The season's adds what is marked †, and is version 2. The
trade's also adds what is marked ‡, with `all or nothing`, `fruit buyer` and `cartons`, and is version 3."""

_COMMANDS = f"""\
{_MADE_BY}
# Commands

`citrus-excel COMMAND --help` explains each option. [Scripts](scripts.md) has exit statuses and JSON.

BOOK changes only if `import` names it after `--out`. Citrus then keeps a backup.
A solve and `budget` update the results file."""

_RULES = {
    schema.LANES.name: """\
A pair may have several lanes, such as one for each port. A listed pair gets no lane from coordinates, so list its usual
route beside a backup one. A direct lane exists only where it is listed.

{allowed}""",
    schema.SIZES.name: """\
A column for each size follows, and each row adds up to 100%. The shares marked as typical are estimates. An offered
row counts only once a size is named for its variety, such as on Orders.""",
    schema.BY_PERIOD.name: """\
A column for each period follows, headed 1, 2 and so on. Site may also name a port, for its Port capacity, or a variety,
for its Pack-out. For a column of Lanes, Site names a lane as `A > B`, or a port for all its lanes.
These cannot vary: {fixed}.""",
    schema.SCENARIOS.name: "[What if it goes wrong?](scenarios.md) has examples, and every kind of Target.",
}


def workbook_page() -> str:
    uses = Counter(_plain(column) for sheet in schema.SITE_SHEETS for column in TRADE.columns(sheet))
    meanings = Counter(column.name for column in uses)
    shared = [column for column, count in uses.items() if count > (1 if meanings[column.name] == 1 else 2)]
    parts = [_INTRODUCTION]
    for sheet in TRADE.sheets:
        if sheet is schema.SITE_SHEETS[0]:
            parts += ["## Columns of every site", _column_table("Column", filter(_is_everywhere, shared))]
            parts += ["## Columns of several sites", _column_table("Column", filterfalse(_is_everywhere, shared))]
        parts += _section(sheet, shared if sheet in schema.SITE_SHEETS else [])
    sources = "; ".join(f"[{name}]({address})" for name, address in SOURCES.items())
    return "\n\n".join([*parts, "## Sources of the typical figures", f"{sources}."]) + "\n"


def _plain(column: Column) -> Column:
    """The paper gives one column a symbol for each kind of site."""
    return replace(column, symbol="")


def _is_everywhere(column: Column) -> bool:
    return all(_plain(column) in map(_plain, sheet.columns) for sheet in schema.GROUPS)


def _section(sheet: InputSheet, shared: list[Column]) -> list[str]:
    is_settings = sheet is schema.SETTINGS
    columns = schema.SETTING_ROWS if is_settings else TRADE.columns(sheet)
    parts = [f"## {sheet.name}", sheet.help + (" ‡" if sheet.is_trade else " †" if sheet.key else "")]
    if own := [column for column in columns if _plain(column) not in shared and column != schema.NOTES]:
        parts.append(_column_table("Setting" if is_settings else "Column", own))
    also = [each for each in columns if _plain(each) in shared and not (sheet.kind and _is_everywhere(each))]
    if also:
        parts.append(f"Shared columns: {', '.join(map(_with_symbol, also))}.")
    return parts + ([_RULES[sheet.name].format(**_facts())] if sheet.name in _RULES else [])


def _facts() -> dict[str, str]:
    allowed = [
        (kind, ", ".join(receivers), ", ".join(DIRECT[kind])) for kind, receivers in RECEIVERS.items() if receivers
    ]
    fixed = dict.fromkeys(column.name for sheet in schema.SITE_SHEETS for column in sheet.columns if not column.varies)
    return {"allowed": _table(("From", "May send to", "Or directly to"), allowed), "fixed": ", ".join(fixed)}


def _with_symbol(column: Column) -> str:
    return f"{column.name} *{column.symbol}*" if column.symbol else column.name


def _column_table(first_header: str, columns: Iterable[Column]) -> str:
    return _table((first_header, "Meaning"), [(_title(column), _meaning(column)) for column in columns])


def _title(column: Column) -> str:
    header = column.header("currency") + ("‡" if column.is_trade else "†" if column.is_season else "")
    return f"{header} *{column.symbol}*" if column.symbol else header


def _meaning(column: Column) -> str:
    sentences = [column.help]
    if column.type is Type.CHOICE and not all(choice in column.help for choice in column.choices):
        sentences.append(f"Type {accepts(column)}.")
    if column.required:
        sentences.append("**Required.**")
    elif (blank := blank_means(column)) not in ("", "0", "0%"):
        sentences.append(f"Blank: {blank}.")
    return " ".join(sentences)


def commands_page() -> str:
    commands = next(action for action in build_parser()._actions if isinstance(action, _SubParsersAction))
    of_solve = _usage(commands.choices["solve"]).removeprefix("solve ").removesuffix(" BOOK")
    rows = []
    for entry in commands._choices_actions:
        usage = _usage(commands.choices[entry.dest])
        usage = usage if entry.dest == "solve" else usage.replace(of_solve, "[as solve]")
        rows.append((f"`{usage}`", f"{entry.help[0].upper()}{entry.help[1:]}." if entry.help else ""))
    return f"{_COMMANDS}\n\n{_table(('citrus-excel …', 'Does'), rows)}\n"


def _usage(parser: ArgumentParser) -> str:
    return re.sub(r"usage: citrus-excel | \[-h\]", "", " ".join(parser.format_usage().split())).replace(" | ", "] [")


def _table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (headers, *rows)]
    return "\n".join([lines[0], "|" + "---|" * len(headers), *lines[1:]])
