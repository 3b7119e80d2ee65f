"""A paper as a response, within one allowance for every kind of PDF."""

from collections.abc import Iterable

from flask import Response, request

from webquote import clock
from webquote.counter.estimate_paper import ShopCopy, estimate_paper
from webquote.counter.issuing import OpenedQuote
from webquote.documents import pdf
from webquote.documents.comparison_paper import comparison_paper
from webquote.documents.paper import Paper
from webquote.engine.words import Text
from webquote.web.compare.page import ComparisonPage, Stage
from webquote.web.errors import Refusal
from webquote.web.pdf.links import customer_link
from webquote.web.rates import rate_limit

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


def comparison_pdf(stage: Stage) -> Response:
    page = ComparisonPage(stage, request.args)
    if page.comparison is None:
        raise refusal_of(message for field in page.form for message in field.errors)
    warnings = [
        Text("{label}：{reason}", label=pin.cost.plan.name, reason=pin.warning)
        for pin in page.pins
        if pin.warning
    ]
    paper = comparison_paper(
        stage.prices.catalog, page.comparison, page.costs, page.featured, page.notices + warnings
    )
    return pdf_response(paper, f"webquote-{clock.today()}")


def estimate_pdf(quote: OpenedQuote, copy: ShopCopy | None) -> Response:
    paper = estimate_paper(quote.snapshot, str(customer_link(quote.record.token).qr), copy)
    return pdf_response(paper, f"quote-{quote.snapshot.number}")
