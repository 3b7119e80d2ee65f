"""An issued quote as its customer sees it: the snapshot alone, which holds no name or note."""

from flask import Blueprint, Response, render_template
from flask.blueprints import BlueprintSetupState

from webquote import clock, i18n
from webquote.counter import outcomes, statements
from webquote.counter.issuing import OpenedQuote, open_quote
from webquote.counter.pages.handover import estimate_pdf
from webquote.counter.snapshot import NewerFormat
from webquote.store import quotes
from webquote.ui.context import current_store
from webquote.ui.errors import Refusal, error_page
from webquote.ui.pdf_responses import limit_pdfs

blueprint = Blueprint("customer_link", __name__, url_prefix="/q")


@blueprint.record_once
def _offer_wording(state: BlueprintSetupState) -> None:
    state.app.jinja_env.globals.update(statements=statements, outcomes=outcomes)


@blueprint.before_request
def _speak_japanese() -> None:
    """A snapshot's words were fixed when it was issued."""
    i18n.language.set(i18n.DEFAULT_LANGUAGE)


@blueprint.after_request
def _keep_private(response: Response) -> Response:
    response.headers["X-Robots-Tag"] = "noindex, nofollow"
    response.cache_control.no_store = True
    return response


@blueprint.app_errorhandler(NewerFormat)
def _explain_newer_format(error: NewerFormat) -> Response:
    advice = "新しいバージョンのwebquoteで発行された見積書です。システムの更新後に、もう一度お試しください。"
    return error_page(Refusal(503, "この見積書はまだ開けません", advice))


def _shared_quote(token: str) -> OpenedQuote:
    with current_store().reading() as session:
        if record := quotes.find_shared(session, token):
            return open_quote(session, record)
    advice = "見積書のQRコードをもう一度読み取るか、発行した店舗にお問い合わせください。"
    raise Refusal(404, "見積書が見つかりません", advice)


@blueprint.get("/<token>")
def quote(token: str) -> str:
    opened = _shared_quote(token)
    return render_template(
        "counter/customer_link.html",
        snapshot=opened.snapshot,
        successors=opened.successors,
        token=token,
        today=clock.today(),
    )


@blueprint.get("/<token>/quote.pdf")
@limit_pdfs
def quote_pdf(token: str) -> Response:
    return estimate_pdf(_shared_quote(token), None)
