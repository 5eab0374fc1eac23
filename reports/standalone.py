"""A page that holds both languages and needs no other file, so that it can be sent to a phone."""

from collections.abc import Callable
from importlib.resources import files

from markupsafe import Markup

from reports.plain_text import without_controls
from reports.templating import templates
from reports.words import Words
from wording import LANGUAGES, Language


def standalone_page(version: Callable[[Language], tuple[str, str]], first: Language, note: str = "") -> bytes:
    """`version` gives the title and the main part's HTML. `note` is the key of a phrase for the header."""
    static = files("reports.site") / "static"
    style, *scripts = (
        Markup((static / name).read_text(encoding="utf-8"))
        for name in ("site.css", "age.js", "standalone.js")
    )
    versions = [(Words(each), *version(each)) for each in sorted(LANGUAGES, key=lambda each: each != first)]
    template = templates("reports").get_template("standalone.html.jinja")
    return without_controls(
        template.render(versions=versions, note=note, style=style, scripts=scripts)
    ).encode()
