"""An open PDF: pypdfium2 gives every page's text quickly, and pdfplumber a few pages' geometry."""

import logging
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cached_property
from io import BytesIO
from math import prod

import pdfplumber
import pypdfium2 as pdfium
from pdfminer.pdfpage import PDFPage
from pdfplumber.page import Page
from PIL import Image

from extractors.filing import UnreadableFile
from extractors.pdf.pages.opening import in_pdfium
from extractors.pdf.pages.typeset import PageContent, read_page
from wording import Message

MOST_PAGES = 2_000
MOST_CHARACTERS = 40_000  # of one page's text
FEWEST_OUTLINES = 300
MOST_PIXELS = 12_000_000

logging.getLogger("pdfminer").setLevel(logging.ERROR)  # it warns of harmless flaws in most real files


class Document:
    """Pages are counted from 1."""

    def __init__(self, data: bytes, pdf: pdfium.PdfDocument, password: str | None = None) -> None:
        self._data = data
        self._password = password
        self._pdf = pdf
        self._contents: dict[int, PageContent] = {}
        self.texts = [self._text(index) for index in range(len(pdf))]

    def _text(self, index: int) -> str:
        with closing(self._pdf[index]) as page, closing(page.get_textpage()) as text:
            # A spread that was cut in two keeps the other page's text outside its crop box.
            (left, _, right, _), (first, _, last, _) = page.get_cropbox(), page.get_mediabox()
            is_cut = right - left < 0.6 * (last - first)
            return (text.get_text_bounded() if is_cut else text.get_text_range())[:MOST_CHARACTERS]

    def half_texts(self, number: int) -> list[str]:
        """The text of each half of a sheet that is wide enough to hold two pages."""
        with closing(self._pdf[number - 1]) as page, closing(page.get_textpage()) as text:
            left, bottom, right, top = page.get_bbox()
            if page.get_width() < page.get_height():
                return []
            if page.get_rotation() % 180:
                boxes = [(left, bottom, right, (bottom + top) / 2), (left, (bottom + top) / 2, right, top)]
            else:
                boxes = [(left, bottom, (left + right) / 2, top), ((left + right) / 2, bottom, right, top)]
            return [text.get_text_bounded(*box)[:MOST_CHARACTERS] for box in boxes]

    @cached_property
    def _plumbed(self) -> tuple[pdfplumber.PDF, list[PDFPage]]:
        pdf = pdfplumber.open(BytesIO(self._data), password=self._password)
        pages = list(PDFPage.create_pages(pdf.doc))
        if len(pages) != len(self.texts):
            raise UnreadableFile(Message("pdf.pages_inconsistent"))
        return pdf, pages

    def content(self, number: int) -> PageContent:
        if number not in self._contents:
            pdf, pages = self._plumbed
            self._contents[number] = read_page(Page(pdf, pages[number - 1], number))
        return self._contents[number]

    def scan_resolution(self, number: int) -> float | None:
        """Pixels per point of the picture that fills most of a page, if one does."""
        with closing(self._pdf[number - 1]) as page:
            area = page.get_width() * page.get_height()
            images = page.get_objects([pdfium.raw.FPDF_PAGEOBJ_IMAGE], max_depth=3)
            pixels = sum(prod(image.get_px_size()) for image in images)
        return (pixels / area) ** 0.5 if pixels > 0.5 * area > 0 else None

    def is_drawn(self, number: int) -> bool:
        """Whether a page has so many shapes that they may be letters turned into outlines."""
        with closing(self._pdf[number - 1]) as page:
            return pdfium.raw.FPDFPage_CountObjects(page) > FEWEST_OUTLINES

    def picture(self, number: int, pixels_per_point: float) -> tuple[Image.Image, float]:
        """The page in grey, and its pixels per point, which are fewer than asked for if it is huge."""
        with closing(self._pdf[number - 1]) as page:
            scale = min(pixels_per_point, (MOST_PIXELS / (page.get_width() * page.get_height())) ** 0.5)
            return page.render(scale=scale, grayscale=True).to_pil().convert("L"), scale


@contextmanager
def opened(data: bytes, password: str | None = None) -> Iterator[Document]:
    with in_pdfium(data, password) as pdf:
        if len(pdf) > MOST_PAGES:
            raise UnreadableFile(Message("pdf.too_many_pages", count=len(pdf), most=MOST_PAGES))
        yield Document(data, pdf, password)
