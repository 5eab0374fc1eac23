"""The pages in headless Chromium, opened from disk. Any console error or outside request fails a test."""

import pytest

from tests.support.small_market import EARLIER, FIRMS, HTML_NAME

pytestmark = pytest.mark.browser
PHONE = {"width": 360, "height": 740}


@pytest.fixture
def visit(browser, published):
    faults, contexts = [], []

    def open_page(path="index.html", **options):
        contexts.append(browser.new_context(offline=True, **options))
        page = contexts[-1].new_page()
        page.set_default_timeout(90_000)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda request: request.url.startswith("file:") or faults.append(request.url))
        page.goto(f"{published.site.as_uri()}/{path}")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


def shown(page):
    return page.locator("#firms tbody tr:visible th b").all_text_contents()


def follow(page, link):
    with page.expect_navigation():
        link.click()


def test_search_and_filters_narrow_the_market(visit):
    page = visit()
    page.get_by_label("Search").fill("tbk SENTOSA aman.JK")
    assert shown(page) == ["AMAN"]
    assert page.locator("output").inner_text() == "1 of 8 firms"

    page.get_by_role("button", name="Reset").click()
    page.select_option("[name=sector]", "Energy")
    page.select_option("[name=tier]", "watch")
    assert shown(page) == ["RUMS", "PKPU"]
    page.select_option("[name=change]", "better")
    assert shown(page) == ["PKPU"]
    page.select_option("[name=change]", "recovered")
    assert shown(page) == [] and page.get_by_text("No firm matches.").is_visible()

    follow(page, page.get_by_role("link", name="Sector unknown"))
    page.wait_for_function("document.querySelector('[name=sector]').value === '-'")
    assert shown(page) == ["DIAM"]


def test_the_keyboard_sorts_and_firms_without_a_value_stay_last(visit):
    page = visit()
    chance = page.get_by_role("button", name="Chance")
    chance.press("Enter")
    assert shown(page)[:5] == ["HTML", "RUMS", "PKPU", "PULI", "AMAN"]
    chance.press("Space")
    assert shown(page)[:5] == ["AMAN", "PULI", "PKPU", "RUMS", "HTML"]
    assert page.locator("[aria-sort=ascending]").inner_text() == "Chance"
    page.get_by_role("button", name="Firm").click()
    assert shown(page) == sorted(FIRMS)


def test_switching_language_keeps_the_search_and_a_figure_opens_its_filing(visit):
    page = visit()
    page.get_by_label("Search").fill("jatuh")
    follow(page, page.get_by_role("link", name="Bahasa Indonesia"))
    assert page.locator("h1").inner_text() == "Daftar pantauan per 31 Mei 2024"
    assert shown(page) == ["JATU"]

    follow(page, page.locator("#firms a:visible"))
    page.locator("[data-chart=probability] .point").first.wait_for()
    legend = page.locator("[data-chart=probability] .legendtext").all_text_contents()
    assert legend == ["Bermasalah", "Rekonstruksi", "Diterbitkan"]

    follow(page, page.locator("[data-line=total_equity] a").first)
    assert "-200.000.000.000" in page.locator(":target").inner_text()


def test_a_name_with_html_stays_text(visit):
    page = visit()
    follow(page, page.locator("#firms a", has_text="onerror"))
    assert page.locator("h1").inner_text() == f"HTML {HTML_NAME}"
    assert page.locator("img").count() == 0


def test_the_list_is_all_there_without_scripts(visit):
    page = visit(java_script_enabled=False)
    assert len(shown(page)) == len(FIRMS)
    assert page.locator("#filters").is_hidden()


def test_only_an_earlier_edition_says_that_there_is_a_newer_one(visit):
    assert visit(f"{EARLIER}/index.html").get_by_text("See the newest list.").is_visible()
    assert visit("latest/index.html").get_by_text("See the newest list.").is_hidden()


def test_no_page_is_wider_than_a_phone(visit, published):
    page = visit("id/index.html", viewport=PHONE)
    inner = ("firms/JATU.html", "sources/JATU.html", "record.html", "quality.html")
    for path in (
        "id/index.html",
        "id/data.html",
        "id/archive.html",
        *(f"latest/id/{each}" for each in inner),
    ):
        page.goto(f"{published.site.as_uri()}/{path}")
        page.evaluate("document.body.style.letterSpacing = '.5px'")  # as if the reader's font were wider
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"], path
