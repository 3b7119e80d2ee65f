"""Reads a PDF as its reader would select it."""

import io

from pypdf import PdfReader


def reader_of(response) -> PdfReader:
    assert (response.status_code, response.mimetype) == (200, "application/pdf"), response.text
    return PdfReader(io.BytesIO(response.data))


def squeezed(text: str) -> str:
    """Without white space, which depends on where lines break."""
    return "".join(text.split())


def pages_of(response) -> list[str]:
    return [squeezed(page.extract_text()) for page in reader_of(response).pages]
