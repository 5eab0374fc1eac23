"""Finds the code of a row, whose name may wrap above or below its figures and hold words like a code."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from extractors.brokers.headers import Columns
from extractors.brokers.lines import Line

SHARE = re.compile(r"[A-Z]{4}")
# A warrant or a right, a share, or the code of a fund, a bond or a structured warrant.
CODE = re.compile(
    r"(?:IDX:)?(?P<code>[A-Z]{4} ?- ?[WR]\d?(?=$|[ -])|[A-Z]{4}[MP]?|R-[A-Z\d]+|[A-Z]{2,}\d[A-Z\d]*)"
    r"(?:\.[A-Z]+|\*+)?(?:$|(?P<dash> ?- ?(?=[^\s\d]|\d+[A-Za-z ]*[A-Za-z])|-)|[ :])"
)
BEFORE_CODE = re.compile(r"(?:(?P<number>\d{1,3})(?:[.)] ?| ))?(?:ID\w{9}\d )?")
BRACKETED = re.compile(r"\(([A-Z]{4}(?:-[WR]\d?)?)\)")
ENDING = re.compile(r"\btbk\b", re.I)
MOST_LINES_ABOVE = 3
# Frequent in names. They only settle which of two words is the code, as some are codes too.
NAME_WORDS = re.compile(
    "BANK|JAYA|RAYA|ASIA|INDO|AGRO|BUMI|ALAM|NUSA|MEGA|DANA|DAYA|TIGA|BINA|INTI|SARI|CIPTA|ARTA|BARA|BAJA|GUNA|"
    "MAJU|LAND|FOOD|GOLD|STAR|TECH|AUTO|PLUS|SERI|JASA|DUTA|KAYA|TAMA|PURA|BALI|JAWA|EMAS|TOWN|CITY|LINE|THIS"
)


class Code(NamedTuple):
    text: str
    line: Line
    place: int = 0  # among the line's words
    number: int | None = None
    is_dashed: bool = False  # joined to its name, as ZZAA-CONTOH

    @property
    def is_share(self) -> bool:
        return bool(SHARE.fullmatch(self.text))

    @property
    def is_set_apart(self) -> bool:
        """From a name that follows, by more than a space."""
        words = self.line.words[self.place :]
        gaps = [after.left - word.right for word, after in pairwise(words)]
        return len(gaps) > 1 and bool(re.match("[A-Za-z]{2}", words[1].text)) and gaps[0] > 1.5 * min(gaps)


def ends_a_name(line: Line) -> bool:
    return bool(ENDING.search(line.text))


def number_of(line: Line) -> int | None:
    before = BEFORE_CODE.match(line.text)
    return int(before["number"]) if before and before["number"] else None


def code_at_start(line: Line) -> Code | None:
    before = BEFORE_CODE.match(line.text)
    if not before or not (found := CODE.match(line.text, before.end())):
        return None
    return Code(
        found["code"].replace(" ", ""), line, before[0].count(" "), number_of(line), bool(found["dash"])
    )


def code_within(line: Line, above: Sequence[Line], columns: Columns) -> Code | None:
    """Where a name or a figure comes before the column of codes, so that no name follows a code."""
    is_after_name = "name" in columns[: columns.index("code")]
    for each in [line, *above[-1:]]:
        found = [
            Code(code["code"], each, place)
            for place, word in enumerate(each.words)
            if (code := CODE.fullmatch(word.text.strip("()"))) and SHARE.match(code["code"])
            if not (
                is_after_name
                and re.search("[A-Za-z]{3}", "".join(x.text for x in each.words[place + 1 :][:1]))
            )
        ]
        if found:
            return found[-1 if is_after_name else 0]
    return None


def code_in_brackets(line: Line) -> Code | None:
    return Code(found[-1], line) if (found := BRACKETED.findall(line.text)) else None


def code_of(
    line: Line, above: Sequence[Line], before: Line | None, is_dashed: bool, has_codes_above: bool
) -> Code | None:
    """`above` are the lines since the figures of the row `before`. None if there is no code, or no telling."""
    is_name_open = before is not None and not ends_a_name(before)
    ended = next((place + 1 for place, each in enumerate(above) if ends_a_name(each)), 0)
    wrapped = above[:ended] if is_name_open else []
    codes = [code for each in [*above[-MOST_LINES_ABOVE:], line] if (code := code_at_start(each))]
    if is_dashed:
        codes = [code for code in codes if code.is_dashed or not code.is_share]
    if re.search("[A-Za-z]{4}", line.text):  # then a name that has ended above is another row's
        codes = [code for code in codes if code.line is line or not ends_a_name(code.line)]

    def left(code: Code) -> float:
        return code.line.words[code.place].left

    signs: list[Callable[[Code], object]] = [
        lambda code: code.is_dashed or code.number or is_dashed,
        lambda code: is_dashed or left(code) < min(map(left, codes)) + 2,
        lambda code: code.line not in wrapped,
        lambda code: code.is_set_apart,
        lambda code: not NAME_WORDS.fullmatch(code.text),
        lambda code: code.line is line and is_name_open and not ends_a_name(line),
        lambda code: code.line is not line and has_codes_above,
    ]
    for sign in signs:
        codes = list(filter(sign, codes)) or codes
    return codes[0] if len(codes) == 1 else None
