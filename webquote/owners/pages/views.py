"""The page for building owners."""

from flask import Blueprint, Response, request

from webquote import clock
from webquote.owners.advice import advise
from webquote.owners.pages.enquiry import owner_comparison
from webquote.owners.paper import owner_paper
from webquote.quoting import side_by_side
from webquote.ui.live import render_live
from webquote.ui.pdf_responses import limit_pdfs, pdf_response, refusal_of
from webquote.ui.query_links import url_on_other_basis

blueprint = Blueprint("owners", __name__)


@blueprint.get("/owners")
def page() -> Response:
    form, comparison = owner_comparison(request.args)
    return render_live(
        "owners/page.html",
        "owners/result.html",
        200 if comparison else 422,
        form=form,
        comparison=comparison,
        advice=comparison and advise(comparison),
        other_basis=url_on_other_basis(),
        side_by_side=side_by_side,
    )


@blueprint.get("/owners/quote.pdf")
@limit_pdfs
def pdf() -> Response:
    form, comparison = owner_comparison(request.args)
    if comparison is None:
        raise refusal_of(message for field in form for message in field.errors)
    return pdf_response(owner_paper(comparison), f"webquote-owners-{clock.today()}")
