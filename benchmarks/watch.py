"""What a Downloads folder of 20,000 unrelated files adds to a run, beside merely listing them."""

import json
import os
import subprocess
import sys
import zipfile
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

import xlsxwriter
from reportlab.pdfgen.canvas import Canvas

from benchmarks.measure import Measurement, best_seconds
from flows.home import Home
from flows.reading.watched import Watched

FILES = 20_000
MOST_SECONDS = 1
# In a new process that has loaded what every run loads, so that the readers' imports are counted.
ONE_LOOK = """
import sys, time, pathlib, flows.job
from flows.home import Home
from flows.reading.watched import Watched
from flows.workers import tune_interpreter
tune_interpreter()
started = time.perf_counter()
watched = Watched(Home(pathlib.Path(sys.argv[1])), [pathlib.Path(sys.argv[2])])
assert not watched.downloads({}) and not watched.statements()
print(time.perf_counter() - started)
"""


def _samples() -> dict[str, bytes]:
    rows = [
        ["Date", "Description", "Amount"],
        *(["2026-01-05", f"Shop {n}", str(1000 * n)] for n in range(200)),
    ]
    pdf, workbook, archive = BytesIO(), BytesIO(), BytesIO()
    canvas = Canvas(pdf)
    for place, row in enumerate(rows[:50]):
        canvas.drawString(50, 800 - 15 * place, "   ".join(row))
    canvas.save()
    with xlsxwriter.Workbook(workbook, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for place, row in enumerate(rows):
            sheet.write_row(place, 0, row)
    text = "\n".join(map(",".join, rows)).encode()
    with zipfile.ZipFile(archive, "w") as members:
        members.writestr("spending.csv", text)
    made = {"pdf": pdf, "xlsx": workbook, "zip": archive}
    plain = {"csv": text, "json": json.dumps(rows).encode(), "jpg": b"\xff\xd8\xff" + bytes(2000)}
    return plain | {ending: file.getvalue() for ending, file in made.items()}


def run(corpus: Path | None, filings: Path | None) -> list[Measurement]:
    with TemporaryDirectory() as scratch:
        folder, home, samples = Path(scratch, "Downloads"), Home(Path(scratch, "home")), [*_samples().items()]
        folder.mkdir()
        for number in range(FILES):
            ending, data = samples[number % len(samples)]
            (folder / f"document {number}.{ending}").write_bytes(data)

        def look(is_first: bool) -> float:
            if is_first:
                home.watched.unlink(missing_ok=True)
            return float(subprocess.check_output([sys.executable, "-c", ONE_LOOK, home.root, folder]))

        peer = best_seconds(lambda: [entry.stat() for entry in os.scandir(folder)])
        found = {"the first run": min(look(is_first=True) for _ in range(3))}
        unhurried = Watched(home, [folder], seconds=600)
        assert not unhurried.downloads({}) and not unhurried.statements()
        found["once every file has been examined"] = min(look(is_first=False) for _ in range(3))
    target = f"at most {MOST_SECONDS}"
    return [Measurement(name, ours, peer, "s", target, ours <= MOST_SECONDS) for name, ours in found.items()]
