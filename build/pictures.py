"""Writes the manual's pictures of sheets to docs/images: python build/pictures.py [NAME ...]

Needs LibreOffice, Chromium and poppler's pdftoppm.
"""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import chdir
from dataclasses import replace
from datetime import datetime
from functools import cache, partial
from io import BytesIO
from pathlib import Path

import openpyxl
from PIL import Image, ImageChops, ImageOps
from playwright.sync_api import sync_playwright
from tutorial import MONDAY, column_of, monday_commands, row_of, type_steps

import citrus_excel
from citrus_excel.analyses.comparison.comparing import compare
from citrus_excel.analyses.presenting import build_report
from citrus_excel.app import jobs
from citrus_excel.app.cli.commands import main as command
from citrus_excel.app.commands.file_workspace import saved_results
from citrus_excel.app.replanning import replanned
from citrus_excel.app.saving import report_bytes
from citrus_excel.chain.plans.results import Results
from citrus_excel.chain.progress import Progress
from citrus_excel.chain.text.language import ENGLISH
from citrus_excel.report.html.page import html_report
from citrus_excel.report.kit.document import Report
from citrus_excel.report.plan.problems import problems_sheet
from citrus_excel.workbook.examples import egypt_exporter
from citrus_excel.workbook.template.book import workbook_bytes

ROOT = Path(__file__).resolve().parent.parent
EXPORTER, PAPER, FULL = (
    ROOT / "workbooks" / f"{name}.xlsx" for name in ("egypt-exporter", "egypt-citrus", "full-season")
)
# The exporter with no sizes or full loads, which is much quicker to hedge.
BY_THE_KG = ROOT / "tests" / "workbook" / "released" / "egypt-exporter.xlsx"
DOTS_PER_INCH, FOOTER_INCHES, MARGIN, ROWS_SHOWN = 130, 0.55, 12, 12
REPORT_WINDOW = {"width": 1200, "height": 760}

# Each writes, to the path that it is given, a workbook whose first page is the picture.
Painter = Callable[[Path], None]


@cache
def analysed(book: Path, analysis: str = "solve") -> Results:
    return jobs.analyse(analysis, citrus_excel.load(book), Progress())


def only(name: str, report: Report) -> bytes:
    (wanted,) = (sheet for sheet in report.sheets if sheet.name == name)
    return report_bytes(
        Report(
            (replace(wanted, is_hidden=False), *(each for each in report.sheets if each.is_hidden and not each.purpose))
        )
    )


def result(name: str, book: Path, analysis: str, path: Path) -> None:
    path.write_bytes(only(name, build_report(analysed(book, analysis))))


def comparison(path: Path) -> None:
    results = analysed(EXPORTER)
    with results.terms.applied():
        path.write_bytes(only("Comparison", compare(results, results, ("Base", "Red Sea closed")).report()))


def show_input(source: Path, name: str, columns: str, path: Path) -> None:
    book = openpyxl.load_workbook(source)
    for other in set(book.sheetnames) - {name}:
        del book[other]
    sheet = book[name]
    sheet.print_area = f"A1:{columns}{ROWS_SHOWN}"
    sheet.print_options.gridLines = sheet.print_options.headings = True
    book.save(path)


def rest_of_season(path: Path) -> None:
    results = analysed(EXPORTER)
    with results.terms.applied():
        path.write_bytes(replanned(results, 11)[0])
    show_input(path, "On hand", "F", path)


def form(language: str, path: Path) -> None:
    command(["forms", str(EXPORTER), str(path.with_name(language)), "--language", language])
    path.write_bytes((path.with_name(language) / "Nubaria.xlsx").read_bytes())


def tutorial_book(path: Path) -> Path:
    path.with_suffix("").mkdir()
    book = jobs.new_workbook(path.with_suffix("") / "My season.xlsx", blank="season")
    type_steps(book, 1, 2, 3)
    return book


def of_tutorial(name: str, path: Path) -> None:
    result(name, tutorial_book(path), "solve", path)


def of_monday(name: str, path: Path) -> None:
    path.with_suffix("").mkdir()
    with chdir(path.with_suffix("")):
        *before, (solve, book) = monday_commands()
        for arguments in before:
            command(arguments)
        type_steps(Path(book), 3, page=MONDAY)
        command([solve, book])
        results = jobs.results_path(Path(book))
        is_first = name == "Summary"  # Its actions are not in the plan record.
        path.write_bytes(results.read_bytes() if is_first else only(name, build_report(saved_results(results))))


