"""An Atom feed with an entry for each change of tier."""

from datetime import date
from uuid import NAMESPACE_URL, uuid5
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from reports.plain_text import without_controls
from reports.sentences.verdict import outlook, reasons
from reports.site.addresses import firm_address, front_address, in_language
from reports.site.edition import Edition, Row
from reports.words import Words

FEED = "feed.xml"
MOST_EARLIER_ENTRIES = 300


def feed(edition: Edition, t: Words) -> bytes:
    """An entry's id rests on the change alone, so a reader is not shown it again after a later run."""
    to_root = "../" * in_language(FEED, t.language).count("/")
    root = f"{edition.site_url.rstrip('/')}/" if edition.site_url else to_root
    fictional = f"[{t('fictional')}] " if edition.is_demo else ""

    atom = Element("feed", {"xmlns": "http://www.w3.org/2005/Atom", "xml:lang": t.language})
    _add(atom, id=_id(edition, t), title=fictional + t("feed.title"), subtitle=t("disclaimer"))
    _add(atom, updated=_stamp(edition.as_of))
    _add(SubElement(atom, "author"), name="idxwatch")
    SubElement(atom, "link", href=root + front_address(t.language))
    SubElement(atom, "link", rel="self", href=root + in_language(FEED, t.language))
    newest = sum(move["as_of"] == edition.as_of for move in edition.moves)
    for move in edition.moves[: newest + MOST_EARLIER_ENTRIES]:
        entry = SubElement(atom, "entry")
        _add(
            entry,
            id=_id(edition, t, move["as_of"], move["ticker"], move["tier"]),
            title=fictional + _title(move, t),
            updated=_stamp(move["as_of"]),
            summary=" ".join([outlook(move, t), *reasons(move["reason_details"], t)]),
        )
        SubElement(entry, "link", href=root + firm_address(move["ticker"], t.language))
        SubElement(entry, "category", term=move["change"], label=t.change(move["change"]))
    indent(atom)
    return tostring(atom, encoding="utf-8", xml_declaration=True)


def _title(move: Row, t: Words) -> str:
    firm = f"{move['ticker']} ({move['name']})" if move["name"] else move["ticker"]
    was = f", {t('verdict.was', tier=t.tier(move['previous_tier']))}" if move["previous_tier"] else ""
    return f"{firm}: {t.tier(move['tier'])}{was}"


def _add(parent: Element, **texts: str) -> None:
    for tag, text in texts.items():
        SubElement(parent, tag).text = without_controls(text)


def _id(edition: Edition, t: Words, *parts: object) -> str:
    name = "/".join(map(str, ("idxwatch", "demo" if edition.is_demo else "idx", t.language, *parts)))
    return uuid5(NAMESPACE_URL, name).urn


def _stamp(day: date) -> str:
    return f"{day}T00:00:00+07:00"
