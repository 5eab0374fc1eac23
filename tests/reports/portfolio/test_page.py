"""The portfolio's page in headless Chromium, opened from disk."""

import pytest

from flows.settings import Settings
from flows.steps.portfolio.page import write_portfolio_page
from tests.support.small_market import HTML_NAME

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
