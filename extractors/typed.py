"""Numbers, dates and tickers as people write them. What can be read in two ways is never guessed."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date, datetime, timedelta, timezone
from decimal import Decimal
from functools import lru_cache
from typing import TypeVar

from wording import Message

T = TypeVar("T")

MONTHS = (
    "jan(uary|uari)?", "[fp]eb(ruary|ruari)?", "mar(ch|et)?|mrt", "apr(il)?", "may|mei", "jun[ei]?", "jul[yi]?",
    "aug(ust)?|ag(u|s|t|st|ust|ustus)", "sep(t|tember)?", "o[ck]t(ober)?", "no[vp](ember)?", "de[cs](ember)?",
)  # fmt: skip
MONTH_PATTERNS = [re.compile(rf"(?<![a-z])({names})(?![a-z])", re.I) for names in MONTHS]
TIME_OF_DAY = re.compile(
    r"[T ,]+(?P<hour>\d\d?)[:.](?P<minute>\d\d)([:.](?P<second>\d\d)([.,]\d+)?)? ?(?P<half>[ap]m)? ?"
    r"(?P<zone>Z|WIB|WITA|WIT|UTC|GMT)? ?((?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?$",
    re.I,
)
ZONE_HOURS = {"WIB": 7, "WITA": 8, "WIT": 9}
JAKARTA = timezone(timedelta(hours=ZONE_HOURS["WIB"]))
UNIX_TIME = re.compile(r"(9\d{8}|[1-3]\d{9})(000)?", re.A)  # in seconds or thousandths, from 1998
DATE_IN_TEXT = re.compile(
    r"(?<!\d)(20\d\d[-_. ]?\d\d[-_. ]?\d\d"
    r"|\d\d?[-_./ ](\d\d?|[a-z]{3,9})[-_./ ]20\d\d|[a-z]{3,9} \d\d?,? 20\d\d)(?!\d)",
    re.I,
)
MONTH_NAME = "|".join(re.sub(r"\(", "(?:", names) for names in MONTHS)
MONTH_IN_TEXT = re.compile(
    rf"(?<![a-z])({MONTH_NAME})[-_., ]*(20\d\d)(?!\d)|(?<!\d)(20\d\d)[-_. ]*({MONTH_NAME})(?![a-z])"
    r"|(?<!\d)(20\d\d)[-_. ]?(\d\d)(?!\d)|(?<![a-z\d])(\d\d)[-_./ ](20\d\d)(?!\d)",
    re.I,
)
DATE_ORDERS = ("day_first", "month_first")
EXCEL_EPOCH = date(1899, 12, 30)
EXCEL_DAYS = range(20_000, 80_000)  # 1954 to 2119

MAGNITUDES = {
    **dict.fromkeys(["ribu", "rb", "thousand", "k"], 3),
    **dict.fromkeys(["juta", "jt", "million", "mn", "mio"], 6),
    **dict.fromkeys(["miliar", "milyar", "billion", "bn", "b"], 9),
    **dict.fromkeys(["triliun", "trilyun", "trillion", "tn", "t"], 12),
}
CURRENCY_SIGN = re.compile(r"rp\.?|idr|usd|us\$|\$|[,.]-$", re.I)
SPACES = re.compile("[\\s'\N{RIGHT SINGLE QUOTATION MARK}]")
SIGNED = re.compile(
    r"(?P<open>\()?(?P<before>[+-])?(?P<digits>[\d.,]+)(?P<power>e[+-]?\d\d?)?(?P<after>-)?(?(open)\))", re.A
)
NUMBER_FORMS = {
    ".": re.compile(r"(\d+|[1-9]\d{0,2}(,\d{3})+|(?=\.\d))(\.\d*)?"),
    ",": re.compile(r"(\d+|[1-9]\d{0,2}(\.\d{3})+|(?=,\d))(,\d*)?"),
}
LONGEST_NUMBER = 60
NOT_TICKERS = {"DATA", "FILE", "BOOK", "TEST", "COPY", "OHLC", "IHSG", "JKSE"}


def sole(values: Iterable[T]) -> T | None:
    """The value, if there is just one."""
    distinct = set(values)
    return distinct.pop() if len(distinct) == 1 else None


def parse_ticker(text: str) -> str:
    """`bbca`, `BBCA.JK` and `IDX:BBCA` are all BBCA."""
    ticker = re.sub(r"^IDX:|\.JK$|:IJ$| IJ( EQUITY)?$", "", text.strip().upper())
    if not re.fullmatch(r"[A-Z0-9][A-Z0-9-]{1,15}", ticker):
        raise ValueError(Message("typed.not_a_ticker", text=text[:40]))
    return ticker


def ticker_within(text: str) -> str | None:
    """The ticker in a name such as `BBCA.JK (1).csv` or `Data Historis BBCA.csv`, if there is just one."""
    if symbols := set(re.findall(r"(?<![A-Z0-9])([A-Z]{4}\d*)[._]JK(?![A-Z])", text.upper())):
        return sole(symbols)
    words = re.findall(r"[A-Za-z]+\d*", re.sub(r"\.[A-Za-z]{3,4}$", "", text))
    # "Emas" and "Gold" are words, and so may "bbca" be, unless nothing else is said.
    codes = {word for word in words if re.fullmatch(r"[A-Z]{4}(\d\d)?", word)}
    if len(words) == 1 and re.fullmatch(r"[a-z]{4}", words[0]):
        codes = {words[0].upper()}
    return sole(codes - NOT_TICKERS)


def number_readings(text: str) -> dict[str, Decimal]:
    """The number for each decimal mark, "." or ",", under which the text is one."""
    plain = SPACES.sub("", CURRENCY_SIGN.sub("", text.strip())).lower().replace("\N{MINUS SIGN}", "-")
    parts = SIGNED.fullmatch(plain.replace("\N{EN DASH}", "-")) if len(plain) <= LONGEST_NUMBER else None
    if parts is None or sum(map(bool, parts.group("open", "before", "after"))) > 1:
        return {}
    sign = "-" if parts["open"] or parts["after"] or parts["before"] == "-" else ""
    digits, power = parts["digits"], parts["power"] or ""
    readings = {}
    for mark, grouping in (".,", ",."):
        if NUMBER_FORMS[mark].fullmatch(digits) and not (power and grouping in digits):
            readings[mark] = Decimal(sign + digits.replace(grouping, "").replace(mark, ".") + power)
    return readings


def conventions_shown(readings: Iterable[Mapping[str, object]]) -> set[str]:
    """Each decimal mark, or order of day and month, that some text can only be read under."""
    return {next(iter(options)) for options in readings if len(options) == 1}


def magnitude_word(text: str) -> str | None:
    word = re.search(r"(?<=[\d\s)])[a-z]+(?=\)?$)", text.strip().lower())
    return word[0] if word and word[0] in MAGNITUDES else None


def currency_of(text: str) -> str | None:
    """The currency that a sign beside the amount names."""
    return "USD" if re.search(r"usd|\$", text, re.I) else "IDR" if re.search("rp|idr", text, re.I) else None


def typed_readings(text: str) -> dict[str, Decimal]:
    """Like `number_readings`, for an amount that may end in a word such as "miliar"."""
    word = magnitude_word(text)
    number, power = (text.lower().replace(word, ""), MAGNITUDES[word]) if word else (text, 0)
    return {mark: value.scaleb(power) for mark, value in number_readings(number).items()}


def parse_typed_number(text: str, decimal_mark: str | None = None) -> float:
    """Takes 1.175.513, 1,175,513, 1.234,5, (500) or Rp 1,2 triliun. For 1.234 it needs `decimal_mark`."""
    readings = typed_readings(text)
    values = sorted(set(readings.values()), key=abs)
    if not values:
        is_unclear = re.search(r"\d\s*m\)?$", text.strip(), re.I)  # miliar to some, and million to others
        raise ValueError(Message("typed.unclear_m" if is_unclear else "typed.not_a_number", text=text[:40]))
    if len(values) == 1:
        return float(values[0])
    if decimal_mark:
        return float(readings[decimal_mark])
    small, large = (int(value) if value == int(value) else float(value) for value in values)
    raise ValueError(Message("typed.ambiguous", text=text, large=large, small=small))


def _year(number: str) -> int:
    """Two digits are a year from 1970 to 2069."""
    return int(number) + (0 if len(number) > 2 else 2000 if int(number) < 70 else 1900)


def month_end(year: int, month: int) -> date:
    """A month past 12 or before 1 counts on into the next year or back into the last."""
    return date(year + month // 12, month % 12 + 1, 1) - timedelta(1)


def month_in(text: str) -> int:
    """The number of the month that a word names, or 0."""
    return next((month for month, pattern in enumerate(MONTH_PATTERNS, 1) if pattern.search(text)), 0)


def jakarta_today() -> date:
    return datetime.now(JAKARTA).date()


def in_jakarta(stamp: datetime) -> datetime:
    """The time on Jakarta's clocks. A stamp without a zone is taken to be that already."""
    return stamp.astimezone(JAKARTA).replace(tzinfo=None) if stamp.tzinfo else stamp


