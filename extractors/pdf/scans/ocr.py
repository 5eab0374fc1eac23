"""The words of a scanned page, from Tesseract."""

import os
import shutil
import subprocess
import time
from io import BytesIO
from statistics import median
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageFilter, ImageOps
from scipy.ndimage import grey_closing

from extractors.filing import UnreadableFile
from extractors.pdf.pages.document import Document
from extractors.pdf.pages.words import Word, joined, lines_of
from extractors.pdf.scans.voting import corrected
from wording import Message

MOST_SECONDS = 240  # for one file
SHARPEST = 3.5  # pixels per point, about 250 dpi, beyond which Tesseract is only slower
HEADING_SHARE = 0.3  # of a page, from the top
LONGEST_STROKE = 22  # points: a longer horizontal line is a rule
STEEPEST_SKEW = 3  # degrees


class Treatment(NamedTuple):
    """One way to show a page to Tesseract. Each misreads other digits, and the arithmetic chooses."""

    stretch: float  # widening parts digits that blur together
    blur: float = 0
    gamma: float = 1
    language: str = "ind"


TREATMENTS = (
    Treatment(1.33),
    Treatment(1.67, blur=1.2, language="eng"),
    Treatment(1.5, gamma=0.6),
    Treatment(1.33, gamma=0.6, language="eng"),
    Treatment(1.67),
    Treatment(1.5, language="eng"),
)


class OutOfTime(UnreadableFile):
    def __init__(self) -> None:
        super().__init__(Message("pdf.scan_too_slow", seconds=MOST_SECONDS))


class Scanner:
    """Reads one document's scanned pages, within a limit of time."""

    def __init__(self, document: Document) -> None:
        program = shutil.which("tesseract")
        if program is None:
            raise UnreadableFile(Message("pdf.no_tesseract"))
        self._program = program
        self._document = document
        self._deadline = time.monotonic() + MOST_SECONDS
        self._pictures: dict[int, tuple[Image.Image, float]] = {}
        self._languages = self._run(["--list-langs"], b"").split()

    def heading(self, page: int) -> str:
        """The text at the top of a page, read coarsely, which is enough to tell what the page is."""
        picture, scale = self._document.picture(page, min(self._resolution(page), 2))
        top = _levelled(picture.crop((0, 0, picture.width, round(picture.height * HEADING_SHARE))))
        return "\n".join(joined(line).text for line in lines_of(self._read(top, scale, Treatment(1.2), 2.5)))

    def words(self, page: int, treatment: Treatment) -> list[Word]:
        if page not in self._pictures:
            picture, scale = self._document.picture(page, self._resolution(page))
            self._pictures[page] = _without_rules(_levelled(picture), scale), scale
        wanted = 4 if self._resolution(page) < 2 else SHARPEST
        return self._read(*self._pictures[page], treatment, wanted)

    def _resolution(self, page: int) -> float:
        """The scan's own: enlarging is left to a better filter than the renderer's."""
        return min(max(self._document.scan_resolution(page) or SHARPEST, 1), SHARPEST)

    def _read(self, picture: Image.Image, scale: float, treatment: Treatment, wanted: float) -> list[Word]:
        down = min(wanted / scale, 3)
        across = down * treatment.stretch
        size = (round(picture.width * across), round(picture.height * down))
        picture = picture.resize(size, Image.Resampling.BICUBIC)
        if treatment.blur:
            picture = picture.filter(ImageFilter.GaussianBlur(treatment.blur))
        if treatment.gamma != 1:
            picture = ImageOps.autocontrast(picture).point(
                lambda grey: round(255 * (grey / 255) ** treatment.gamma)
            )
        picture.save(image := BytesIO(), "PPM")
        language = ["-l", treatment.language] if treatment.language in self._languages else []
        arguments = ["-", "-", *language, "--psm", "6", "-c", "tessedit_create_tsv=1"]
        return _words_in(self._run(arguments, image.getvalue()), scale * across, scale * down)

    def _run(self, arguments: list[str], image: bytes) -> str:
        try:
            done = subprocess.run(
                [self._program, *arguments],
                input=image,
                capture_output=True,
                timeout=max(self._deadline - time.monotonic(), 0.01),
                env={**os.environ, "OMP_THREAD_LIMIT": "1"},  # its threads cost more than they save
            )
        except subprocess.TimeoutExpired:
            raise OutOfTime from None
        if done.returncode:
            error = done.stderr.decode(errors="replace")[-200:]
            raise UnreadableFile(Message("pdf.tesseract_failed", error=error))
        return done.stdout.decode("utf-8", errors="replace")


def _levelled(picture: Image.Image) -> Image.Image:
    """The picture turned so that its lines are level, which is when the ink per row varies most."""
    small = ImageOps.invert(picture.reduce(max(picture.width // 600, 1)))
    ink = small.point(lambda grey: 255 * (grey > 80))

    def contrast(angle: float) -> float:
        rows = np.asarray(ink.rotate(angle), dtype=float).sum(axis=1)
        return float(np.square(np.diff(rows)).sum())

    angle = max(sorted(np.arange(-STEEPEST_SKEW, STEEPEST_SKEW + 0.1, 0.2).round(1), key=abs), key=contrast)
    return picture.rotate(angle, Image.Resampling.BICUBIC, fillcolor=255) if abs(angle) > 0.25 else picture


def _without_rules(picture: Image.Image, scale: float) -> Image.Image:
    """Removes the rules that touch totals, and the grey of the paper with them."""
    pixels = np.asarray(picture)
    background = grey_closing(pixels, size=(1, round(LONGEST_STROKE * scale)))
    return Image.fromarray(255 - (background - pixels))


def _words_in(table: str, across: float, down: float) -> list[Word]:
    """Words from Tesseract's TSV. Those of a line get one height, as in a typeset page."""
    lines: dict[tuple[str, ...], list[Word]] = {}
    for cells in (row.split("\t") for row in table.splitlines()[1:]):
        if len(cells) == 12 and (
            text := cells[11].strip(" |_\u2014'\u2018\u2019\u201c\u201d") or cells[11].count("\u2014") * "-"
        ):
            left, top, width, height = map(int, cells[6:10])
            box = Word(text, left / across, (left + width) / across, top / down, (top + height) / down)
            lines.setdefault(tuple(cells[2:5]), []).append(box)
    words = []
    for line in lines.values():
        middle = median(word.middle for word in line)
        half = 0.6 * max(median(word.height for word in line), 6)
        words += corrected([word._replace(top=middle - half, bottom=middle + half) for word in line])
    return words
