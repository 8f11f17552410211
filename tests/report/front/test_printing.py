"""The front sheets, printed by LibreOffice."""

import shutil
import subprocess
from itertools import groupby

from entries import edited, lanes, scenario
from pypdf import PdfReader
from runs import analysed
from small_chains import FRUIT_CHAIN
from xlsxwriter import Workbook

from citrus_excel.analyses.presenting import build_report
from citrus_excel.report.front.index import FRONT_SHEETS
from citrus_excel.report.kit.document import Report
from citrus_excel.report.writers.xlsx import add_report


def crowded():
    """More farms, customers and scenarios than the pages have room for, at home and abroad."""
    home = {"Latitude": 30.5, "Longitude": 31}
    farms = [
        {"Site": f"Farm {n}", "Harvest": 5, "Cost per kg": n / 100, "Latitude": 30 + n / 100, "Longitude": 30.5}
        for n in range(70)
    ]
    sale = {"Fruit demand": 10, "Fruit price": 9, "Demand rule": "may lose"}
    shops = [{"Site": f"Shop {n}", **sale, "Latitude": 31, "Longitude": 30 + n / 100} for n in range(70)]
    shops[0] |= {"Latitude": 52, "Longitude": 4.5, "Fruit price": 20}
    added = {
        "Suppliers": farms,
        "Local retailers": shops,
        "Lanes": lanes(*(f"{row['Site']}>P1" for row in farms), *(f"X1>{row['Site']}" for row in shops)),
        "Scenarios": [scenario(f"Loss of shop {n}", f"Shop {n}", "Fruit demand", "set", 0) for n in range(9)],
    }
    return edited(FRUIT_CHAIN, added, S1={**home, "Harvest": 400}, P1=home, X1=home, R1=home)


def test_summary_takes_one_page_and_the_front_sheets_ten_at_most(tmp_path, require):
    program = require(shutil.which("soffice"), "LibreOffice is absent, so nothing is printed")
    sheets = build_report(analysed("solve", crowded())).sheets
    with Workbook(tmp_path / "front.xlsx") as book:
        add_report(book, Report(tuple(each for each in sheets if each.name in FRONT_SHEETS or not each.purpose)))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [program, "--headless", profile, "--convert-to", "pdf", "front.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=120)
    texts = [page.extract_text() for page in PdfReader(tmp_path / "front.pdf").pages]
    # Each page's footer starts with its sheet's name.
    footers = [next(line for line in text.splitlines() if f" of {len(texts)}" in line) for text in texts]
    pages = {name: len(list(own)) for name, own in groupby(each.partition("Page")[0].strip() for each in footers)}
    assert tuple(pages) == FRONT_SHEETS
    assert pages["Summary"] == 1
    assert "And 1 more, on Resilience" in texts[0]
    assert len(texts) <= 10