def _on_jakarta_clocks(time: re.Match[str]) -> timedelta:
    """How long after the start of its written day in Jakarta a time is."""
    hour = int(time["hour"]) % 12 + 12 * (time["half"].lower() == "pm") if time["half"] else int(time["hour"])
    written = timedelta(hours=hour, minutes=int(time["minute"]), seconds=int(time["second"] or 0))
    if not time["zone"] and not time["sign"]:
        return timedelta(seconds=written.seconds)
    offset = timedelta(hours=ZONE_HOURS.get((time["zone"] or "").upper(), 0))
    if sign := time["sign"]:
        offset = timedelta(hours=int(sign + time["hours"]), minutes=int(sign + (time["minutes"] or "0")))
    return written + timedelta(hours=ZONE_HOURS["WIB"]) - offset


def time_of_day(text: str) -> timedelta:
    """The time in Jakarta, on the day that `date_readings` gives. It is midnight for a date alone."""
    if seconds := UNIX_TIME.fullmatch(text := text.strip()[:80]):
        return timedelta(seconds=timedelta(hours=ZONE_HOURS["WIB"], seconds=int(seconds[1])).seconds)
    time = TIME_OF_DAY.search(text)
    return timedelta(seconds=_on_jakarta_clocks(time).seconds if time else 0)


