"""One choice of scenario drives the page, on a phone and on paper too."""

import re
import shutil
from io import BytesIO

import pytest
from entries import lanes, scenario, settings
from playwright.sync_api import sync_playwright
from pypdf import PdfReader
from runs import analysed
from small_trades import shipper

from citrus_excel.report.html.markup import without_cells
from citrus_excel.report.html.page import html_report

FARMS = [f"Farm of the {number}th canal" for number in range(4, 16)]
# Each week, twelve farms send 10,000 kg each to one packhouse. Mumbai takes 80,000 kg, and Rotterdam 40,000.
YEAR = {
    "Settings": settings(Periods=52, Start_date="2026-11-02", Solver="highs", Lanes_from_coordinates="no"),
    "Suppliers": [
        {"Site": name, "Harvest": 10_000, "Cost per kg": 1, "Latitude": 30.5 + at / 30, "Longitude": 31 + at % 3 / 30}
        for at, name in enumerate(FARMS)
    ],
    "Packhouses": [{"Site": "Sadat City", "Latitude": 30.4, "Longitude": 30.5}],
    "Regional retailers": [
        {
            "Site": name,
            "Fruit demand": kg,
            "Fruit price": 10,
            "Demand rule": "may lose",
            "Latitude": north,
            "Longitude": east,
        }
        for name, kg, north, east in (("Mumbai", 80_000, 19.1, 72.9), ("Rotterdam", 40_000, 51.9, 4.5))
    ],
    "Lanes": lanes(*(f"{name}>Sadat City" for name in FARMS), "Sadat City>Mumbai", "Sadat City>Rotterdam"),
    "Scenarios": [
        scenario("Red Sea closed", "Mumbai", "Fruit demand", "scale", 0.1),
        scenario("Dearer", "Rotterdam", "Fruit price", "set", 11),
    ],
}


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "plan.html"
    path.write_text(html_report(analysed("solve", YEAR), ["Raise Harvest (Suppliers!D2) to 5."]), encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def browser(require):
    program = require(shutil.which("chromium"), "Chromium is not installed")
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program)


@pytest.fixture
def page(browser, file):
    page, errors = browser.new_page(viewport={"width": 390, "height": 800}), []
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.goto(file.as_uri())
    yield page
    page.close()
    assert errors == []


def loads(page):
    texts = page.locator("#flows tbody tr").all_inner_texts()
    return [" ".join(re.sub("[\u2068\u2069\u200e]", "", each).split()) for each in texts]


def test_one_choice_drives_the_summary_the_map_and_the_calendar(page):
    assert "4,160,000" in page.inner_text("#calendar")
    page.select_option("#scenario", label="Red Sea closed")
    summary, calendar = page.inner_text("#summary"), page.inner_text("#calendar")
    assert "Mumbai: Fruit demand × 0.1." in summary
    assert "Red Sea closed costs 33.7 million EGP" in summary
    assert "Mumbai gets 416,000 kg, instead of 4,160,000 kg." in summary and "Rotterdam gets" not in summary
    assert "Red Sea closed" in calendar and "416,000" in calendar and "4,160,000" not in calendar
    assert "Sadat City → Mumbai 8,000 kg fruit" in loads(page)
    assert page.evaluate("Chart.getChart('money1').data.datasets[0].data") == [2_496_000, 22_464_000]


def test_every_load_is_listed_and_a_customer_can_be_chosen(page):
    assert len(loads(page)) == 14
    page.select_option("#customer", "Rotterdam")
    assert loads(page) == ["Sadat City → Rotterdam 40,000 kg fruit", "In all, to Rotterdam 40,000 kg"]


def test_after_back_the_page_shows_what_its_controls_say(page, file):
    page.select_option("#scenario", label="Red Sea closed")
    other = file.with_name("other.html")
    other.write_text("<p>Elsewhere")
    page.goto(other.as_uri())
    page.evaluate("history.back()")
    page.wait_for_selector("#flows tbody tr")
    assert page.input_value("#scenario") == "Red Sea closed"
    assert "Sadat City → Mumbai 8,000 kg fruit" in loads(page)


