"""Reads numbers and dates back from an English page, as a reader sees them."""

import re
from datetime import datetime
from typing import NamedTuple

SCALES = {"trillion": 1e12, "billion": 1e9, "million": 1e6}
DATE = re.compile(r"\b\d{1,2} [A-Z][a-z]{2} \d{4}\b")
NUMBER = re.compile(r"([<>]?)(-?)(Rp |US\$)?(\d[\d,]*(?<!,)(?:\.\d+)?)(%| trillion| billion| million)?")


class Number(NamedTuple):
    value: float
    margin: float  # half of its last digit
    currency: str | None
    bound: str  # "<", ">" or nothing

    def is_(self, value, unit=1):
        if value is None:
            return False
        if self.bound:
            return value < self.value if self.bound == "<" else value > self.value
        return abs(value / unit - self.value) <= self.margin * 1.0001


def numbers(text):
    found = []
    for bound, sign, symbol, digits, suffix in NUMBER.findall(DATE.sub("", text)):
        scale = 0.01 if suffix == "%" else SCALES.get(suffix.strip(), 1)
        margin = 0.5 * 10 ** -len(digits.partition(".")[2])
        currency = {"Rp ": "IDR", "US$": "USD"}.get(symbol)
        found.append(Number(float(sign + digits.replace(",", "")) * scale, margin * scale, currency, bound))
    return found


def shows(text, value, unit=1):
    """Whether a cell gives that value, or a dash for none."""
    found = numbers(text)
    return not found if value is None else len(found) == 1 and found[0].is_(value, unit)


def dates(text):
    return [datetime.strptime(each, "%d %b %Y").date() for each in DATE.findall(text)]


def unit_of(text):
    """The size and the currency of a unit such as `Rp billion`."""
    [scale] = (size for name, size in SCALES.items() if name in text)
    return scale, "USD" if "US$" in text else "IDR"


def text_of(element):
    return " ".join(" ".join(element.xpath(".//text()[not(parent::script)]")).split())


def cells(row):
    return [text_of(cell) for cell in row.xpath("th | td")]
