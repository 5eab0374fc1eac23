"""The day that a statement's holdings are of: the end of its period, and never the day of printing."""

import re
from collections.abc import Iterator, Sequence
from datetime import date

from extractors.brokers.lines import DATE, Line
from extractors.filing import UnreadableFile
from extractors.typed import MONTH_NAME, date_readings, jakarta_today, month_within
from wording import Message

WEEKDAY = r"(?:(?:[a-z]+day|senin|selasa|rabu|kamis|jum'?at|sabtu|minggu|mon|tue|wed|thu|fri|sat|sun),? )?"
DAY = rf"[ :]*{WEEKDAY}(?P<day>{DATE})"
START = rf"{WEEKDAY}(?:{DATE}|\d\d?(?: (?:{MONTH_NAME}))?)".replace(r"(?![.,]?\d)", "")
UNTIL = r" ?(?:-|~|to|until|through|s ?[/.] ?d\.?|sd|sampai(?: dengan)?|hingga)"
END_OF_RANGE = DAY.replace(r"(?<![\w/.-])", "")
# The surest first.
FORMS = [
    re.compile(form, re.I)
    for form in (
        rf"(?P<label>^|\b(?:date|periode?|from|dari|tanggal|tgl\.?))[ :]*{START}{UNTIL}{END_OF_RANGE}",
        rf"\b(?P<label>as (?:of|at|per)(?: date)?|per(?: tanggal| tgl\.?)?|posisi(?: tanggal)?|end(?:ing|ed)"
        rf"|(?:position|portfolio|valuation|end) date|tanggal posisi|periode?(?: end)?){DAY}",
        rf"(?P<label>^to){DAY}",
        rf"(?P<label>^|\b(?:periode?|bulan|month(?: of)?))[ :]*(?P<month>(?:{MONTH_NAME})[ -]20\d\d|\d\d/20\d\d)",
        rf"\b(?P<label>date|tanggal(?: laporan)?|tgl\.?){DAY}(?!,? \d\d:\d\d)",
    )
]
OF_SOMETHING_ELSE = re.compile(
    r"(print|cetak|generat|issue|creat|dibuat|terbit|due|tempo|trade|settle|birth|lahir|open|join|run)\w*\W*$",
    re.I,
)


def _days(form: re.Pattern[str], lines: Sequence[Line]) -> Iterator[tuple[str, date]]:
    """Each with the words before it."""
    for line in lines:
        for found in [] if line.is_dated and line.numbers else form.finditer(line.text):
            if OF_SOMETHING_ELSE.search(line.text[: found.start()]):
                continue
            if month := found.groupdict().get("month"):
                day = month_within(month)
            else:
                day = next(iter(date_readings(found["day"]).values()), None)  # the day first, if it can be
            if day:
                yield line.text[: found.end("label")], day


def day_of(head: Sequence[Line], lines: Sequence[Line]) -> date | None:
    # Further down, a bare "Date" may be anything's.
    for among, forms in ((head, FORMS[:-1]), (lines, FORMS[:2]), (head, FORMS[-1:])):
        for form in forms:
            for label, day in _days(form, among):
                if any(label == other and day != own for other, own in _days(form, lines)) and label:
                    raise UnreadableFile(Message("brokers.several"))
                if day > jakarta_today():
                    raise UnreadableFile(Message("brokers.future_day", day=day))
                return day
    return None
