"""Finds what a folder's pages must not say: English on an Indonesian page, and commands on a public one.

A word is English if the English phrases or the warehouse's dictionary use it and no Indonesian phrase does.
Names of firms have capitals, so a capitalised word counts only where it starts its text.
"""

import json
import re
from functools import cache
from pathlib import Path

from lxml import etree, html

from reports.site.addresses import DRIFT_ANNEX
from wording.catalogue import phrases

PROJECT = Path(__file__).parents[2]
ATTRIBUTES = ("title", "alt", "placeholder", "aria-label", "data-wording", "data-title")
# Commands, and the names of files, columns and settings, are the same in every language.
NAMES = re.compile(r"`[^`]*`|<[^>]*>|\{[^}]*\}|\S*\w[_./=]\w\S*|--[\w-]+")
PROPER_NAME = re.compile(r"[A-Z][\w.'-]*(?: (?:of |and |& )?\(?[A-Z][\w.'-]*\)?)+")
WORD = re.compile(r"[A-Za-z]+")
# These are too short for the vocabulary, or an Indonesian phrase quotes them.
ALSO_ENGLISH = "of is to in by at or as no from loss year months never financial ratio watchlist check drift"
COMMAND = re.compile(
    r"`|(?<![\w-])--[a-z]|\bidxwatch (run|needs(?! attention)|ingest|follow|status|start|serve|rebuild|sql)\b"
)
XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"


def english_on_indonesian_pages(folder):
    """Each English text, with the first page or feed that shows it. A quotation marked as English may stay."""
    found, pages = {}, 0
    for path in sorted(each for each in Path(folder).rglob("*") if each.suffix in (".html", ".xml")):
        texts = _indonesian_texts(path)
        pages += bool(texts)
        for text in texts:
            if text not in found and _is_english(text):
                found[text] = path.relative_to(folder).as_posix()
    assert pages, f"{folder} holds no Indonesian page"
    return found


def commands_on_pages(folder):
    """Each text with a command, an option or a backtick, and a page or feed that shows it."""
    found = {}
    for path in sorted(each for each in Path(folder).rglob("*") if each.suffix in (".html", ".xml")):
        if path.name != DRIFT_ANNEX:  # megabytes of Evidently's scripts
            texts = html.fromstring(path.read_bytes()).xpath("//text()[not(parent::script or parent::style)]")
            found |= {
                text.strip(): path.relative_to(folder).as_posix() for text in texts if COMMAND.search(text)
            }
    return found


def _indonesian_texts(path):
    content = path.read_bytes()
    if b'lang="id"' not in content:
        return []
    if path.suffix == ".xml":
        feed = etree.fromstring(content)
        shown = feed.iter("{*}title", "{*}subtitle", "{*}summary") if feed.get(XML_LANG) == "id" else ()
        return [element.text for element in shown]
    page = html.fromstring(content.decode())
    # A page in both languages holds a part for each.
    parts = [page] if page.get("lang") == "id" else page.xpath("//*[@lang='id'][not(@hreflang)]")
    return [text for part in parts for raw in _texts(part) if (text := " ".join(raw.split()))]


def _texts(element):
    is_quotation = element.tag in ("q", "blockquote", "cite") and element.get("lang") is not None
    is_other_version = element.get("hreflang") == "en" or element.get("data-version") == "en"
    if (
        is_quotation
        or is_other_version
        or element.tag in ("code", "style")
        or not isinstance(element.tag, str)
    ):
        return
    if element.tag == "script":
        if element.get("type") == "application/json":
            yield from _strings(json.loads(element.text))
        return
    yield from (element.get(name, "") for name in ATTRIBUTES)
    yield element.text or ""
    for child in element:
        yield from _texts(child)
        yield child.tail or ""


def _strings(value):
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _strings(each)


@cache
def _is_english(text):
    words = WORD.findall(NAMES.sub(" ", PROPER_NAME.sub(" ", text)))
    judged = [
        word.lower() for place, word in enumerate(words) if word.islower() or (not place and word.istitle())
    ]
    return any(word in _english_words() for word in judged)


@cache
def _english_words():
    def words(texts):
        return {
            word.lower() for text in texts for word in WORD.findall(NAMES.sub(" ", text)) if len(word) > 2
        }

    def worded(language):
        for phrase in phrases().values():
            yield from phrase[language].values() if isinstance(phrase[language], dict) else [phrase[language]]

    dictionary = (PROJECT / "docs" / "data-dictionary.md").read_text(encoding="utf-8")
    return words([*worded("en"), dictionary]) - words(worded("id")) | {*ALSO_ENGLISH.split()}
