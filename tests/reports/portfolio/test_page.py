"""The portfolio's page in headless Chromium, opened from disk."""

import shutil
from datetime import datetime

import pytest

from flows.settings import Settings
from flows.steps.portfolio.page import write_portfolio_page
from tests.support.language import commands_on_pages, english_on_indonesian_pages
from tests.support.small_market import HTML_NAME, NOW, publish_on

pytestmark = pytest.mark.browser


@pytest.mark.parametrize(
    ("language", "width", "total"), [("en", 1280, "Rp 11,000,000"), ("id", 360, "Rp11.000.000")]
)
def test_the_page_shows_every_holding_within_the_screen_and_needs_no_other_file(
    browser, investors_home, language, width, total
):
    address = write_portfolio_page(investors_home, Settings(language=language)).as_uri()
    requests = []
    with browser.new_context(offline=True, viewport={"width": width, "height": 740}) as context:
        page = context.new_page()
        page.on("request", lambda request: requests.append(request.url))
        page.goto(address)

        assert requests == [address]
        assert total in page.locator("h1").inner_text()
        assert page.locator("#holdings h3 b").all_inner_texts() == [
            "JATU",
            "HTML",
            "PULI",
            "AMAN",
            "BANK",
            "GONE",
        ]
        assert HTML_NAME in page.locator("#holdings h3").nth(1).inner_text()
        assert "29 Feb 2024" in page.locator("#holdings .notice").inner_text()
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        colours = page.locator("#holdings .tier").evaluate_all(
            "all => all.map(each => getComputedStyle(each).color)"
        )
        clear, partly_clear, not_checked = colours[3:]
        assert clear != partly_clear == not_checked


def test_the_page_switches_language_and_a_copy_has_no_broken_link(browser, investors_home, tmp_path):
    publish_on(investors_home, NOW)
    written = write_portfolio_page(investors_home, Settings(site={"portfolio": True}))
    assert english_on_indonesian_pages(investors_home.private) == commands_on_pages(investors_home.site) == {}
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.clock.set_fixed_time(datetime(2100, 1, 1))
        page.goto(written.as_uri())
        assert page.locator("code").first.inner_text().startswith("idxwatch ")
        page.get_by_role("link", name="Bahasa Indonesia").click()
        page.get_by_role("heading", name="Rp11.000.000").wait_for()
        assert "per 31 Mei 2024, sudah" in page.locator("#old:visible").inner_text()
        with page.expect_navigation():
            page.get_by_role("link", name="JATU").click()
        assert page.url.endswith("/site/latest/id/firms/JATU.html") and "JATU" in page.title()

        def links_of_a_copy():
            shutil.copy(written, tmp_path / "copy.html")
            page.goto((tmp_path / "copy.html").as_uri())
            return page.locator("#holdings a[href]").evaluate_all("all => all.map(each => each.href)")

        assert links_of_a_copy() == []
        write_portfolio_page(investors_home, Settings(site={"url": "https://example.org/idx"}))
        assert links_of_a_copy()[0] == "https://example.org/idx/latest/firms/JATU.html"
