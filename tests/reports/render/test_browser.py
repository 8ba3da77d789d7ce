"""The HTML handbook in a real Chromium. Expected cells are those of Doninelli's copper table."""

import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from prontuario.reports import build_book

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("chrome")
DESKTOP, PHONE = {"width": 1400, "height": 900}, {"width": 375, "height": 700}

pytestmark = [
    pytest.mark.skipif(not CHROMIUM and not os.environ.get("CI"), reason="needs Chromium on PATH"),
    pytest.mark.xdist_group("browser"),
]


@pytest.fixture(scope="module")
def open_page(tmp_path_factory):
    folder = tmp_path_factory.mktemp("browser")
    book = folder / "book.toml"
    book.write_text(
        'title = "T"\nlanguage = "it"\nseries = ["copper", "steel-mm"]\ntemperatures = [80]'
    )
    html, _ = build_book(book, folder)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)

        def open_at(viewport, **options):
            page = browser.new_context(viewport=viewport, offline=True, **options).new_page()
            page.goto(html.as_uri())
            return page

        yield open_at


@pytest.mark.parametrize("viewport", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_a_typed_flow_marks_the_sizes_that_carry_it(open_page, viewport):
    page = open_page(viewport)
    finder = page.locator(".finder").first
    finder.locator("input").fill("2.400")
    assert sorted(page.locator("td.carries b").all_inner_texts()) == [
        "2.442",
        "2.456",
        "2.478",
        "2.701",
    ]
    assert finder.locator("output").inner_text().endswith("22 · 28 · 35 · 42")
    lines = page.locator("svg .size.carries").evaluate_all("all => all.map(e => e.dataset.size)")
    assert sorted(lines) == ["22", "28", "35", "42"]
    assert page.locator("svg line[data-typed='2400']").count() == 1
    assert page.evaluate("document.documentElement.scrollWidth") <= viewport["width"]

    finder.locator("input").fill("molta")
    assert page.locator(".carries, [data-typed]").count() == 0
    assert "numero" in finder.locator("output").inner_text()


def test_headings_stay_in_sight_as_a_table_scrolls(open_page):
    table = open_page(PHONE).locator(".dense .scroll").first
    before = table.locator("thead").bounding_box()["y"] - table.bounding_box()["y"]
    table.evaluate("box => box.scrollTo(150, 200)")
    assert table.evaluate("box => box.scrollTop") == 200
    assert table.locator("thead").bounding_box()["y"] - table.bounding_box()["y"] == pytest.approx(
        before, abs=1
    )
    assert table.locator("tbody th").first.bounding_box()["x"] == pytest.approx(
        table.bounding_box()["x"], abs=1
    )


def test_it_reads_without_javascript(open_page):
    page = open_page(DESKTOP, java_script_enabled=False)
    assert not page.locator(".finder").first.is_visible()
    assert page.get_by_text("14.962", exact=True).is_visible()


def test_in_print_no_table_is_wider_than_the_paper(open_page):
    text_width = round((210 - 30) / 25.4 * 96)
    page = open_page({"width": text_width, "height": 900})
    page.emulate_media(media="print")
    widths = page.locator("table").evaluate_all("all => all.map(e => e.offsetWidth)")
    assert max(widths) <= text_width
