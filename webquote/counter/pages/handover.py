"""What a customer takes away: an issued quote's PDF and its link."""

from flask import Response

from webquote.counter.issuing import OpenedQuote
from webquote.counter.paper import ShopCopy, estimate_paper
from webquote.ui.pdf_responses import pdf_response
from webquote.ui.qr_links import QrLink, qr_link


def customer_link(token: str) -> QrLink:
    """Opens an issued quote on the customer's phone."""
    return qr_link("customer_link.quote", token)


def estimate_pdf(quote: OpenedQuote, copy: ShopCopy | None) -> Response:
    paper = estimate_paper(quote.snapshot, str(customer_link(quote.record.token).qr), copy)
    return pdf_response(paper, f"quote-{quote.snapshot.number}")