def date_readings(text: str) -> dict[str, date]:
    """The date for each of `DATE_ORDERS` under which the text is one.

    A time with a zone belongs to the day that it was in Jakarta.
    """
    text, shift = text.strip()[:80], timedelta(0)
    if time := TIME_OF_DAY.search(text):
        text, shift = text[: time.start()], timedelta(_on_jakarta_clocks(time).days)
    if seconds := UNIX_TIME.fullmatch(text):
        text = str(datetime.fromtimestamp(int(seconds[1]), JAKARTA).date())
    numbers = re.findall(r"\d+", text, re.A)
    months = [month for month, pattern in enumerate(MONTH_PATTERNS, 1) if pattern.search(text)]
    if re.fullmatch(r"\d{5}(\.0*)?", text, re.A) and int(numbers[0]) in EXCEL_DAYS:
        return dict.fromkeys(DATE_ORDERS, EXCEL_EPOCH + timedelta(int(numbers[0])))
    if re.fullmatch(r"(19|20)\d{6}", text, re.A):
        numbers = [text[:4], text[4:6], text[6:]]
    if len(months) == 1 and len(numbers) == 2:
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        orders = [(year, str(months[0]), day)] * 2
    elif not re.fullmatch(r"[\d ./-]+", text) or len(numbers) != 3:
        return {}
    elif len(numbers[0]) == 4:
        orders = [(numbers[0], numbers[1], numbers[2])] * 2
    else:
        orders = [(numbers[2], numbers[1], numbers[0]), (numbers[2], numbers[0], numbers[1])]
    readings = {}
    for order, (year, month, day) in zip(DATE_ORDERS, orders, strict=True):
        if len(year) in (2, 4) and 1900 < _year(year) < 2200:
            with suppress(ValueError, OverflowError):
                readings[order] = date(_year(year), int(month), int(day)) + shift
    return readings


@lru_cache(maxsize=1024)  # the covers of a quarter all give the same few
def clear_date(text: str) -> date | None:
    """The date, if the text is one and only one."""
    return sole(date_readings(text).values())


def date_within(text: str) -> date | None:
    """The date that a title or a file's name holds, if it holds just one and that one is clear."""
    return sole(clear_date(each[0].replace("_", "-")) for each in DATE_IN_TEXT.finditer(text))


def month_within(text: str) -> date | None:
    """The last day of the month that a title or a file's name gives, if just one. A whole date names no month."""
    text = DATE_IN_TEXT.sub(" ", re.sub(r"\(\d+\)", " ", text))
    months = []
    for found in MONTH_IN_TEXT.finditer(text):
        year, month = sorted(filter(None, found.groups()), key=lambda part: not re.fullmatch(r"20\d\d", part))
        if 1 <= (number := int(month) if month.isdigit() else month_in(month)) <= 12:
            months.append(month_end(int(year), number))
    return sole(months)
