"""The public pages as PDFs. Each takes its page's query."""

from flask import Blueprint, Response, request

from webquote import clock
from webquote.documents.business_paper import business_paper
from webquote.documents.owner_paper import owner_paper
from webquote.web.business.enquiry import business_comparison
from webquote.web.compare import public_stage
from webquote.web.owners.enquiry import owner_comparison
from webquote.web.pdf.answers import comparison_pdf, limit_pdfs, pdf_response, refusal_of

blueprint = Blueprint("pdf", __name__)


@blueprint.get("/quote.pdf")
@limit_pdfs
def household() -> Response:
    return comparison_pdf(public_stage())


@blueprint.get("/owners/quote.pdf")
@limit_pdfs
def owners() -> Response:
    form, comparison = owner_comparison(request.args)
    if comparison is None:
        raise refusal_of(message for field in form for message in field.errors)
    return pdf_response(owner_paper(comparison), f"webquote-owners-{clock.today()}")


@blueprint.get("/business/quote.pdf")
@limit_pdfs
def business() -> Response:
    form, comparison = business_comparison(request.args)
    if comparison is None:
        raise refusal_of(message for problem in form for message in problem.errors)
    return pdf_response(business_paper(comparison), f"webquote-business-{clock.today()}")
