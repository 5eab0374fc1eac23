"""How much of real PDFs is read right, and how quickly beside pdfplumber's text of all their pages."""

import csv
from collections.abc import Iterator
from functools import partial
from math import isclose, nan
from pathlib import Path

import pdfplumber
import pypdfium2 as pdfium

from benchmarks.measure import Measurement, best_seconds
from extractors.filing import STANDARD_LINES, Hints
from extractors.pdf.reader import read_pdf
from flows.reading.workers import read_files

FEWEST_PAGES = 100
REPORTS_TIMED = 3  # the shortest, on which there is least to gain
SPEED_UP = 10
LEAST_RIGHT = {"pdf-template": 99, "pdf-issuer": 95, "pdf-scanned": 50}  # percent


def _long_reports(folder: Path) -> Iterator[tuple[int, Path]]:
    for path in folder.glob("*.pdf"):
        with pdfium.PdfDocument(path) as pdf:
            if len(pdf) >= FEWEST_PAGES:
                yield len(pdf), path


def _all_text(path: Path) -> None:
    with pdfplumber.open(path) as pdf:
        for page in pdf.pages:
            page.extract_text()
            page.close()


def _accuracy(corpus: Path, filings: Path) -> Iterator[Measurement]:
    """Reference lines that are right, and files that are wrong with no warning, format by format."""
    with (corpus / "answers.csv").open(encoding="utf-8") as file:
        answers = {f"{row['ticker']}_{row['period_end']}": row for row in csv.DictReader(file)}
    for folder, least in LEAST_RIGHT.items():
        verdicts: list[bool] = []
        silent = 0
        paths = [path for path in sorted((filings / folder).glob("*.pdf")) if path.stem in answers]
        for path, contents, _ in read_files(paths, Hints()):
            answer, filing = answers[path.stem], contents.filings[0] if contents else None
            figures = filing.figures if filing and str(filing.period_end) == answer["period_end"] else {}
            expected = {line: float(answer[line]) for line in STANDARD_LINES if answer.get(line)}
            right = {line: isclose(figures.get(line, nan), expected[line], rel_tol=1e-3) for line in expected}
            verdicts += right.values()
            is_wrong = any(line in figures and not is_right for line, is_right in right.items())
            silent += bool(is_wrong and filing and not filing.warnings)
        share = 100 * sum(verdicts) / len(verdicts)
        yield Measurement(
            f"{folder}: reference lines right", share, None, "%", f"at least {least}", share >= least
        )
        yield Measurement(f"{folder}: silently wrong", silent, None, "files", "none", not silent)


def _speed(filings: Path) -> Iterator[Measurement]:
    for pages, path in sorted(_long_reports(filings / "pdf-issuer"))[:REPORTS_TIMED]:
        ours = best_seconds(partial(read_pdf, path.read_bytes(), Hints()))
        peer = best_seconds(partial(_all_text, path), repeats=1)
        name = f"{path.stem}, {pages} pages, beside pdfplumber's text of them all"
        yield Measurement(name, ours, peer, "s", f"{SPEED_UP} times faster", ours * SPEED_UP <= peer)


def run(corpus: Path | None, filings: Path | None) -> list[Measurement]:
    return [*_speed(filings), *_accuracy(corpus, filings)] if corpus and filings else []
