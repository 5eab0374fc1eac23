"""Small filings in IDX's formats, with every detail of the markup open to a test."""

import zipfile
from io import BytesIO

import xlsxwriter

from extractors.mapping import rule_for_concept
from extractors.structured.cover import COVER_LABELS, ROUNDING

COVER = {
    "EntityName": "Fictional Sugar &amp; Salt Tbk",
    "EntityCode": "DEMO01",
    "EntityMainIndustry": "Umum / General",
    "Sector": "D. Consumer Non-Cyclicals",
    "TypeOfListedSecurities": "Saham / Stock",
    "CurrentPeriodStartDate": "2023-01-01",
    "CurrentPeriodEndDate": "2023-06-30",
    "PriorYearEndDate": "2022-12-31",
    "PriorPeriodStartDate": "2022-01-01",
    "PriorPeriodEndDate": "2022-06-30",
    "DescriptionOfPresentationCurrency": "Rupiah / IDR",
    ROUNDING: "Jutaan / In Million",
    "TypeOfAuditorsOpinion": "Wajar Dengan Pengecualian / Qualified",
}
# In millions: each form's concepts with their value and comparative.
FORMS = {
    "1210000": {
        "CashAndCashEquivalents": (1_234, 1_100),
        "PrepaidRent": (7, None),
        "CurrentAssets": (40_001, 38_000),
        "Assets": (100_003, 95_000),
        "ShortTermLoans": (5_000, 4_000),
        "CurrentMaturitiesOfBankLoans": (2_500, None),
        "Liabilities": (60_002, 50_000),
        "Equity": (40_001, 45_000),
    },
    "1311000": {
        "SalesAndRevenue": (52_000, 48_000),
        "ProfitLoss": (-4_999, 300),
        "BasicEarningsLossPerShareFromContinuingOperations": (-12.5, 0.75),
    },
    "1510000": {"NetCashFlowsReceivedFromUsedInOperatingActivities": (-801, 90)},
}
FIGURES = {
    "cash": 1_234e6,
    "current_assets": 40_001e6,
    "total_assets": 100_003e6,
    "short_term_debt": 7_500e6,
    "total_liabilities": 60_002e6,
    "total_equity": 40_001e6,
    "revenue": 52_000e6,
    "net_income": -4_999e6,
    "eps": -12.5,
    "operating_cash_flow": -801e6,
}
PERIODS = {
    "CurrentYearInstant": "<instant>2023-06-30</instant>",
    "PriorEndYearInstant": "<instant>2022-12-31</instant>",
    "CurrentYearDuration": "<startDate>2023-01-01</startDate><endDate>2023-06-30</endDate>",
    "PriorYearDuration": "<startDate>2022-01-01</startDate><endDate>2022-06-30</endDate>",
}
CONTEXTS = "".join(
    f'<context id="{name}"><period>{period}</period></context>' for name, period in PERIODS.items()
)


def zipped(members):
    packed = BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name, (2023, 7, 28, 9, 30, 0)), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def _facts(code, concepts):
    contexts = list(PERIODS)[:2] if code[1] == "2" else list(PERIODS)[2:]
    return [(concept, list(zip(contexts, values, strict=True))) for concept, values in concepts.items()]


def instance(forms=FORMS, cover=COVER, extra=""):
    facts = [
        f'<dei:{name} contextRef="CurrentYearInstant">{text}</dei:{name}>' for name, text in cover.items()
    ]
    for code, concepts in forms.items():
        for concept, values in _facts(code, concepts):
            for context, value in values:
                opening = (
                    f'<cor:{concept} id="IXF{code}E02_{len(facts)}" contextRef="{context}" unitRef="IDR"'
                )
                full = value if value is None or "PerShare" in concept else value * 10**6
                facts.append(
                    f'{opening} xsi:nil="true"/>'
                    if value is None
                    else f'{opening} decimals="-6">{full}</cor:{concept}>'
                )
    return (
        '<?xml version="1.0"?><xbrl xmlns="http://www.xbrl.org/2003/instance" xmlns:dei="urn:dei" xmlns:cor="urn:cor"'
        ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">'
        f'<unit id="IDR"><measure>iso4217:IDR</measure></unit>{CONTEXTS}{"".join(facts)}{extra}</xbrl>'
    ).encode()


def page(body):
    return f'<html xmlns:ix="http://www.xbrl.org/2008/inlineXBRL"><body><table>{body}</table></body></html>'


def inline_pages(forms=FORMS, cover=COVER, scale=6):
    def cell(concept, context, value):
        opening = f'<td><ix:nonFraction name="idx-cor:{concept}" contextRef="{context}" unitRef="IDR" id="{context}"'
        if value is None:
            return f'{opening} xsi:nil="true"/></td>'
        sign, own_scale = 'sign="-" ' if value < 0 else "", 0 if "PerShare" in concept else scale
        return f'{opening} {sign}format="ixt:numcommadot" scale="{own_scale}">\n {abs(value):,}</ix:nonFraction></td>'

    pages = {
        "1000000.html": page(
            "".join(
                f'<ix:nonNumeric name="idx-dei:{name}">{text}</ix:nonNumeric>' for name, text in cover.items()
            )
        )
    }
    for code, concepts in forms.items():
        rows = (
            f"<tr><td>Baris</td>{''.join(cell(concept, *each) for each in values)}"
            f"<td>Row {concept}</td><td></td></tr>"
            for concept, values in _facts(code, concepts)
        )
        pages[f"{code}.html"] = page("".join(rows))
    return pages


def workbook(forms=FORMS, cover=COVER, times=1, sheets=None):
    packed = BytesIO()
    rows = {
        "1000000": [(COVER_LABELS[name][0], text.replace("&amp;", "&"), "") for name, text in cover.items()]
    }
    for code, concepts in forms.items():
        rows[code] = [(f"[{code}] Title",), (), ("Judul", "", "Title"), ("", "CurrentYear", "PriorYear")]
        for concept, values in concepts.items():
            rule, factor = rule_for_concept(concept), 1 if "PerShare" in concept else times
            labels = rule.labels if rule else (concept,)
            rows[code].append((labels[0], *(value and value * factor for value in values), labels[-1]))
    with xlsxwriter.Workbook(packed, {"in_memory": True}) as book:
        for name, cells in (rows | (sheets or {})).items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(cells):
                sheet.write_row(number, 0, row)
    return packed.getvalue()


def changed(code, **concepts):
    """FORMS with some concepts set, or removed by None."""
    return FORMS | {
        code: {name: values for name, values in (FORMS.get(code, {}) | concepts).items() if values}
    }
