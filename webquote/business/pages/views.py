"""The page for business networks."""

from urllib.parse import urlencode

from flask import Blueprint, abort, redirect, request
from werkzeug import Response

from webquote import clock
from webquote.business.diagram import draw
from webquote.business.pages.enquiry import business_comparison, network_form
from webquote.business.pages.forms import NetworkForm
from webquote.business.pages.sites import LINE, PLACE, SiteForm
from webquote.business.paper import business_paper
from webquote.engine.words import Text
from webquote.quoting import side_by_side
from webquote.ui.errors import Refusal
from webquote.ui.live import render_live, wants_fragment
from webquote.ui.pdf_responses import limit_pdfs, pdf_response, refusal_of
from webquote.ui.query_links import url_on_other_basis, url_with
from webquote.ui.rate_limits import rate_limit
from webquote.ui.turns import Queue

blueprint = Blueprint("business", __name__)

# Time grows with the lines. Up to this many cost about as much as any other page.
FEW_LINES = 20
LARGE_UPDATES_A_MINUTE = 40
_BUTTONS = ("add", "remove")

_large = Queue(Text("大きな構成の計算が混み合っています"))


@blueprint.get("/business")
def page() -> Response:
    if any(button in request.args for button in _BUTTONS):
        return _with_sites_changed(network_form(request.args))
    # Even the form of many sites is too large to build before its turn.
    form = None if request.args.getlist(PLACE)[FEW_LINES:] else network_form(request.args)
    if form and form.lines <= FEW_LINES:
        return _answer(form)
    try:
        with _large.place(), rate_limit("large network", LARGE_UPDATES_A_MINUTE), _large.head():
            return _answer(form or network_form(request.args))
    except Refusal as refusal:
        if not wants_fragment():
            raise
        # htmx shows a 422 in place of the prices. It would report a 429 or 503 as a lost connection.
        return render_live("business/page.html", "business/wait.html", 422, refusal=refusal)


def _answer(form: NetworkForm) -> Response:
    """`?open=` names a bill to itemise. htmx gets just that; a plain link gets it in its place."""
    opened = request.args.get("open")
    if opened and wants_fragment():
        return _bill(form, opened)
    comparison = business_comparison(form)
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
        url_with=url_with,
        query=urlencode([pair for pair in request.args.items(multi=True) if pair[0] != "open"]),
    )


@blueprint.get("/business/quote.pdf")
@limit_pdfs
def pdf() -> Response:
    form = network_form(request.args)
    comparison = business_comparison(form)
    if comparison is None:
        raise refusal_of(message for problem in form for message in problem.errors)
    return pdf_response(business_paper(comparison), f"webquote-business-{clock.today()}")


def _bill(form: NetworkForm, name: str) -> Response:
    comparison = business_comparison(form, chosen_term_only=True)
    bills = comparison.columns[0].bills if comparison and comparison.columns else {}
    if not comparison or name not in bills:
        abort(404)
    title, bill = bills[name]
    return render_live(
        "business/page.html", "business/bill.html", tariff=comparison.tariff, title=title, bill=bill
    )


def _with_sites_changed(form: NetworkForm) -> Response:
    """Redirects, so that a reload or a shared link does not add or remove a site again."""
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
