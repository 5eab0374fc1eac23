"""The cover of IDX's template (form 1000000), which its formats share, and the Filing made from it."""

import re
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from typing import TypeVar

from extractors.filing import Filing, Format, ReportedLine, Statement, UnreadableFile
from extractors.mapping import label_key, map_lines
from extractors.typed import clear_date, parse_ticker
from wording import Message

T = TypeVar("T")

RATE = "ConversionRateAtReportingDateIfPresentationCurrencyIsOtherThanRupiah"
ROUNDING = "LevelOfRoundingUsedInFinancialStatements"
AUDIT_DATE = "DateOfAuditorsOpinionOrResultOfReviewReport"
EMPHASIS = "MattersDisclosedInEmphasisOfMAtterOrOtherMatterParagraphIfAny"  # IDX's spelling

# Each concept that is read, with its Indonesian and English labels.
COVER_LABELS = {
    "EntityName": ("Nama entitas", "Entity name"),
    "EntityCode": ("Kode entitas", "Entity code"),
    "EntityMainIndustry": ("Industri utama entitas", "Entity main industry"),
    "Sector": ("Sektor", "Sector"),
    "TypeOfListedSecurities": ("Jenis efek yang dicatatkan", "Type of listed securities"),
    "CurrentPeriodStartDate": ("Tanggal awal periode berjalan", "Current period start date"),
    "CurrentPeriodEndDate": ("Tanggal akhir periode berjalan", "Current period end date"),
    "PriorYearEndDate": ("Tanggal akhir tahun sebelumnya", "Prior year end date"),
    "PriorPeriodStartDate": ("Tanggal awal periode sebelumnya", "Prior period start date"),
    "PriorPeriodEndDate": ("Tanggal akhir periode sebelumnya", "Prior period end date"),
    "DescriptionOfPresentationCurrency": ("Mata uang pelaporan", "Description of presentation currency"),
    RATE: (
        "Kurs konversi pada tanggal pelaporan jika mata uang penyajian selain rupiah",
        "Conversion rate at reporting date if presentation currency is other than rupiah",
    ),
    ROUNDING: (
        "Pembulatan yang digunakan dalam penyajian jumlah dalam laporan keuangan",
        "Level of rounding used in financial statements",
    ),
    "TypeOfAuditorsOpinion": ("Jenis opini auditor", "Type of auditor's opinion"),
    AUDIT_DATE: (
        "Tanggal laporan audit atau hasil laporan review",
        "Date of auditor's opinion or result of review report",
    ),
    "CurrentYearAuditor": ("Auditor tahun berjalan", "Current year auditor"),
    "PriorYearAuditor": ("Auditor tahun sebelumnya", "Prior year auditor"),
    "ControllingShareholderInformation": (
        "Informasi pemegang saham pengendali",
        "Controlling shareholder information",
    ),
    EMPHASIS: (
        "Hal yang diungkapkan dalam paragraf pendapat untuk penekanan atas suatu masalah atau paragraf "
        "penjelasan lainnya, jika ada",
        "Matters disclosed in emphasis-of-matter or other-matter paragraph, if any",
    ),
    "KeyAuditMattersParagraph": ("Paragraf Hal Audit Utama", "Key Audit Matters Paragraph"),
}
COVER_CONCEPTS = {label_key(label): concept for concept, labels in COVER_LABELS.items() for label in labels}

# A form's seven-digit code starts with its industry, then its statement.
INDUSTRIES = {
    "1": "general", "2": "property", "3": "infrastructure", "4": "bank", "5": "securities", "6": "insurance",
    "8": "financing",
}  # fmt: skip
STATEMENTS: dict[str, Statement] = {"2": "balance_sheet", "3": "profit_or_loss", "5": "cash_flow"}
COVER_CODE = "1000000"
FIXED_ASSET_NOTE = "611000"  # after the industry's digit

# For each answer, a pattern that finds it in the cover's bilingual wording. The first to match wins.
INDUSTRY_WORDS = {
    "general": "umum|general",
    "property": "propert",
    "infrastructure": "infrastru",
    "bank": "keuangan|financial|bank",
    "securities": "sekuritas|securities",
    "insurance": "asuransi|insurance",
    "financing": "pembiayaan|financing",
}
ROUNDING_WORDS = {1: "penuh|full", 10**3: "ribu|thousand", 10**6: "juta|million", 10**9: "mil[iy]ar|billion"}
CURRENCY_WORDS = {"IDR": r"rupiah|\b(idr|rp)\b", "USD": r"\busd\b|amerika|\bus ?(dollar|\$)"}
OPINION_WORDS = {
    "disclaimer": "disclaimer|tidak (memberikan|menyatakan)",
    "adverse": "adverse|tidak wajar",
    "unqualified": "unqualified|unmodified|tanpa",
    "qualified": "qualified|dengan pengecualian",
}
CONTROLLER_WORDS = {
    "none": "no controlling|tidak ada",
    "government": "government|pemerintah",
    "foreign_individual": "individual.*(foreign|asing|wna)",
    "local_individual": "individu",
    "local_and_foreign_companies": "national and foreign",
    "foreign_company": "foreign corp",
    "local_company": "national corp",
}

