"""A paper as a response, within one allowance for every kind of PDF."""

from collections.abc import Iterable

from flask import Response

from webquote.documents import pdf
from webquote.documents.paper import Paper
from webquote.engine.words import Text
from webquote.ui.errors import Refusal
from webquote.ui.rate_limits import rate_limit

PDFS_A_MINUTE = 30
limit_pdfs = rate_limit("pdf", PDFS_A_MINUTE)


def pdf_response(paper: Paper, name: str) -> Response:
    try:
        response = Response(pdf.render(paper), mimetype="application/pdf")
    except pdf.TooBusy:
        raise Refusal(
            503,
            Text("PDFの作成が混み合っています"),
            Text("少し待ってから、もう一度お試しください。"),
            retry_after=5,
        ) from None
    response.headers["Content-Disposition"] = f"inline; filename={name}.pdf"
    response.headers["X-Robots-Tag"] = "noindex"
    response.cache_control.no_store = True
    return response


def refusal_of(messages: Iterable[str]) -> Refusal:
    return Refusal(422, Text("この条件ではPDFを作成できません"), " ".join(messages))
