"""Text from filings and users, made safe to show."""

import re
import textwrap

LINE = 100

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ufffe\uffff]")
_ASCII_CONTROLS_AS_SPACES = bytes(
    32 if code < 128 and _CONTROL.match(chr(code)) else code for code in range(256)
)
_OTHER_CONTROLS = re.compile(rb"\xc2[\x80-\x9f]"), re.compile(rb"\xef\xbf[\xbe\xbf]")


def without_controls(text: str) -> str:
    """For files: XML cannot hold control characters. Tabs, line breaks and unusual spaces stay."""
    return _CONTROL.sub(" ", text)


def encoded_without_controls(text: str) -> bytes:
    """The same as UTF-8, and several times quicker on a whole page."""
    content = text.encode().translate(_ASCII_CONTROLS_AS_SPACES)
    for control in _OTHER_CONTROLS:
        content = control.sub(b" ", content)
    return content


def printable(text: str) -> str:
    """For terminals and messages: without the hidden characters that could steer one. Line breaks stay."""
    if type(text) is str and text.isprintable():
        return text
    return "".join(letter if letter.isprintable() or letter == "\n" else " " for letter in text)


def on_one_line(text: str) -> str:
    """Without line breaks too, through which a name could pose as something else."""
    return printable(text).replace("\n", " ")


def shortened(text: str, longest: int) -> str:
    line = " ".join(printable(text).split())
    return line if len(line) <= longest else f"{line[: longest - 1]}…"


def wrapped(text: str, indent: str = "", hanging: str = "", width: int = LINE) -> str:
    """A paragraph for a terminal. No path or hyphened word is broken."""
    return textwrap.fill(
        on_one_line(text), width, initial_indent=indent, subsequent_indent=indent + hanging,
        break_on_hyphens=False, break_long_words=False,
    )  # fmt: skip