def frontier(path: Path) -> None:
    typed, book = openpyxl.load_workbook(PAPER), path.with_name("emitting.xlsx")
    settings = typed["Settings"]
    for name, value in (("Freight CO2", 0.0001), ("Landfill CO2", 0.6)):
        settings.cell(row_of(settings, name), column_of(settings, "Value"), value)
    typed.save(book)
    result("Frontier", book, "frontier", path)


def quote(path: Path) -> None:
    entries, book = egypt_exporter.entries(), path.with_name("enquiry.xlsx")
    entries["Orders"].append(egypt_exporter.ENQUIRY)
    book.write_bytes(workbook_bytes(entries))
    result("Quote", book, "quote", path)


def problems(path: Path) -> None:
    book = tutorial_book(path)
    typed = openpyxl.load_workbook(book)
    typed["Packhouses"].cell(2, column_of(typed["Packhouses"], "Capacity"), "about 150")
    typed["Crops"].cell(4, column_of(typed["Crops"], "Variety"), "Navle")
    typed.save(book)
    try:
        citrus_excel.load(book)
    except citrus_excel.InputError as error:
        path.write_bytes(report_bytes(Report((problems_sheet(error.problems, datetime.now(), ENGLISH),))))


PICTURES: dict[str, Painter] = {
    "summary": partial(result, "Summary", EXPORTER, "solve"),
    "calendar": partial(result, "Calendar", EXPORTER, "solve"),
    "map": partial(of_tutorial, "Map"),
    "work": partial(result, "Week's work", EXPORTER, "solve"),
    "balance": partial(result, "Balance", EXPORTER, "solve"),
    "cash": partial(result, "Cash", EXPORTER, "solve"),
    "resilience": partial(result, "Resilience", EXPORTER, "solve"),
    "hedge": partial(result, "Hedge", BY_THE_KG, "hedge"),
    "stress": partial(result, "Stress test", PAPER, "stress"),
    "sensitivity": partial(result, "Sensitivity", PAPER, "sensitivity"),
    "trips": partial(result, "Trips", FULL, "solve"),
    "frontier": frontier,
    "quote": quote,
    "simulate": partial(result, "Simulation", EXPORTER, "simulate"),
    "problems": problems,
    "compare": comparison,
    "replan": rest_of_season,
    "form": partial(form, "en"),
    "arabic": partial(form, "ar"),
    "tutorial": partial(of_tutorial, "Summary"),
    "monday": partial(of_monday, "Summary"),
    "running": partial(of_monday, "Plan against actual"),
}


def first_page(book: Path) -> Image.Image:
    profile = f"-env:UserInstallation={book.with_name('profile').as_uri()}"
    for words in (
        ["soffice", "--headless", profile, "--convert-to", "pdf", book.name],
        ["pdftoppm", "-r", str(DOTS_PER_INCH), "-png", "-singlefile", f"{book.stem}.pdf", "page"],
    ):
        subprocess.run(words, cwd=book.parent, check=True, capture_output=True)
    return Image.open(book.with_name("page.png")).convert("RGB")


def report(path: Path) -> Image.Image:
    path.write_text(html_report(analysed(EXPORTER), []), encoding="utf-8")
    with sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=shutil.which("chromium")).new_page(viewport=REPORT_WINDOW)
        page.goto(path.as_uri())
        page.select_option("#scenario", label="Red Sea closed")
        return Image.open(BytesIO(page.screenshot())).convert("RGB")


def trimmed(page: Image.Image) -> Image.Image:
    body = page.crop((0, 0, page.width, page.height - round(FOOTER_INCHES * DOTS_PER_INCH)))
    return ImageOps.expand(body.crop(ImageChops.invert(body).getbbox()), MARGIN, "white")


def main(names: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name in names or [*PICTURES, "report"]:
            if name == "report":
                picture = report(Path(folder, "report.html"))
            else:
                PICTURES[name](book := Path(folder, f"{name}.xlsx"))
                picture = trimmed(first_page(book))
            picture = picture.quantize(256, Image.Quantize.MAXCOVERAGE)
            picture.save(ROOT / "docs" / "images" / f"{name}.png", optimize=True)


if __name__ == "__main__":
    main(sys.argv[1:])
