"""The comparison as a PDF. It takes the page's query."""

from flask import Response, request

from webquote import clock
from webquote.engine.words import Text
from webquote.household.pages.page import ComparisonPage, PageSetup
from webquote.household.paper import comparison_paper
from webquote.ui.pdf_responses import pdf_response, refusal_of


def comparison_pdf(setup: PageSetup) -> Response:
    page = ComparisonPage(setup, request.args)
    if page.comparison is None:
        raise refusal_of(message for field in page.form.all_fields for message in field.errors)
    warnings = [
        Text("{label}：{reason}", label=pin.cost.plan.name, reason=pin.warning)
        for pin in page.pins
        if pin.warning
    ]
    paper = comparison_paper(
        setup.prices.catalog, page.comparison, page.costs, page.featured, page.notices + warnings
    )
    return pdf_response(paper, f"webquote-{clock.today()}")
