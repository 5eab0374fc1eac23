"""The one way in which pages are filled. Text is escaped, and a name that is not given is an error."""

import re
from datetime import date
from functools import cache, lru_cache
from typing import Any

from jinja2 import Environment, PackageLoader, PrefixLoader, StrictUndefined, Undefined, nodes
from jinja2.compiler import CodeGenerator, Frame
from jinja2.loaders import ChoiceLoader
from jinja2.runtime import markup_join
from markupsafe import Markup, escape

from reports.public import without_commands
from reports.quoting import OPEN, with_quotations

_OPTIONAL_END = re.compile(r"</(td|th|tr|dt|dd|li)>\n?")
_OF_ANY_DICT = frozenset(dir(dict))
_NEEDS_NO_ESCAPE = frozenset(
    {int, float, date, Undefined}
)  # the last is what `x if y` gives without an `else`


@cache
def templates(package: str, folder: str = "", is_public: bool = False) -> Environment:
    """Whatever text is put in a public page loses its commands. Any package may use `drift/` templates."""
    shared = PrefixLoader({"drift": PackageLoader("reports.drift", "")})
    return (_PublicEnvironment if is_public else Environment)(
        loader=ChoiceLoader([PackageLoader(package, folder), shared]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )


class _DirectCode(CodeGenerator):
    """A site shows millions of values, and Jinja's own way to call and to escape takes half of its time."""

    def visit_Template(self, node: nodes.Template, frame: Frame | None = None) -> None:
        super().visit_Template(node, frame)
        self.writeline("from operator import call")
        self.writeline("escape, markup_join = environment.for_the_public, environment.join")

    def visit_Call(self, node: nodes.Call, frame: Frame, forward_caller: bool = False) -> None:
        """So a function cannot ask for the template's context, as with `pass_context`."""
        self.write("call(")
        self.visit(node.node, frame)
        self.signature(node, frame, {"caller": "caller"} if forward_caller else None)
        self.write(")")


class _PublicEnvironment(Environment):
    code_generator_class = _DirectCode

    def preprocess(self, source: str, name: str | None = None, filename: str | None = None) -> str:
        """HTML does without these end tags, which would be a tenth of every edition that is kept."""
        return _OPTIONAL_END.sub("", super().preprocess(source, name, filename))

    @staticmethod
    def for_the_public(value: Any) -> str:
        """Escapes every value that a page shows."""
        if type(value) is str:
            return _public_text(value)
        if type(value) is Markup:
            return value
        if type(value) in _NEEDS_NO_ESCAPE:
            return str(value)
        is_text = isinstance(value, str) and not hasattr(value, "__html__")
        return _public_text(str(value)) if is_text else escape(value)

    @staticmethod
    def join(parts: tuple[Any, ...]) -> str:
        """The operator `~`, which mostly makes a phrase's key."""
        if len(parts) == 2 and type(parts[0]) is type(parts[1]) is str:
            return parts[0] + parts[1]
        return markup_join(parts)

    def getattr(self, obj: Any, attribute: str) -> Any:
        """Jinja comes to a row's column only by way of an exception."""
        if type(obj) is dict and attribute in obj and attribute not in _OF_ANY_DICT:
            return obj[attribute]
        try:
            return getattr(obj, attribute)
        except AttributeError:
            return super().getattr(obj, attribute)

    def make_globals(self, d: Any) -> Any:
        """Each rendering copies them, which is slow for Jinja's chain of dictionaries."""
        return self.globals | d if d else self.globals


@lru_cache(maxsize=50_000)
def _public_text(text: str) -> str:
    text = without_commands(text)
    return str(with_quotations(text) if OPEN in text else escape(text))