GOING_CONCERN = r"going.concern|(kelangsungan|kesinambungan) (usaha|hidup)"
DOUBT = r"(ketidakpastian|keraguan|uncertaint|doubt)"
NO_DOUBT = rf"\b(tidak (ada|terdapat)|tanpa|no)( \w+){{0,2}} ({DOUBT}|{GOING_CONCERN})"
LONGEST_REMARK = 400  # characters


def first_match(text: str, words: Mapping[T, str]) -> T | None:
    return next((answer for answer, pattern in words.items() if re.search(pattern, text, re.I)), None)


def statement_of(code: str) -> Statement | None:
    """Which of the three statements a form holds. Forms x33 and x34 are an insurer's tabarru funds."""
    return STATEMENTS.get(code[1]) if code[1:3] not in ("33", "34") else None


def cover_concept(indonesian: str, english: str) -> str | None:
    return COVER_CONCEPTS.get(label_key(indonesian)) or COVER_CONCEPTS.get(label_key(english))


def _required_date(cover: Mapping[str, str], concept: str) -> date:
    if found := clear_date(cover.get(concept, "")):
        return found
    key = "xbrl.date_unclear" if cover.get(concept) else "xbrl.date_missing"
    raise UnreadableFile(Message(key, field=Message(f"xbrl.{concept}"), text=cover.get(concept, "")[:40]))


def _rate(text: str) -> float | None:
    try:
        rate = float(text.replace(",", ""))
    except ValueError:
        return None
    return rate if 0 < rate < 1e9 else None


def _name(text: str) -> str | None:
    """Issuers put a dash or a nought in a field that they must not leave empty."""
    name = " ".join(text.split())
    return name if re.search("[a-z]{2}", name, re.I) and name.lower() not in ("na", "tidak ada") else None


def _going_concern_remark(cover: Mapping[str, str]) -> str | None:
    """The sentence that names going concern. A key audit matter may be routine, so it must name a doubt too."""
    paragraphs = {EMPHASIS: GOING_CONCERN, "KeyAuditMattersParagraph": f"{DOUBT}.{{0,150}}({GOING_CONCERN})"}
    for concept, words in paragraphs.items():
        for sentence in re.split(r"(?<=\.) (?=[A-Z-])", " ".join(cover.get(concept, "").split())):
            if (found := re.search(words, sentence, re.I)) and not re.search(NO_DOUBT, sentence, re.I):
                start = max(0, found.end() + 50 - LONGEST_REMARK)
                end = start + LONGEST_REMARK
                return f"{'…' * (start > 0)}{sentence[start:end]}{'…' * (end < len(sentence))}"
    return None


def filing_from(
    format: Format,
    cover: Mapping[str, str],
    lines: Iterable[ReportedLine],
    created_at: datetime | None = None,
    codes: Iterable[str] = (),
) -> Filing:
    """A filing from its cover's text by concept, its lines in full units, and its statements' form codes."""
    try:
        ticker = parse_ticker(cover.get("EntityCode", ""))
    except ValueError as error:
        raise UnreadableFile(Message("xbrl.bad_ticker", cause=error)) from None
    stated_currency = cover.get("DescriptionOfPresentationCurrency", "")
    currency = first_match(stated_currency, CURRENCY_WORDS)
    if currency is None:
        raise UnreadableFile(Message("xbrl.currency_not_read", text=stated_currency[:40]))
    industry = first_match(cover.get("EntityMainIndustry", ""), INDUSTRY_WORDS)
    industry = industry or next((INDUSTRIES[code[0]] for code in codes if code[0] in INDUSTRIES), None)
    mapped = map_lines(lines, industry)
    if not mapped.figures:
        raise UnreadableFile(Message("xbrl.no_figures"))
    # IDX-IC sectors are lettered. The numbered ones before 2021 are another scheme.
    sector = re.fullmatch(r"[A-Z]\. (.+)", cover.get("Sector", "").strip())
    securities = cover.get("TypeOfListedSecurities", "")
    return Filing(
        format=format,
        ticker=ticker,
        name=" ".join(cover.get("EntityName", "").split()) or None,
        industry=industry,
        sector=sector[1] if sector else None,
        has_listed_shares=bool(re.search("saham|stock", securities, re.I)) if securities else None,
        period_start=_required_date(cover, "CurrentPeriodStartDate"),
        period_end=_required_date(cover, "CurrentPeriodEndDate"),
        prior_year_end=clear_date(cover.get("PriorYearEndDate", "")),
        prior_period_start=clear_date(cover.get("PriorPeriodStartDate", "")),
        prior_period_end=clear_date(cover.get("PriorPeriodEndDate", "")),
        currency=currency,
        rounding=first_match(cover.get(ROUNDING, ""), ROUNDING_WORDS),
        conversion_rate=_rate(cover.get(RATE, "")),
        audit_opinion=first_match(cover.get("TypeOfAuditorsOpinion", ""), OPINION_WORDS),
        audit_date=clear_date(cover.get(AUDIT_DATE, "")),
        auditor=_name(cover.get("CurrentYearAuditor", "")),
        prior_auditor=_name(cover.get("PriorYearAuditor", "")),
        controlling_shareholder=first_match(
            cover.get("ControllingShareholderInformation", ""), CONTROLLER_WORDS
        ),
        going_concern_remark=_going_concern_remark(cover),
        created_at=created_at,
        lines=mapped.lines,
        figures=mapped.figures,
        comparatives=mapped.comparatives,
    )
