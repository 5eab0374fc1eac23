"""Seeded damage to sample files, for the quick fuzz test and for the long run in benchmarks/fuzz.py."""

import random
import zipfile
from io import BytesIO

from tests.extractors.structured.forms import inline_pages, instance, workbook, zipped

SPLICES = [
    b"",
    b"\0",
    b'"',
    b"<",
    b">",
    b"&",
    b"-",
    b",",
    b";",
    b"\n",
    b"9" * 400,
    b"1e999",
    b"<!--",
    b"\xff",
    "²٣".encode(),
]
SAMPLES = {
    "instance": instance(),
    "inline": zipped(inline_pages()),
    "workbook": workbook(),
    "statements": b"ticker,period_start,period_end,currency,total_assets,eps\n"
    b"DEMO01,2020-01-01,31/12/2020,IDR,5e12,1.5\n",
    "prices": b"ticker;date;close;listed_shares\nDEMO01;30 Juni 2020;1.250,5;1.000.000\nDEMO02;44012;(3);7\n",
    "deflator": b"year,gdp_deflator\n2010,100.0\n2011,107.466\n",
    "reply": b'{"data":[{"Date":"2024-04-30T00:00:00","StockCode":"DEMO01","Close":5.0,"Volume":1,"ListedShares":9.0,'
    b'"Remarks":"--U-2---------D232------------"}]}',
}


def mutate(data, chance: random.Random):
    if data.startswith(b"PK") and chance.random() < 0.8:  # else the checksum would catch nearly everything
        with zipfile.ZipFile(BytesIO(data)) as archive:
            members = {name: archive.read(name) for name in archive.namelist()}
        name = chance.choice(sorted(members))
        return zipped(members | {name: mutate(members[name], chance)})
    for _ in range(chance.randint(1, 4)):
        start = chance.randrange(len(data) + 1)
        end = min(len(data), start + chance.choice([0, 1, 1, 5, 40, 10_000]))
        data = data[:start] + chance.choice([*SPLICES, data[start:end] * 2, chance.randbytes(2)]) + data[end:]
    return data
