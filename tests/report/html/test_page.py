"""The page, as a local file in a real browser."""

import shutil

import pytest
from entries import edited, scenario
from playwright.sync_api import sync_playwright
from runs import analysed
from small_chains import FRUIT_CHAIN

from citrus_excel.chain.text.words import money
from citrus_excel.report.html.page import html_report

NAME = "وقود </script><b>\"x\" & 'y'"


@pytest.mark.parametrize(("width", "placed"), [(375, True), (1200, False)])
def test_it_works_without_a_network_and_text_stays_text(width, placed, tmp_path, require):
    rows = [
        scenario(NAME, "Settings", "Freight rate", "set", 0.02),
        scenario(NAME, "R1", "Fruit demand", "set", 50, From_period=2),
    ]
    chain = edited(FRUIT_CHAIN, {"Scenarios": rows}, Settings={"Periods": 2})
    for sheet, east in (
        ("Suppliers", 30.1),
        ("Packhouses", 31),
        ("Fruit distributors", 31.5),
        ("Local retailers", 4.5),
    ):
        chain[sheet] = (
            [{**row, "Latitude": 30.5, "Longitude": east} for row in chain[sheet]] if placed else chain[sheet]
        )
    results = analysed("solve", chain)
    file, events = tmp_path / "plan.html", []
    file.write_text(html_report(results, [NAME]), encoding="utf-8")
    program = require(shutil.which("chromium"), "Chromium is not installed")
    with sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=program).new_page(viewport={"width": width, "height": 800})
        page.on("console", lambda message: events.append(message.text))
        page.on("pageerror", lambda error: events.append(str(error)))
        page.on("request", lambda request: events.append(request.url))
        page.goto(file.as_uri())
        assert page.inner_text("dd >> nth=0") == money(results.base.profit, results.base.network.settings.currency)
        assert NAME in page.inner_text("#summary")
        assert page.locator("b").count() == 0
        assert page.evaluate("Chart.getChart('changes').data.labels") == [NAME]
        assert page.locator("polyline").count() > 0
        assert page.locator("svg path[d]").count() == (2 if placed else 0)
        page.select_option("#scenario", label=NAME)
        drawn = set()
        for period in (0, 1):
            page.fill("#week", str(period))
            assert page.inner_text("#when") == f"Period {period + 1}"
            drawn.add(page.inner_html("#view0"))
        assert len(drawn) == 2
        assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert events == [file.as_uri()]


def test_an_infeasible_single_period_is_called_best_effort():
    chain = {**FRUIT_CHAIN, "Suppliers": [{"Site": "S1", "Harvest": 60}]}
    page = html_report(analysed("solve", chain), [])
    assert "<dt>Profit (best effort)</dt>" in page
    assert '<td class="short">60\n−40</td>' in page
    assert 'id="scenarios"' not in page
