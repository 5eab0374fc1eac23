"""What headings and column captions say: dates, lengths of period, currency and scale."""

import re
from datetime import date
from typing import NamedTuple, TypeVar

from extractors.pdf.pages.words import letters
from extractors.typed import MONTHS, month_end, month_in

T = TypeVar("T")

_MONTH = rf"(?<![a-z])({'|'.join(MONTHS).replace('(', '(?:')})(?![a-z])"
_YEAR = r"(?<!\d)((?:199|20\d)\d)"
_DAY_AND_MONTH = re.compile(
    rf"(?<!\d)(\d\d?)[ -]*{_MONTH}|{_MONTH}\.? ?(\d\d?)(?!\d)|(?<!\d)(\d\d)[./-](\d\d)[./-](?=\d{{4}})"
)
# Spaces get lost: "endedJune30", "December 312018".
_GLUED_MONTH = re.compile(r"(?<=[a-z])(?:maret|march|juni|june|september|de[sc]ember)(?= ?\d)")
_GLUED_YEAR = re.compile(rf"{_MONTH}\.? ?[0-3]?\d(?=(?:199|20\d)\d(?!\d))")
_SHORT_YEAR = re.compile(rf"(?:\d[ -]*|[a-z] ?- ?){_MONTH}[ '-]+(\d\d)(?![\d,])|{_MONTH}['-](\d\d)(?!\d)")
_UNTIL = r"(?:-|\u2013|s[./]d\.?|to|sampai(?: dengan)?)"
_MONTH_RANGE = re.compile(rf"{_MONTH}(?: \d{{4}})? ?{_UNTIL} ?(?:\d\d? )?{_MONTH}")

_COUNTS = (
    "satu one", "dua two", "tiga three", "empat four", "lima five", "enam six", "tujuh seven",
    "delapan eight", "sembilan nine", "sepuluh ten", "sebelas eleven", "duabelas twelve",
)  # fmt: skip
_COUNT_OF = {
    name: number for number, names in enumerate(_COUNTS, 1) for name in (*names.split(), str(number))
}
_LENGTH = re.compile(
    rf"({'|'.join(_COUNT_OF)})(?:bulan|month)"
    r"|tahun(?:buku)?(?:yang)?berakhir|years?(?:then)?ended|satutahun|oneyear"
)

_CURRENCIES = {
    "IDR": r"rupiah|mata ?uang ?indonesia|indonesian ?currency|(?<![a-z])(?:rp|idr)(?![a-z])",
    "SGD": r"dol+ar ?singapura|singapore ?dollar|(?<![a-z])(?:sgd|s\$)",
    "AUD": r"dol+ar ?australia|australian ?dollar|(?<![a-z])aud(?![a-z])",
    "USD": r"dol+ar[ -]?(?:amerika|a\.? ?s|u\.?s)|(?:u\.? ?s\.?|united ?states?|american|\bas) ?dol+ar"
    r"|usd|(?:us|as) ?\$|\$ ?as"
    # A dollar of no country, as in "dalam ribuan Dolar": the exchange's issuers report in no other.
    r"|(?:(?<=dalam )|(?<=[ua]an )|(?<=uang )|(?<=\bin )|(?<=\bof ))dol+ars?(?= ?(?:penuh|$|[,;)]))",
    "EUR": r"(?<![a-z])euro?(?![a-z])",
    "JPY": r"(?<![a-z])(?:yen|jpy)(?![a-z])",
}
_SCALES = {  # not the "juta" of "lanjutan", nor the "ribu" of "distribusi"
    10**12: r"tril+i?y?un|trillion",
    10**9: r"mil[iy]ar|billion|(?<![a-z])bn(?![a-z])",
    10**6: r"(?<!lan)juta|million|(?<![a-z])(?:jt|mn|mio)(?![a-z])|(?<![\d.,])000[.,]000(?![\d.,])",
    10**3: r"(?<!t)ribu|thousand|(?<![\d.,])000(?![\d.,])",
}
_UNIT_PHRASE = re.compile(r"(?:dalam|(?<![a-z])in(?![a-z])|expressedin|statedin|\()(?=([^()]{2,70}))")
_INTERPOSED = re.compile(r"(?:kecuali dinyatakan lain|unless otherwise stated), ?(?=dalam |in )")
_PLAIN = re.compile(
    r"(?:disajikan|dinyatakan|dalam|mata|uang|satuan|angka|nilai|jumlah|penuh|"
    r"expressed|stated|presented|indonesian?|amounts?|figures|full|whole|currency|in|of|the)*"
)


class Unit(NamedTuple):
    currency: str | None = None
    scale: int | None = None


def _tidy(text: str) -> str:
    text = re.sub(r"\b([12]) ([09]) (\d) (\d)\b", r"\1\2\3\4", text.lower())  # letter-spaced years
    text = _GLUED_MONTH.sub(r" \g<0>", re.sub(r"[#!\s]+", " ", text))
    return _GLUED_YEAR.sub(r"\g<0> ", text)


