"""The pages in headless Chromium, opened from disk. Any console error or outside request fails a test."""

import csv
import json
from datetime import datetime

import pytest

from tests.support.builders import store, table
from tests.support.language import COMMAND, english_on_indonesian_pages
from tests.support.small_market import (
    EARLIER,
    FIRMS,
    FORMULA_NAME,
    HTML_NAME,
    NOW,
    annual,
    copy_home,
    publish_on,
)
from warehouse import database
from wording import Message, stored

pytestmark = pytest.mark.browser
PHONE = {"width": 360, "height": 740}


NAMES = {
    "JATU": "Wijaya Karya Beton Tbk",
    "PKPU": "Wijaya Karya (Persero) Tbk",
    "HTML": "Bank Aneka Tambang Pantama Tbk",
    "AMAN": "Aneka Tambang Tbk",
    "PULI": "Sri Rejeki Isman Tbk",
    "DIAM": "BPD Sumatera Utara (Bank Sumut)",
}


@pytest.fixture(scope="module")
def lifelike(published, tmp_path_factory):
    """With names like real ones, a price that is set aside, and messages that name commands."""
    home = copy_home(published, tmp_path_factory.mktemp("lifelike") / "home")
    with database.rewrite(home.warehouse) as db:
        renamed = [
            annual("AMAN", 2020, name="PT Logam Lama Tbk"),
            annual("AMAN", 2024, name="Kelak Jaya Tbk"),
        ]
        store(
            db,
            [
                *renamed,
                table("prices", ("PULI", "2024-05-28", 500, 1e9), ("PULI", "2024-05-29", 50_000, 1e9)),
            ],
        )
        for ticker, name in NAMES.items():
            db.execute("UPDATE store.watchlist SET name = ? WHERE ticker = ?", [name, ticker])
        db.execute("UPDATE store.watchlist SET unchecked = ['notations'] WHERE ticker = 'PULI'")
        stale = stored(Message("run_date.data_ends", day=NOW))
        db.execute("INSERT INTO store.runs VALUES (?, '2024-08-02', ?)", [NOW, stale])
        lacking = stored(Message("drift.faults.missing", faulty=7, total=8, since=EARLIER))
        db.execute("INSERT INTO store.drift BY NAME SELECT ? AS as_of, 'quality' AS kind, 'cash' AS subject, "
                   "'missing' AS measure, true AS drifted, ? AS detail", [NOW, lacking])  # fmt: skip
    publish_on(home, NOW)
    return home


@pytest.fixture
def visit(browser, published):
    faults, contexts = [], []

    def open_page(path="index.html", home=published, now=None, **options):
        contexts.append(browser.new_context(offline=True, **options))
        page = contexts[-1].new_page()
        page.set_default_timeout(90_000)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda request: request.url.startswith("file:") or faults.append(request.url))
        if now:
            page.clock.set_fixed_time(now)
        page.goto(f"{home.site.as_uri()}/{path}")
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
    inner = ("firms/JATU.html", "sources/JATU.html", "record.html", "quality.html", "drift.html")
    for path in (
        "id/index.html",
        "id/data.html",
        "id/archive.html",
        *(f"latest/id/{each}" for each in inner),
    ):
        page.goto(f"{published.site.as_uri()}/{path}")
        page.evaluate("document.body.style.letterSpacing = '.5px'")  # as if the reader's font were wider
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"], path


def test_search_knows_how_people_name_a_firm(visit, lifelike):
    page = visit(home=lifelike)
    expected = {
        "PT. Wijaya Karya": ["PKPU", "JATU"],
        "antam": ["AMAN", "HTML"],
        "bank": ["BANK", "HTML", "DIAM"],  # the ticker, though it is lower on the list
        "(bank sumut)": ["DIAM"],
        "kelak": [],  # the name on a filing that is still to come
        "sritex": ["PULI"],
        "logam lama": ["AMAN"],
    }
    for typed, tickers in expected.items():
        page.get_by_label("Search").fill(typed)
        assert shown(page) == tickers, typed
        assert page.get_by_text("No firm has that name.").is_visible() == (typed == "sritex")
    assert page.locator(".also:visible").inner_text() == "Also listed as PT Logam Lama Tbk"
    page.get_by_role("button", name="Reset").click()
    assert shown(page) == shown(visit(home=lifelike))


@pytest.mark.parametrize("path", ["index.html", "latest/id/index.html"])
def test_the_download_holds_the_firms_that_are_shown(visit, published, path):
    page = visit(path)
    assert page.locator("#selection").is_hidden() and "(8 " in page.locator(".downloads").inner_text()
    page.select_option("[name=tier]", "watch")
    with page.expect_download() as download:
        page.locator("#selection", has_text="2").click()
    lines = download.value.path().read_text(encoding="utf-8").splitlines()
    whole = (published.site / "watchlist.csv").read_text(encoding="utf-8").splitlines()
    assert lines[0] == whole[0] and set(lines) < set(whole)
    assert [(row["ticker"], row["name"]) for row in csv.DictReader(lines)] == [
        ("RUMS", f"'{FORMULA_NAME}"),
        ("PKPU", "Pailit Ditunda Tbk"),
    ]


