"""What a reader who is not the operator is told, and the checks that hold the pages to it."""

import csv

import pytest
from jinja2 import UndefinedError

from reports.plain_text import encoded_without_controls, without_controls
from reports.public import PublicWords, without_commands
from reports.quoting import place_in_file, quotation, with_quotations
from reports.templating import templates
from reports.words import Words
from tests.support.language import COMMAND, PROJECT, commands_on_pages, english_on_indonesian_pages
from tests.wording.test_phrases import arguments_of
from wording import Message, joined
from wording.catalogue import phrases

INDONESIAN_PAGE = '<html lang="id"><head><title>Mutu data</title></head><body>{}</body></html>'


def test_no_phrase_keeps_a_command_in_public():
    texts = [
        text
        for key, phrase in phrases().items()
        if key != "demo.next"  # a table of commands, for the terminal
        for worded in phrase.values()
        for text in (worded.values() if isinstance(worded, dict) else [worded])
    ]
    assert sum(bool(COMMAND.search(text)) for text in texts) > 100
    assert [text for text in map(without_commands, texts) if COMMAND.search(text)] == []


def test_a_public_phrase_stands_for_one_that_gives_its_arguments():
    known = phrases()
    for key in (key for key in known if key.startswith("public.")):
        needed, given = ({name for name, *_ in arguments_of(known[each]["en"])} for each in (key, key[7:]))
        assert needed <= given, key


def test_only_the_clause_with_the_command_goes():
    t = PublicWords("en")
    assert t("portfolio.old", days=30) == "These verdicts are 30 days old."
    assert t.message("It is late; `idxwatch needs` says why. See `runs`.") == "It is late. See runs."
    nested = joined([Message("run_date.old_statements", period_end="2023-12-31", day="2024-04-30")])
    assert t.message(nested) == "Most firms' latest statements are for 31 Dec 2023 or earlier."


def test_a_finding_names_each_standard_line_in_words():
    with (PROJECT / "extractors" / "standard_lines.csv").open(encoding="utf-8") as file:
        lines = [row["line"] for row in csv.DictReader(file)]
    assert [line for line in lines if PublicWords("id").name(line) == line] == []


def test_other_peoples_words_are_quoted_with_their_language():
    failure = Message("training.failed.training", error="<b> overflow")
    assert with_quotations(PublicWords("id").message(failure)) == (
        "pelatihan gagal: <q lang='en'>&lt;b&gt; overflow</q>"
    )
    assert quotation("Jumlah <aset>") == "<q lang='id'>Jumlah &lt;aset&gt;</q>"
    assert place_in_file("page 3", "Total assets", Words("id")) == (
        "halaman <code>3</code> · <q lang='en'>Total assets</q>"
    )


@pytest.mark.parametrize(
    ("body", "found"),
    [
        ("<p>Laporan ini <b>could not be read</b>.</p>", ["could not be read"]),
        ('<p lang="en">What each firm owes</p>', ["What each firm owes"]),
        ("<td>column cash</td><th>Threshold</th>", ["column cash", "Threshold"]),
        ('<div aria-label="Chance over time" title="page 3"></div>', ["page 3", "Chance over time"]),
        ('<script type="application/json">{"lanes": [["late report"]]}</script>', ["late report"]),
        ("<q>There is doubt</q>", ["There is doubt"]),
        ('<q lang="en">There is doubt</q> <code>total_assets in use</code>', []),
        ("<p>Steel Pipe Industry of Indonesia Tbk: ekuitas negatif, menurut report_2023.pdf</p>", []),
    ],
)
def test_english_on_an_indonesian_page_is_found(tmp_path, body, found):
    (tmp_path / "page.html").write_text(INDONESIAN_PAGE.format(body), encoding="utf-8")
    assert list(english_on_indonesian_pages(tmp_path)) == found


def test_a_feed_and_a_command_are_found_and_a_folder_without_pages_does_not_pass(tmp_path):
    with pytest.raises(AssertionError, match="no Indonesian page"):
        english_on_indonesian_pages(tmp_path)
    feed = '<feed xml:lang="id"><title>It was halted</title><summary>Jalankan idxwatch run</summary></feed>'
    (tmp_path / "feed.xml").write_text(feed, encoding="utf-8")
    assert english_on_indonesian_pages(tmp_path)["It was halted"] == "feed.xml"
    assert commands_on_pages(tmp_path) == {"Jalankan idxwatch run": "feed.xml"}


def test_the_published_site_has_neither(published):
    assert list(english_on_indonesian_pages(published.site)) == ["file"]  # the name of each made-up file
    assert commands_on_pages(published.site) == {}


def test_a_public_page_escapes_every_kind_of_value_and_knows_no_missing_name():
    fill = templates("reports.site", "templates", is_public=True).from_string
    row = {"text": "<b>`x`", "items": "", "listed": ["<"], "told": Message("about", subject="<", message="&")}
    shown = fill("{{ row.text }} {{ row.listed }} {{ row.told }} {{ row.items() | length }} {{ safe }}")
    assert shown.render(row=row, safe=quotation("<")) == (
        "&lt;b&gt;x [&#39;&lt;&#39;] &lt;: &amp; 4 <q lang='und'>&lt;</q>"
    )
    for source in ("{{ row.absent }}", "{{ absent }}", "{{ absent() }}", "{{ row.text.absent }}"):
        with pytest.raises(UndefinedError):
            fill(source).render(row=row)


def test_a_page_loses_the_same_control_characters_as_any_text():
    text = "".join(chr(code) for code in range(0x10100) if not 0xD800 <= code < 0xE000)
    assert encoded_without_controls(text) == without_controls(text).encode() != text.encode()
