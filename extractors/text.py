"""Text as people's tools save it, and names as a message lists them."""

import codecs
from collections.abc import Iterable
from functools import reduce

from wording import Message


def all_of(names: Iterable[str]) -> str:
    """With "and" between each two, where a comma would be lost among those of the sentence."""
    return reduce(lambda first, second: Message("files.both", first=first, second=second), names)


def decode(data: bytes) -> str:
    """UTF-8 or UTF-16 with or without a byte-order mark, else Windows-1252. Raises `UnicodeDecodeError`."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16")
    head = data[:200]
    if head.count(0) > len(head) / 3:  # in UTF-16, every other byte of Latin text is zero
        return data.decode("utf-16-be" if head[0] == 0 else "utf-16-le")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252")
