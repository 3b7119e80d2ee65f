"""The public comparison."""

from flask import Blueprint, Response, request

from webquote import clock
from webquote.comparison import fit, household, summary
from webquote.comparison.timeline import timeline
from webquote.web.compare.page import Stage, comparison_response
from webquote.web.prices import current_prices

blueprint = Blueprint("compare", __name__)

for helper in (
    household.speed_label,
    household.term_label,
    fit.sizes_of,
    fit.wirings_of,
    summary.step_months,
    summary.window_in_words,
    summary.windows_in_words,
    timeline,
):
    blueprint.add_app_template_global(helper)


def public_stage() -> Stage:
    root = request.script_root
    return Stage(
        prices=current_prices(),
        applied=clock.today(),
        path=f"{root}/",
        pdf_path=f"{root}/quote.pdf",
    )


@blueprint.get("/")
def index() -> Response:
    return comparison_response(public_stage(), "compare/page.html")
