"""The command line."""

import atexit
import gc
import json
import os
import sys
import time
from argparse import Namespace
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext, redirect_stderr, suppress
from pathlib import Path
from typing import Any

import citrus_excel
from citrus_excel.analyses.catalogue import ANALYSES
from citrus_excel.analyses.options import COMMON
from citrus_excel.app import jobs
from citrus_excel.app.cli.arguments import build_parser
from citrus_excel.app.cli.console import Console
from citrus_excel.app.cli.json_files import check_json_target
from citrus_excel.app.cli.streams import replace_missing_streams, write
from citrus_excel.app.commands.catalogue import COMMANDS
from citrus_excel.app.failures import report_failure
from citrus_excel.chain.progress import Progress
from citrus_excel.chain.text.language import say, speaking
from citrus_excel.chain.text.problems import InputError, OutputError, Problem, language_among, level_count
from citrus_excel.report.writers.json_output import problems_json
from citrus_excel.workbook.file.disk import write_whole

DONE, NO_FULL_PLAN, BAD_INPUT, NOT_WRITTEN, INTERRUPTED = 0, 1, 2, 3, 130
STEP_FAILED = 1

# A model has a million small objects. By default the garbage collector would scan them over and over.
SWEEP_EVERY = 200_000
# After a run this long, the warnings from its start are repeated.
LONG_RUN_LINES, LONG_RUN_SECONDS = 8, 10.0
WARNINGS_REPEATED = 5


def main(argv: Sequence[str] | None = None) -> int:
    replace_missing_streams()
    try:
        arguments = build_parser().parse_args(argv)
    finally:
        for stream in (sys.stdout, sys.stderr):
            write(stream, "")  # What --help or a usage error left unflushed.
    gc.set_threshold(SWEEP_EVERY)
    with _messages_for_excel() if arguments.command == "ribbon" else nullcontext():
        code = _run(arguments)
    if argv is None:
        atexit.register(_exit_without_waiting, code)
    return code


def _exit_without_waiting(code: int) -> None:
    """All files are written by now, so a solver that ignored Stop need not delay the exit."""
    gc.freeze()  # Nor need a last sweep of a million objects.
    solvers = sys.modules.get("citrus_excel.model.solvers.common")
    if solvers and solvers.is_a_solver_left_running():
        for stream in (sys.stdout, sys.stderr):
            write(stream, "")
        os._exit(code)


def _run(arguments: Namespace) -> int:
    console = Console(keep_output_for_json=getattr(arguments, "json", None) == "-")
    try:
        return HANDLERS[arguments.command](arguments, console)
    except InputError as error:
        _list_problems(error.problems, console)
        with suppress(InputError, OutputError):
            _write_json(arguments, problems_json(error.problems))
        return BAD_INPUT
    except OutputError as error:
        console.complain(f"error: {error}")
        return NOT_WRITTEN
    except KeyboardInterrupt:
        console.complain("Stopped.")
        return INTERRUPTED
    except Exception as error:
        console.complain(report_failure(error))
        return NOT_WRITTEN


def new(arguments: Namespace, console: Console) -> int:
    if arguments.blank and arguments.example:
        raise InputError(f"--{arguments.blank} is for a blank workbook. Leave out either it or --example.")
    path = jobs.new_workbook(arguments.book, arguments.example, arguments.periods, arguments.blank, arguments.language)
    for line in (f"Wrote {path}", *jobs.describe_exports(path, arguments.example)):
        console.say(line)
    return DONE


def analyse(arguments: Namespace, console: Console) -> int:
    out = jobs.as_xlsx(arguments.out) if arguments.out else jobs.results_path(arguments.book)
    console.progress("Reading the workbook")
    asked = time.monotonic()
    study = citrus_excel.load(arguments.book)
    _check_targets(arguments, out)
    _list_problems(study.warnings, console)
    began, lines_before = time.monotonic(), console.lines_shown
    options = {each.key: getattr(arguments, each.key) for each in (*COMMON, *ANALYSES[arguments.command].options)}
    earlier = jobs.last_plans(study, out, jobs.results_path(arguments.book), arguments.book)
    with Progress(console.progress).stopping_on_ctrl_c() as progress:
        results = jobs.analyse(arguments.command, study, progress, earlier=earlier, began=asked, **options)
        for line in jobs.describe_results(results):
            console.say(line)
        _list_problems([each for each in results.study.warnings if each not in study.warnings], console)
        console.progress("Writing the results")
        try:
            written = citrus_excel.save(results, out)
            console.say(jobs.describe_saving(out, written, f"Wrote {written}", results))
        finally:
            if arguments.json:
                from citrus_excel.analyses.presenting import results_json

                _write_json(arguments, results_json(results))
    if console.lines_shown - lines_before > LONG_RUN_LINES or time.monotonic() - began > LONG_RUN_SECONDS:
        _repeat_warnings(results.study.warnings, console)
    return DONE if results.base.meets_demand and getattr(results.answer, "is_found", True) else NO_FULL_PLAN


