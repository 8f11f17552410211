"""The manual, as the site that ships."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest
from manual import build_manual
from playwright.sync_api import sync_playwright

from citrus_excel.app.cli.commands import main
from citrus_excel.app.excel.addin.buttons import GROUPS

DOCS = Path(__file__).resolve().parents[2] / "docs"

pytestmark = pytest.mark.second_tier


def test_it_is_searched_from_a_folder_with_no_network(tmp_path, require):
    build_manual(tmp_path)
    program, requests = require(shutil.which("chromium"), "Chromium is not installed"), []
    with sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=program).new_page()
        page.on("request", lambda request: requests.append(request.url))
        page.goto((tmp_path / "index.html").as_uri())
        page.fill("input[name=q]", "tornado")
        page.keyboard.press("Enter")
        page.click("#search-results a:has-text('What matters most?')")
        page.wait_for_function("document.querySelector('article img')?.naturalWidth > 0")
        page.click("article img")
        page.wait_for_url("**/sensitivity.png")
        for words, wanted in (
            ("replan", "replan.html"),
            ("enter shelf life", "fruit.html"),
            ("download", "install.html"),
        ):
            page.goto(f"{(tmp_path / 'search.html').as_uri()}?q={words}")
            assert page.get_attribute("#search-results a >> nth=0", "href").startswith(wanted)
    assert all(url.startswith("file:") for url in requests)


def test_a_link_to_a_missing_heading_fails_the_build(tmp_path):
    source = tmp_path / "docs"
    source.mkdir()
    settings = (DOCS / "conf.py").read_text("utf-8").replace('"../', f'"{DOCS.parent.as_posix()}/')
    (source / "conf.py").write_text(settings, "utf-8")
    (source / "index.md").write_text("# Title\n\n[Up](index.md#title)")
    build_manual(tmp_path / "whole", source)
    (source / "index.md").write_text("# Title\n\n[Up](index.md#gone)")
    with pytest.raises(subprocess.CalledProcessError):
        build_manual(tmp_path / "broken", source)


def test_each_task_has_a_picture():
    tasks = (DOCS / "index.md").read_text("utf-8").split(":caption: Tasks")[1].split("```")[0]
    pages = re.findall(r"^([a-z]+)$", tasks, re.MULTILINE)
    assert len(pages) > 10
    assert [page for page in pages if "](images/" not in (DOCS / f"{page}.md").read_text("utf-8")] == []


def test_without_a_built_manual_help_says_where_it_is(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("citrus_excel.app.manual.first_page", lambda: tmp_path / "index.html")
    assert main(["manual"]) == 3
    assert "build/manual.py" in capsys.readouterr().err


def test_each_button_is_where_the_manual_says():
    places = {f"{group} > {button.label}" for group, buttons in GROUPS.items() for button in buttons}
    texts = (" ".join(page.read_text("utf-8").split()) for page in DOCS.glob("*.md"))
    named = {place for text in texts for place in re.findall(r"\*\*Citrus > (.+?)\*\*", text)}
    assert len(named) > 15 and named <= places