def test_a_list_that_is_weeks_old_says_so_when_it_is_opened(visit):
    soon, late = (datetime.fromisoformat(f"2024-06-{day}T09:00+07:00") for day in ("01", "21"))
    assert visit(now=soon).locator("#old").is_hidden()
    assert (
        "31 Mei 2024, sudah 21 hari" in visit("id/index.html", now=late).locator("#old:visible").inner_text()
    )
    archived = visit(f"{EARLIER}/index.html", now=late)
    assert archived.locator("#old").is_hidden() and archived.locator("#earlier").is_visible()


def test_no_page_shows_a_command_or_english_to_an_indonesian_reader(visit, lifelike, tmp_path):
    """As the browser has it, so with all that scripts write."""
    page = visit("id/index.html#q=sritex", home=lifelike)
    inner = ("firms/PULI", "sources/JATU", "record", "quality", "drift")
    for number, path in enumerate(["id/data", "id/archive", *(f"latest/id/{each}" for each in inner), None]):
        assert not COMMAND.search(page.locator("body").inner_text()), page.url
        (tmp_path / f"{number}.html").write_text(page.content(), encoding="utf-8")
        if path:
            page.goto(f"{lifelike.site.as_uri()}/{path}.html")
    assert "Yang belum tersedia adalah Ringkasan Saham" in (tmp_path / "3.html").read_text(encoding="utf-8")
    assert list(english_on_indonesian_pages(tmp_path)) == ["file"]  # the name of each made-up file


def test_rows_that_were_set_aside_are_shown(visit, lifelike):
    row = visit("latest/quality.html", home=lifelike).locator("#set-aside tbody tr").first
    assert row.is_visible() and row.inner_text().split()[:4] == ["PULI", "29", "May", "2024"]


def test_the_drift_page_says_what_was_done_and_what_should_be(visit, lifelike):
    page = visit("latest/record.html", home=lifelike)
    follow(page, page.get_by_role("link", name="what was done about each alarm"))
    assert page.locator("#outcome").inner_text() == "2 alarms in 2 checks."
    alarm = page.locator(".alarms").first.inner_text()
    assert "What was done: No model was retrained" in alarm and "should add the full reports" in alarm
    assert "not detected" not in page.content().lower()
    follow(page, page.get_by_role("link", name="Bahasa Indonesia"))
    assert page.locator("h1").inner_text() == "Pergeseran data per 31 Mei 2024"


# For each chart: whether its date labels are all inside it and apart, and the last of them.
DATE_LABELS = """charts => charts.map((chart) => {
    const frame = chart.getBoundingClientRect(), labels = [...chart.querySelectorAll(".xtick text")];
    const edges = labels.map((each) => each.getBoundingClientRect()).flatMap((box) => [box.left, box.right]);
    const inOrder = [frame.left, ...edges, frame.right].every((x, place, all) => !place || x >= all[place - 1]);
    const bottom = chart.querySelector("svg").getBoundingClientRect().bottom + 1;
    const isShown = (each) => getComputedStyle(each).opacity === "1" && each.getBoundingClientRect().bottom <= bottom;
    return [inOrder && labels.every(isShown), labels.at(-1).textContent];
})"""


def test_date_labels_are_whole_and_a_missing_figure_leaves_a_gap(visit, published, tmp_path):
    def drawn(kind, numbers):
        script = f'<script type="application/json">{json.dumps(numbers)}</script>'
        return f'<div class="chart" data-chart="{kind}">{script}</div>'

    def chart(first, last):
        days = [first, "2024-03-31", "2024-06-30", "2024-09-30", last]
        y = {"net_income_ttm": [1, 2, None, 3, 4], "net_income_parent_ttm": [None, None, 2, None, None]}
        amounts = drawn("amounts", {"unit": "Rp", "x": days, "y": y})
        return f'<section class="trio" data-to="{last}">{amounts}</section>'

    spells = {"to": "2025-06-30", "points": [], "tiers": [], "distress": []}
    spells |= {"notations": [["X", "2021-07-19", "2025-06-30"]], "lanes": [["X", "board", False]]}
    charts = (
        drawn("probability", spells) + chart("2019-01-31", "2025-01-31") + chart("2023-12-31", "2025-01-01")
    )
    firm = (published.site / "latest/firms/JATU.html").read_text(encoding="utf-8")
    firm = firm.replace("<head>", f'<head><base href="{published.site.as_uri()}/latest/firms/">')
    (tmp_path / "firm.html").write_text(firm.replace("</main>", f"{charts}</main>"), encoding="utf-8")
    page = visit()
    for width in (PHONE["width"], 1280):
        page.set_viewport_size({"width": width, "height": 740})
        page.goto((tmp_path / "firm.html").as_uri())
        page.locator(".chart").last.locator(".point").first.wait_for()
        are_whole, last_labels = zip(*page.locator(".chart").evaluate_all(DATE_LABELS), strict=True)
        assert all(are_whole) and last_labels[-2:] == ("2025", "Dec 2024"), width
        table_end = page.locator(".scroll:has([data-line])").evaluate(
            "each => each.getBoundingClientRect().right"
        )
        heads = [each.bounding_box() for each in page.locator(".scroll:has([data-line]) thead th").all()]
        assert heads and not any(box["x"] + 1 < table_end < box["x"] + box["width"] - 1 for box in heads)
    profit = page.locator(".chart").last.locator(".trace", has=page.locator(".point")).first
    assert profit.locator(".js-line").count() == 2
