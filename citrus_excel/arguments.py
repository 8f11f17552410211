"""The command line's grammar."""

import math
from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path

from citrus_excel import __version__
from citrus_excel.examples import EXAMPLES
from citrus_excel.schema import MAX_PERIODS, SOLVERS

EXIT_STATUS = (
    "Exit status: 0 done; 1 the base run is infeasible or unknown (results are still written); "
    "2 bad input or usage; 3 the results could not be written."
)


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="citrus-excel", description="Design a citrus supply chain from an Excel workbook.", epilog=EXIT_STATUS
    )
    parser.add_argument("--version", action="version", version=f"citrus-excel {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, help: str) -> ArgumentParser:
        subparser = commands.add_parser(name, help=help, description=f"{help[0].upper()}{help[1:]}.")
        subparser.add_argument("book", type=Path, metavar="BOOK", help="the workbook")
        return subparser

    start = command("new", "write a blank workbook or an example").add_mutually_exclusive_group()
    start.add_argument("--example", choices=list(EXAMPLES), help="a filled-in example")
    start.add_argument("--periods", type=_periods, metavar="N", help="how many periods a blank workbook has")
    _add_json(command("check", "list the workbook's problems without solving"))
    _add_solve_options(command("solve", "find the best plan, and each scenario's resilience"))
    return parser


def _add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", metavar="FILE", help="also write JSON; - prints it alone on standard output")


def _add_solve_options(parser: ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, metavar="FILE", help="where the results go (BOOK-results.xlsx)")
    _add_json(parser)
    parser.add_argument("--base-only", action="store_true", help="leave out the Scenarios sheet")
    parser.add_argument("--solver", type=str.lower, choices=SOLVERS, help="replaces the Solver setting")
    parser.add_argument("--gap", type=_share, metavar="0.01%", help="replaces the Gap setting")
    parser.add_argument("--time-limit", type=_seconds, metavar="SECONDS", help="replaces the Time limit setting")


def _number(text: str, least: float, most: float, expected: str) -> float:
    try:
        number = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        number = math.nan
    if not least <= number <= most:
        raise ArgumentTypeError(f'"{text}" is not {expected}')
    return number


def _share(text: str) -> float:
    return _number(text, 0, 1, "a share such as 0.5% or 0.005")


def _seconds(text: str) -> float:
    return _number(text, 1e-9, math.inf, "a number of seconds above 0")


def _periods(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= MAX_PERIODS):
        raise ArgumentTypeError(f'"{text}" is not a whole number from 1 to {MAX_PERIODS}')
    return int(text)
