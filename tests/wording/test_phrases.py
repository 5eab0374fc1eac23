"""Every key has every language, and the source names no key that is missing."""

import ast
from collections import Counter
from pathlib import Path
from string import Formatter

from wording import LANGUAGES
from wording.catalogue import declared, phrase, phrases

PROJECT = Path(__file__).parents[2]
PACKAGES = ("wording", "extractors", "warehouse", "models", "reports", "flows", "idxwatch")
SOURCES = [path for package in PACKAGES for path in sorted((PROJECT / package).rglob("*.py"))]


def arguments_of(text):
    """With their forms. A language with one plural form has only `other`."""
    return {
        part[1:] for part in Formatter().parse(text["other"] if isinstance(text, dict) else text) if part[1]
    }


def faults_of(phrase):
    if set(phrase) != set(LANGUAGES) or not all(phrase.values()):
        return "a language is missing"
    if any(arguments_of(text) != arguments_of(phrase["en"]) for text in phrase.values()):
        return "the languages take different arguments"
    if isinstance(phrase["en"], dict) and set(phrase["en"]) != {"one", "other"}:
        return "a plural form is missing"
    return None


def test_a_phrase_that_lacks_a_language_or_an_argument_is_noticed():
    assert faults_of({"en": "a"}) == faults_of({"en": "a", "id": ""}) == "a language is missing"
    assert faults_of({"en": "{a}", "id": "{b}"}) == "the languages take different arguments"
    assert faults_of({"en": {"other": "a"}, "id": "a"}) == "a plural form is missing"


def test_every_key_has_every_language_with_the_same_arguments():
    assert {key: fault for key, each in phrases().items() if (fault := faults_of(each))} == {}


def test_every_key_is_found_in_its_file():
    assert [key for key, declared in phrases().items() if phrase(key) != declared] == []


def test_no_key_is_declared_twice():
    assert [key for key, count in Counter(key for key, _ in declared()).items() if count > 1] == []


def calls_with_a_key():
    for path in SOURCES:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            is_wording = isinstance(node, ast.Call) and getattr(node.func, "id", None) in ("Message", "t")
            if is_wording and node.args and isinstance(node.args[0], ast.Constant):
                yield f"{path.relative_to(PROJECT)}:{node.lineno}", node.args[0].value, node.keywords


def test_each_key_in_the_source_exists_and_is_given_its_arguments():
    calls, known = list(calls_with_a_key()), phrases()
    assert len(calls) > 100
    assert [(place, key) for place, key, _ in calls if key not in known] == []
    lacking = {
        place: missing
        for place, key, keywords in calls
        if None not in (given := {each.arg for each in keywords})
        and (missing := {name for name, _, _ in arguments_of(known[key]["en"])} - given)
    }
    assert lacking == {}