def years_back(text: str) -> int | None:
    """OJK's form may leave its columns as "Posisi Tgl. Laporan" and "... Th. Sebelumnya", for the heading to date."""
    text = letters(text)
    if re.search("sebelumnya|(?:previous|prior)(?:year|period)", text):
        return 1
    return 0 if re.search("posisi(?:tgl|tanggal)|(?:tgl|tanggal)laporan|reportingdate", text) else None


def years_in(text: str) -> list[int]:
    text = _tidy(text)
    if years := re.findall(_YEAR, text):
        return [int(year) for year in years]
    return [2000 + int(match[2] or match[4]) for match in _SHORT_YEAR.finditer(text)]


def _day_and_month(match: re.Match[str]) -> tuple[int, int]:
    if match[5]:
        first, second = int(match[5]), int(match[6])
        return (second, first) if second > 12 else (first, second)
    return int(match[1] or match[4]), month_in(match[2] or match[3])


def day_and_month_in(text: str) -> tuple[int | None, int] | None:
    """The last day and month named. A month alone has no day, and stands for its end."""
    text = _tidy(text)
    months = re.findall(_MONTH, text)
    found = [_day_and_month(match) for match in _DAY_AND_MONTH.finditer(text)]
    if found and (found[-1][0] == 1 or found[-1][0] >= 28 or re.search(_YEAR, text)):
        return found[-1]
    return (None, month_in(months[-1])) if months else None


def make_date(year: int, day: int | None, month: int) -> date | None:
    """Days at or past a month's end are its end: issuers do print "31 September"."""
    if not 1 <= month <= 12 or day == 0:
        return None
    end = month_end(year, month)
    return end if day is None or day >= (28 if month == 2 else end.day) else end.replace(day=day)


def dates_in(text: str) -> list[date]:
    """Every date, where "30 Juni 2018 dan 2017" names two."""
    text = _tidy(text)
    days = list(_DAY_AND_MONTH.finditer(text))
    dates = []
    for year in re.finditer(_YEAR, text):
        before = [match for match in days if match.end() <= year.start()]
        if before and (found := make_date(int(year[1]), *_day_and_month(before[-1]))):
            dates.append(found)
    return dates


def lengths_in(text: str) -> list[int]:
    """Every length of period that is named, in months."""
    text = _tidy(text)
    squashed = re.sub(r"[^a-z0-9]", "", re.sub(r"\d{4}", "x", text))
    lengths = [_COUNT_OF[match[1]] if match[1] else 12 for match in _LENGTH.finditer(squashed)]
    ranges = _MONTH_RANGE.findall(text)
    return lengths or [(month_in(last) - month_in(first)) % 12 + 1 for first, last in ranges]


def _first_named(patterns: dict[T, str], text: str) -> T | None:
    found = re.search("|".join(f"({pattern})" for pattern in patterns.values()), text)
    return list(patterns)[(found.lastindex or 1) - 1] if found else None


def unit_in_caption(text: str) -> Unit:
    """The currency and the scale that a few words name, such as "US$ '000"."""
    text = _tidy(text)
    return Unit(_first_named(_CURRENCIES, text), _first_named(_SCALES, text))


def unit_in_heading(text: str) -> Unit:
    """The unit of "(Disajikan dalam jutaan Rupiah, kecuali ...)" and its like.

    Amounts are taken as full only when every word before the currency is understood, so that a misspelt
    or misread "ribuan" leaves the scale unknown.
    """
    text = re.split("kecuali|except|unless", _INTERPOSED.sub("", _tidy(text)))[0]
    found = Unit()
    for match in _UNIT_PHRASE.finditer(text):
        phrase = re.split(r"(?<![a-z])(?:dan|and) |[,;/]", match[1])[0]
        currency, scale = unit_in_caption(phrase)
        if currency and not scale and not _first_named(_SCALES, text):
            before = letters(re.split(_CURRENCIES[currency], phrase)[0])
            scale = 1 if _PLAIN.fullmatch(before) else None
        if currency and scale and found.currency in (None, currency):
            return Unit(currency, scale)
        found = Unit(found.currency or currency)
    return next(filter(None, map(_parted_unit, re.findall(r"\(([^()]+)", text))), found)


def bare_scale(text: str) -> int | None:
    """The scale of a heading that leaves the currency to the captions, as "(Dalam jutaan)" does."""
    phrases = _UNIT_PHRASE.findall(re.split("kecuali|except|unless", _tidy(text))[0])
    return next(filter(None, (unit_in_caption(phrase).scale for phrase in phrases)), None)


def _parted_unit(bracket: str) -> Unit | None:
    """The unit of "dalam Rupiah, dalam ribuan", if no other word could say what the scale applies to."""
    currency, scale = unit_in_caption(bracket)
    if not currency or not scale:
        return None
    rest = re.sub(f"(?:{_SCALES[scale]})(?:an|s)?|{_CURRENCIES[currency]}", "", bracket)
    return Unit(currency, scale) if _PLAIN.fullmatch(letters(rest)) else None
