"""What the instance and the inline pages share: namespaces, units and the zip round them."""

from collections.abc import Mapping
from io import BytesIO
from math import log10
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from extractors.filing import Filing
from flows.demo.writers.cover import saved_at
from flows.demo.writers.forms import Row

TAXONOMY = "http://www.idx.co.id/xbrl/taxonomy/2020-01-01"
NAMESPACES = {
    "idx-dei": f"{TAXONOMY}/dei",
    "idx-cor": f"{TAXONOMY}/cor",
    "iso4217": "http://www.xbrl.org/2003/iso4217",
    "link": "http://www.xbrl.org/2003/linkbase",
    "xlink": "http://www.w3.org/1999/xlink",
    "xsi": "http://www.w3.org/2001/XMLSchema-instance",
}
COVER_CONTEXT = "CurrentYearInstant"
NIL = {f"{{{NAMESPACES['xsi']}}}nil": "true"}


def unit_of(row: Row, filing: Filing) -> str:
    return f"{filing.currency}PerShares" if row.kind == "per_share" else filing.currency


def scale_of(row: Row, filing: Filing) -> int:
    return round(log10(row.unit_size(filing)))


def decimals_of(row: Row, filing: Filing) -> str:
    return "INF" if row.kind == "per_share" else str(-scale_of(row, filing))


def zipped(members: Mapping[str, bytes], filing: Filing) -> bytes:
    buffer = BytesIO()
    with ZipFile(buffer, "w") as archive:
        for name, data in members.items():
            member = ZipInfo(name, saved_at(filing).timetuple()[:6])
            member.create_system = 0  # else it names the system that ran this
            archive.writestr(member, data, ZIP_DEFLATED)
    return buffer.getvalue()
