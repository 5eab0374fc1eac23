"""Writes inlineXBRL.zip: a page for each form. Like half of IDX's own, the pages define no contexts."""

from collections.abc import Iterable, Iterator

from lxml import etree
from lxml.builder import ElementMaker

from extractors.filing import Filing
from extractors.structured.cover import COVER_CODE
from flows.demo.writers import cover, xbrl
from flows.demo.writers.forms import Cell, Form, Row, forms_of

XHTML = "http://www.w3.org/1999/xhtml"
INLINE = "http://www.xbrl.org/2008/inlineXBRL"
FORMATS = "http://www.xbrl.org/inlineXBRL/transformation/2010-04-20"
PREFIXES = {"ix": INLINE, "ixt": FORMATS, **xbrl.NAMESPACES}
HTML = ElementMaker(namespace=XHTML, nsmap={None: XHTML} | PREFIXES)
IX = ElementMaker(namespace=INLINE)
VALUE = {"class": "valueCell", "style": "text-align:right;"}


def _table_row(
    indonesian: str, cells: Iterable[etree._Element], english: str, depth: int = 0
) -> etree._Element:
    indent = f"{1.5 * depth}em"
    return HTML.tr(
        HTML.td(indonesian, {"class": "rowHeaderID01"}, style=f"padding-left:{indent}"),
        *cells,
        HTML.td(english, {"class": "rowHeaderEN01"}, style=f"text-align:right;padding-right:{indent}"),
    )


def _page(title: str, rows: Iterable[etree._Element]) -> bytes:
    root = HTML.html(
        HTML.head(HTML.title(title)),
        HTML.body(HTML.p(title, {"class": "titleID01"}), HTML.table(HTML.tbody(*rows), {"class": "table01"})),
    )
    etree.cleanup_namespaces(root, keep_ns_prefixes=list(PREFIXES))
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)


def _cover_rows(filing: Filing) -> Iterator[etree._Element]:
    yield _table_row(cover.NAME[0], [HTML.td("")], cover.NAME[1])
    for number, row in enumerate(cover.cover_of(filing, cover.month_first), 1):
        names = {"id": f"IX01_{number:04}", "name": f"idx-dei:{row.concept}"}
        fact = IX.nonNumeric(row.text or xbrl.NIL, contextRef=xbrl.COVER_CONTEXT, **names)
        yield _table_row(row.indonesian, [HTML.td(fact, VALUE)], row.english)


def _amount_cell(row: Row, cell: Cell, fact_id: str, filing: Filing) -> etree._Element:
    if not row.concept:
        return HTML.td("", VALUE)
    fact = IX.nonFraction(
        contextRef=cell.context, id=fact_id, name=f"idx-cor:{row.concept}", unitRef=xbrl.unit_of(row, filing)
    )
    if cell.amount is None:
        fact.attrib.update(xbrl.NIL)
        return HTML.td(fact, VALUE)
    fact.text = row.printed(cell.amount, filing)
    fact.set("decimals", xbrl.decimals_of(row, filing))
    fact.set("format", "ixt:numcommadot")
    fact.set("scale", str(xbrl.scale_of(row, filing)))
    if cell.amount < 0:
        fact.set("sign", "-")
    return HTML.td("(", fact, ")", VALUE) if row.is_bracketed(cell.amount) else HTML.td(fact, VALUE)


def _form_rows(form: Form, filing: Filing) -> Iterator[etree._Element]:
    headings = [HTML.td(cover.column_heading(day), {"class": "colHeader01"}) for day in form.column_dates]
    yield _table_row(form.indonesian, headings, form.english)
    for number, row in enumerate(form.rows, 1):
        cells = [
            _amount_cell(row, cell, f"IX02_{number:04}_{column:03}_{form.code}", filing)
            for column, cell in enumerate(row.cells, 1)
        ]
        yield _table_row(row.indonesian, cells, row.english, row.depth)


def write_inline(filing: Filing) -> bytes:
    pages = {f"{form.code}.html": _page(form.title, _form_rows(form, filing)) for form in forms_of(filing)}
    return xbrl.zipped({f"{COVER_CODE}.html": _page(cover.TITLE, _cover_rows(filing)), **pages}, filing)