def run_command(arguments: Namespace, console: Console) -> int:
    from citrus_excel.app.commands.file_workspace import FileWorkspace

    command = COMMANDS[arguments.command]
    values = {each.key: value for each in command.arguments if (value := vars(arguments).get(each.key)) is not None}
    if values.pop("json", "-") != "-":  # Before the command writes its own file.
        check_json_target(Path(arguments.json), arguments.book)
    with FileWorkspace(command, arguments.book, values.pop("out", None)) as workspace:
        workspace.ask = _ask if sys.stdin and sys.stdin.isatty() and sys.stdout.isatty() else None
        reply = command.run(workspace, **values)
    for line in reply.for_terminal():
        if isinstance(line, Problem):
            _list_problems([line], console)
        else:
            console.say(line)
    has_errors = any(problem.level == "error" for problem in reply.problems)
    if reply.json is not None:
        with suppress(InputError, OutputError) if has_errors else nullcontext():
            _write_json(arguments, reply.json)
    return BAD_INPUT if has_errors else DONE


def _ask(question: str) -> str | None:
    try:
        return input(f"{question} ")
    except EOFError:
        return None


def window(arguments: Namespace, console: Console) -> int:
    from citrus_excel.app.window import main as open_window

    return open_window(arguments.book)


def manual(arguments: Namespace, console: Console) -> int:
    from citrus_excel.app.manual import open_manual

    open_manual()
    return DONE


def addin(arguments: Namespace, console: Console) -> int:
    from citrus_excel.app.excel.addin.installing import build, install, remove

    if arguments.task == "build":
        console.say(f"Wrote {build(arguments.file)}")
    elif arguments.task == "install":
        console.say(f"Installed {install()}\nThe Citrus tab appears when Excel next starts.")
    else:
        removed = remove()
        console.say(f"Removed {removed}" if removed else "The add-in was not installed.")
    return DONE


def doctor(arguments: Namespace, console: Console) -> int:
    from citrus_excel.app.excel.actions import ACTIONS
    from citrus_excel.app.excel.doctor.running import examine

    report = examine(ACTIONS, Progress(console.progress), arguments.out)
    for line in (f"Doctor: {report.tally}.", *report.advice):
        console.say(line)
    return STEP_FAILED if report.failures else DONE


def ribbon(arguments: Namespace, console: Console) -> int:
    from citrus_excel.app.excel import actions

    if arguments.action not in actions.ACTIONS:
        raise InputError(f'This version of Citrus has no "{arguments.action}" button. Install the add-in again.')
    return actions.run(arguments.action, arguments.hwnd, arguments.book_name)


HANDLERS = {
    "new": new,
    **dict.fromkeys(ANALYSES, analyse),
    **dict.fromkeys(COMMANDS, run_command),
    "window": window,
    "manual": manual,
    "addin": addin,
    "doctor": doctor,
    "ribbon": ribbon,
}


@contextmanager
def _messages_for_excel() -> Iterator[None]:
    """On Windows the add-in has no shell to redirect standard error, so it names a file for it."""
    path = os.environ.pop("CITRUS_EXCEL_MESSAGES", None)
    if not path:
        yield
        return
    with Path(path).open("w", encoding="utf-16") as messages, redirect_stderr(messages):
        yield


def _check_targets(arguments: Namespace, out: Path) -> None:
    """Before the search, so that no one waits for results that have nowhere to go."""
    json_files = [Path(arguments.json)] if arguments.json not in (None, "-") else []
    for target in json_files:
        check_json_target(target, arguments.book)
    for target in (out, *json_files):
        if not target.parent.is_dir():
            raise OutputError(f'"{target}" could not be written: there is no folder "{target.parent}".')
    jobs.check_results_target(out, arguments.book)
    if arguments.json and Path(arguments.json).resolve() == out.resolve():
        raise InputError("--json and --out name the same file. Give each its own.")


def _list_problems(problems: Iterable[Problem], console: Console) -> None:
    for problem in problems:
        console.complain(f"{problem.level}: {problem}")


def _repeat_warnings(warnings: Sequence[Problem], console: Console) -> None:
    with speaking(language_among(warnings)):
        if warnings:
            console.complain(
                say(
                    "The inputs have {warnings}, which may change the answer:",
                    warnings=level_count("warning", len(warnings)),
                )
            )
            _list_problems(warnings[:WARNINGS_REPEATED], console)
        if rest := warnings[WARNINGS_REPEATED:]:
            console.complain(say("And {count:,} more, listed on Findings.", count=len(rest)))


def _write_json(arguments: Namespace, content: dict[str, Any]) -> None:
    target = getattr(arguments, "json", None)
    if target == "-":
        if error := write(sys.stdout, f"{json.dumps(content, allow_nan=False)}\n"):
            raise OutputError(f"The JSON could not be written to standard output: {error.strerror or error}.")
    elif target:
        check_json_target(Path(target), arguments.book)
        write_whole(Path(target), json.dumps(content, allow_nan=False).encode())