def test_on_a_phone_every_site_has_its_name_and_nothing_sticks_out(page):
    assert {*FARMS, "Sadat City", "Mumbai", "Rotterdam"} <= set(page.locator("svg text").all_text_contents())
    boxes = page.evaluate(
        "[...document.querySelectorAll('#view0 text')].map((e) => e.getBoundingClientRect().toJSON())"
    )
    for at, one in enumerate(boxes):
        for other in boxes[:at]:
            across = min(one["right"], other["right"]) - max(one["left"], other["left"])
            assert min(across, min(one["bottom"], other["bottom"]) - max(one["top"], other["top"])) < 5
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_a_loss_is_below_zero_in_both_the_table_and_the_chart(page):
    assert re.search(r"Red Sea closed\s+-33.7 million.*Dearer\s+\+2.08 million", page.inner_text("#scenarios"), re.S)
    bars = page.evaluate("Chart.getChart('changes').data.datasets[0]")
    assert bars["data"] == [-33_696_000, 2_080_000] and len(set(bars["backgroundColor"])) == 2


def test_a_year_prints_in_readable_type_with_whole_numbers_under_titles(page):
    page.select_option("#scenario", label="Red Sea closed")
    page.set_viewport_size({"width": 1200, "height": 800})
    sizes = set()

    def note_size(text, placed, _, __, size):
        if text.strip() == "40,000":
            sizes.add(abs(size * placed[0]))

    printed = PdfReader(BytesIO(page.pdf(format="A4", prefer_css_page_size=True, landscape=True))).pages
    texts = [each.extract_text(visitor_text=note_size) for each in printed]
    with_rows = [text for text in texts if " · fruit" in text]
    assert with_rows and all("(kg): Red Sea closed" in text for text in with_rows)
    delivered = [line for text in with_rows for line in text.splitlines() if line.startswith("Rotterdam · fruit")]
    assert sum(line.split().count("40,000") for line in delivered) == 52
    assert sizes and min(sizes) >= 8


def test_firefox_follows_the_choice_and_keeps_it_after_back(file, tmp_path, require):
    """Playwright cannot drive a distribution's own Firefox, so this uses Mozilla's driver."""
    program = require(shutil.which("firefox-esr"), "Firefox is not installed")
    from marionette_driver import By, Wait
    from marionette_driver.marionette import Marionette

    firefox = Marionette(bin=program, headless=True, gecko_log=str(tmp_path / "firefox.log"), workspace=str(tmp_path))

    def text(selector):
        return re.sub(
            "[\u2068\u2069\u200e]", "", " ".join(firefox.find_element(By.CSS_SELECTOR, selector).text.split())
        )

    try:
        firefox.start_session()
        firefox.navigate(file.as_uri())
        assert "Sadat City → Mumbai 80,000 kg" in text("#flows")
        firefox.find_element(By.CSS_SELECTOR, "#scenario option:nth-child(2)").click()
        firefox.navigate("about:blank")
        firefox.go_back()
        Wait(firefox, 30).until(lambda _: text("#summary h2") == "Summary: Red Sea closed")
        assert firefox.find_element(By.ID, "scenario").get_property("value") == "Red Sea closed"
        assert "Sadat City → Mumbai 8,000 kg" in text("#flows")
        assert "416,000" in text("#calendar") and "4,160,000" not in text("#calendar")
        assert all(name in text("#map svg") for name in FARMS)
        assert firefox.execute_script("return document.querySelector('#money1').width") > 300
    finally:
        firefox.quit(in_app=False)
        firefox.cleanup()


def test_the_page_names_no_cell(file):
    assert "Raise Harvest to 5." in file.read_text("utf-8")


@pytest.mark.parametrize(
    ("sentence", "plain"),
    [
        ("Local retailers!B4: R1 has no lane.", "R1 has no lane."),
        ("Raise Capacity of P1 (By period!D2) from 1 to 2.", "Raise Capacity of P1 from 1 to 2."),
        ("It is too old for the order at Orders!A3: it has 2 days.", "It is too old for the order: it has 2 days."),
        ("It differs from On hand!C7.", "It differs from On hand."),
        ("Frost! A1 is a site.", "Frost! A1 is a site."),
    ],
)
def test_cells_are_left_out_of_sentences(sentence, plain):
    assert without_cells(sentence) == plain


def test_a_load_lists_its_varieties_and_sizes():
    page = html_report(analysed("solve", shipper(Orders={"Sizes": "56, 64"}, S2={"Status": "closed"})), [])
    assert '"Navel, size 56, 64"' in page
