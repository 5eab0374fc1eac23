"""Opens a PDF with pypdfium2 alone, which is quick to import."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from threading import Lock

import pypdfium2 as pdfium

from extractors.filing import UnreadableFile
from wording import Message

_PDFIUM = Lock()  # the library is not thread-safe, even between documents


class Locked(UnreadableFile):
    """The PDF needs a password, or another one."""


@contextmanager
def in_pdfium(data: bytes, password: str | None = None) -> Iterator[pdfium.PdfDocument]:
    if b"%PDF" not in data[:1024]:
        raise UnreadableFile(Message("pdf.not_a_pdf"))
    if b"%%EOF" not in data.rstrip(b"\0 \r\n")[-4096:]:
        raise UnreadableFile(Message("pdf.truncated"))
    with _PDFIUM:
        try:
            pdf = pdfium.PdfDocument(data, password)
        except pdfium.PdfiumError as error:
            if "password" in str(error).lower():
                raise Locked(Message("pdf.encrypted")) from None
            is_encrypted = "security" in str(error).lower()  # in a way that no password opens
            raise UnreadableFile(Message("pdf.encrypted" if is_encrypted else "pdf.not_opened")) from None
        with closing(pdf):
            yield pdf
