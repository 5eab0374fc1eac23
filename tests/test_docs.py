"""The docs' links, paths, commands, lists and dictionary are true."""

import re
from ast import literal_eval
from pathlib import Path

import pytest
from typer.main import get_command

from flows.cli import app
from warehouse import database, scripts
from warehouse.dictionary import markdown
from wording import filling

PROJECT = Path(__file__).parents[1]
PAGES = [PROJECT / "README.md", *sorted((PROJECT / "docs").glob("*.md"))]
FOLDERS = "idxwatch|wording|extractors|warehouse|models|reports|flows|tests|deploy|benchmarks"
SOURCE_PATH = rf"(?:`|pytest )((?:{FOLDERS})/[a-z\d_./]+)`"
COMMAND = r"(?m)(?:^|`|&& )idxwatch ([a-z][^`#&\n]*)"


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_paths_lead_somewhere(page):
    text = page.read_text(encoding="utf-8")
    for file, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", text):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"
    assert [path for path in re.findall(SOURCE_PATH, text) if not (PROJECT / path).exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands_and_their_options_exist(page):
    text = page.read_text(encoding="utf-8").replace("\\\n", "")
    blocks = "\n".join(re.findall(r"(?s)```.*?```|`[^`]+`", text))
    for line in re.findall(COMMAND, blocks):
        command, words = get_command(app), line.split()
        while hasattr(command, "commands") and words:
            command = command.get_command(None, words.pop(0))
            assert command, line
        known = {name for each in command.params for name in (*each.opts, *each.secondary_opts)}
        assert {word for word in words if word.startswith("--")} <= {*known, "--help"}, line


def test_the_page_of_events_lists_every_kind_and_its_query_runs():
    page = (PROJECT / "docs" / "events.md").read_text(encoding="utf-8")
    table = page.partition("## Kinds")[2].partition("\n## ")[0]
    listed = re.findall(r"`(\w+)`", " ".join(re.findall(r"(?m)^\|(.*?)\|", table)))
    assert set(listed) == set(re.findall(r"'(\w+)' AS kind,", scripts.definitions()["events"].sql))
    with database.in_memory() as db:
        assert "known_on" in db.sql(re.findall(r"(?s)```sql\n(.*?)```", page)[0]).columns


def test_the_forms_of_a_phrase_are_all_listed_and_give_what_is_shown(monkeypatch):
    page = (PROJECT / "docs" / "extending.md").read_text(encoding="utf-8")
    assert {*filling.SEPARATORS, *filling.NUMBER_FORMS} <= set(re.findall(r"`{x:?(.*?)}`", page))
    rows = re.findall(r"(?m)^\| `({x.*?})` \| `(.*?)` \| (.*?) \| (.*?) \|$", page)
    assert len(rows) > 10
    monkeypatch.setattr(filling, "phrase", lambda text: {"en": text, "id": text})
    for text, value, *shown in rows:
        assert [filling.fill(text, {"x": literal_eval(value)}, each) for each in ("en", "id")] == shown


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []


def test_the_data_dictionary_is_the_generated_one():
    with database.in_memory() as db:
        assert (PROJECT / "docs" / "data-dictionary.md").read_text(encoding="utf-8") == markdown(db)
