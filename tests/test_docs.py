"""The docs' links, paths, queries and dictionary are true."""

import re
from pathlib import Path

import pytest

from warehouse import database
from warehouse.dictionary import markdown

PROJECT = Path(__file__).parents[1]
PAGES = [PROJECT / "README.md", *sorted((PROJECT / "docs").glob("*.md"))]
SOURCE_PATH = r"`((?:idxwatch|extractors|warehouse|models|reports|flows|tests|deploy|benchmarks)/[\w./]+)`"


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


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []


def test_the_data_dictionary_is_the_generated_one():
    with database.in_memory() as db:
        assert (PROJECT / "docs" / "data-dictionary.md").read_text(encoding="utf-8") == markdown(db)
