"""Writes instance.zip: XBRL in full units, with IDX's context names and the form's code in each fact's id."""

from collections.abc import Iterator
from datetime import date, timedelta

from lxml import etree
from lxml.builder import ElementMaker

from extractors.filing import Filing
from extractors.structured import notes
from extractors.structured.cover import COVER_CODE, RATE
from extractors.structured.instance import MEMBER
from flows.demo.writers.cover import cover_of
from flows.demo.writers.forms import digits, forms_of
from flows.demo.writers.xbrl import COVER_CONTEXT, NAMESPACES, NIL, decimals_of, unit_of, zipped

INSTANCE = "http://www.xbrl.org/2003/instance"
XBRL = ElementMaker(namespace=INSTANCE, nsmap={None: INSTANCE} | NAMESPACES)
LINK, COVER, CORE = (ElementMaker(namespace=NAMESPACES[prefix]) for prefix in ("link", "idx-dei", "idx-cor"))
XLINK = f"{{{NAMESPACES['xlink']}}}"
# Each note's form, and the concept of its amounts.
NOTE_FORMS = {
    "short_term_loans": f"1{notes.SHORT_TERM_LOANS}",
    "long_term_loans": f"1{notes.LONG_TERM_LOANS}",
    "loan_grades": notes.LOAN_GRADES[0],
}
NOTE_CONCEPTS = {note: concept for concept, note in notes.LOANS.items()} | {"loan_grades": notes.GROSS_LOANS}
GRADE_MEMBERS = {grade: member for member, grade in notes.GRADES.items()}


def _periods(filing: Filing) -> dict[str, tuple[date, ...]]:
    prior_start = filing.prior_period_start
    periods = {
        "CurrentYearInstant": (filing.period_end,),
        "PriorEndYearInstant": (filing.prior_year_end or filing.period_start - timedelta(1),),
        "PriorYearInstant": (filing.prior_period_end,),
        "Prior2YearsInstant": (prior_start and prior_start - timedelta(1),),
        "CurrentYearDuration": (filing.period_start, filing.period_end),
        "PriorYearDuration": (prior_start, filing.prior_period_end),
    }
    return {name: tuple(filter(None, days)) for name, days in periods.items() if all(days)}


def _context(name: str, days: tuple[date, ...], ticker: str) -> etree._Element:
    tags = ("instant",) if len(days) == 1 else ("startDate", "endDate")
    return XBRL.context(
        XBRL.entity(XBRL.identifier(f"{ticker.lower()}_maker", scheme="http://www.idx.co.id/xbrl")),
        XBRL.period(*(XBRL(tag, day.isoformat()) for tag, day in zip(tags, days, strict=True))),
        id=name,
    )


def _units(currency: str) -> Iterator[etree._Element]:
    yield XBRL.unit(XBRL.measure(f"iso4217:{currency}"), id=currency)
    per_share = XBRL.divide(
        XBRL.unitNumerator(XBRL.measure(f"iso4217:{currency}")), XBRL.unitDenominator(XBRL.measure("shares"))
    )
    yield XBRL.unit(per_share, id=f"{currency}PerShares")


def _cover_facts(filing: Filing) -> Iterator[etree._Element]:
    for number, row in enumerate(cover_of(filing, date.isoformat), 1):
        fact_id = f"IXF{COVER_CODE}E01_{number:04}"
        fact = COVER(row.concept, row.text or NIL, id=fact_id, contextRef=COVER_CONTEXT)
        if row.concept == RATE:
            fact.attrib.update({"unitRef": filing.currency, **({"decimals": "INF"} if row.text else {})})
        yield fact


def _statement_facts(filing: Filing, contexts: set[str]) -> Iterator[etree._Element]:
    for form in forms_of(filing):
        for number, row in enumerate(form.rows, 1):
            for column, (context, amount) in enumerate(row.cells if row.concept else (), 1):
                fact_id = f"IXF{form.code}E02_{number:04}_{column:05}"
                attributes = {"id": fact_id, "contextRef": context, "unitRef": unit_of(row, filing)}
                if context not in contexts:
                    if amount is not None:
                        raise ValueError("comparatives need the prior period's dates")
                elif amount is None:
                    yield CORE(row.concept, attributes, NIL)
                else:
                    yield CORE(row.concept, digits(amount), attributes, decimals=decimals_of(row, filing))


def _notes(filing: Filing) -> Iterator[etree._Element]:
    """Each row is a fact, in a context of its own whose members say which row it is."""
    for number, row in enumerate(filing.notes, 1):
        context = _context(f"Note{number}", (filing.period_end,), filing.ticker or "")
        scenario = etree.SubElement(context, f"{{{INSTANCE}}}scenario")
        members = [GRADE_MEMBERS[row.item]] if row.note == "loan_grades" else [row.item, row.part]
        for member in members:
            etree.SubElement(scenario, MEMBER).text = f"idx-cor:{member}Member"
        yield context
        yield CORE(
            NOTE_CONCEPTS[row.note], digits(row.amount), id=f"IXF{NOTE_FORMS[row.note]}E02_{number:04}_00001",
            contextRef=f"Note{number}", unitRef=filing.currency, decimals="INF",
        )  # fmt: skip


def write_instance(filing: Filing) -> bytes:
    periods = _periods(filing)
    root = XBRL.xbrl(
        LINK.schemaRef({f"{XLINK}type": "simple", f"{XLINK}href": "Taxonomy.xsd"}),
        *_units(filing.currency),
        *(_context(name, days, filing.ticker or "") for name, days in periods.items()),
        *_statement_facts(filing, set(periods)),
        *_notes(filing),
        *_cover_facts(filing),
    )
    etree.cleanup_namespaces(root, keep_ns_prefixes=list(NAMESPACES))
    return zipped({"instance.xbrl": etree.tostring(root, xml_declaration=True, encoding="UTF-8")}, filing)
