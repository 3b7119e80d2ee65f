"""The page for business networks."""

from urllib.parse import urlencode

from flask import Blueprint, abort, redirect, request
from werkzeug import Response

from webquote import clock
from webquote.business.diagram import draw
from webquote.business.pages.enquiry import business_comparison, network_form
from webquote.business.pages.sites import LINE, PLACE, SiteForm
from webquote.business.paper import business_paper
from webquote.quoting import side_by_side
from webquote.ui.live import render_live, wants_fragment
from webquote.ui.pdf_responses import limit_pdfs, pdf_response, refusal_of
from webquote.ui.query_links import url_on_other_basis, url_with

blueprint = Blueprint("business", __name__)

_BUTTONS = ("add", "remove")


@blueprint.get("/business")
def page() -> Response:
    """`?open=` names a bill to itemise. htmx gets just that; a plain link gets it in its place."""
    if any(button in request.args for button in _BUTTONS):
        return _with_sites_changed()
    opened = request.args.get("open")
    if opened and wants_fragment():
        return _bill(opened)
    form, comparison = business_comparison(request.args)
    return render_live(
        "business/page.html",
        "business/result.html",
        200 if comparison else 422,
        form=form,
        comparison=comparison,
        diagram=comparison and draw(comparison.design, comparison.prefectures),
        side_by_side=side_by_side,
        opened=opened,
        other_basis=url_on_other_basis(),
        renewed_url=url_with(renew="yes"),
        query=urlencode([pair for pair in request.args.items(multi=True) if pair[0] != "open"]),
    )


@blueprint.get("/business/quote.pdf")
@limit_pdfs
def pdf() -> Response:
    form, comparison = business_comparison(request.args)
    if comparison is None:
        raise refusal_of(message for problem in form for message in problem.errors)
    return pdf_response(business_paper(comparison), f"webquote-business-{clock.today()}")


def _bill(name: str) -> Response:
    _, comparison = business_comparison(request.args, chosen_term_only=True)
    bills = comparison.columns[0].bills if comparison and comparison.columns else {}
    if not comparison or name not in bills:
        abort(404)
    title, bill = bills[name]
    return render_live(
        "business/page.html", "business/bill.html", tariff=comparison.tariff, title=title, bill=bill
    )


def _with_sites_changed() -> Response:
    """Redirects, so that a reload or a shared link does not add or remove a site again."""
    form = network_form(request.args)
    sites = [site.answers() for site in form.sites]
    shown = len(sites)
    numbers = [str(site.number) for site in form.sites]
    if "add" in request.args and len(sites) < form.most_lines:
        like_the_last = {name: sites[-1][name] for name in (PLACE, LINE)}
        shown += 1
        sites.append(SiteForm(form.asked, shown, like_the_last).answers())
    elif (removed := request.args.get("remove", "")) in numbers and len(sites) > 1:
        del sites[int(removed) - 1]
        shown = min(int(removed), len(sites))
    others = [
        pair for pair in request.args.items() if pair[0] not in (*_BUTTONS, *form.asked.names)
    ]
    query = urlencode([*(pair for site in sites for pair in site.items()), *others])
    return redirect(f"{request.script_root}{request.path}?{query}#site-{shown}", 303)
