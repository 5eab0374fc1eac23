"""The one way in which pages are filled. Text is escaped, and a name that is not given is an error."""

from functools import cache

from jinja2 import Environment, PackageLoader, PrefixLoader, StrictUndefined
from jinja2.loaders import ChoiceLoader

from reports.public import without_commands
from reports.quoting import OPEN, with_quotations


@cache
def templates(package: str, folder: str = "", is_public: bool = False) -> Environment:
    """Whatever text is put in a public page loses its commands. Any package may use `drift/` templates."""
    shared = PrefixLoader({"drift": PackageLoader("reports.drift", "")})
    return Environment(
        loader=ChoiceLoader([PackageLoader(package, folder), shared]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
        finalize=_for_the_public if is_public else None,
    )


def _for_the_public(value: object) -> object:
    if not isinstance(value, str) or hasattr(value, "__html__"):
        return value
    text = without_commands(value)
    return with_quotations(text) if OPEN in text else text
