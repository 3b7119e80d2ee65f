"""The issue form, which also recalculates an issued quote and issues its successor."""

from typing import cast
from urllib.parse import parse_qsl, urlencode

from flask import Response, current_app, flash, redirect, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import MultiDict

from webquote import clock
from webquote.counter.differences import differences
from webquote.counter.issuing import Draft, OpenedQuote, issue
from webquote.counter.offers import Selection
from webquote.counter.pages import visits
from webquote.counter.pages.common import blueprint, current_shop, log, own_quote
from webquote.counter.pages.comparison import counter_setup
from webquote.counter.pages.forms import AMOUNT, issue_form, submission_of
from webquote.household.pages.page import ComparisonPage
from webquote.store import StoreUnavailable, quotes
from webquote.store.accounts import Shop
from webquote.ui.auth import current_user, known_user
from webquote.ui.context import current_store
from webquote.ui.live import render_live, wants_fragment

_CHANGED = "この画面を開いたあとに、料金またはキャンペーンが変わりました。まだ発行していません。新しい金額をご確認のうえ、もう一度発行してください。"
_UNCONFIRMED = "ただいまキャンペーンと料金改定を確認できないため、見積書を発行できません。しばらくしてから、もう一度お試しください。"
_UNAVAILABLE = "データベースに接続できないため、見積書の発行を完了できませんでした。入力内容はこの画面に残っています。しばらくしてから、もう一度発行してください。二重に発行されることはありません。"


class _IssuePage:
    """`selection` is None when the query's plan cannot be ordered."""

    def __init__(
        self, shop: Shop | None, given: "MultiDict[str, str]", earlier: OpenedQuote | None
    ) -> None:
        self.comparison = ComparisonPage(counter_setup(shop), request.args)
        self.selection = _selection(self.comparison, request.args.get("plan"))
        self.form = issue_form(self.selection, given)
        self.earlier = earlier
        self.is_unconfirmed = self.comparison.setup.prices.unconfirmed
        self.fingerprint = self.selection.offer({}).fingerprint if self.selection else ""

    def render(self, status: int, problem: str = "") -> Response:
        offer = self.selection.offer(self.form.amounts()) if self.selection else None
        earlier = self.earlier.snapshot if self.earlier else None
        place = {name: request.args[name] for name in ("plan", "replaces") if name in request.args}
        query = self.comparison.query
        return render_live(
            "counter/issue.html",
            "counter/preview.html",
            status,
            form=self.form,
            offer=offer,
            earlier=earlier,
            changes=differences(earlier.offer, offer) if earlier and offer else None,
            notices=list(dict.fromkeys(self.comparison.notices)),
            faults=[
                message for field in self.comparison.form.all_fields for message in field.errors
            ],
            problem=problem or (_UNCONFIRMED if self.is_unconfirmed else ""),
            action=f"{url_for('counter.new_quote', visit=None)}?{query}&{urlencode(place)}",
            back=f"{url_for('counter.counter')}?{query}",
        )


def _selection(page: ComparisonPage, key: str | None) -> Selection | None:
    for pin in page.pins:
        if pin.cost.key == key and not pin.cost.is_typed:
            return Selection(page.setup.prices, pin.cost, urlencode(pin.query), pin.warning)
    cost = page.cost(key)
    if cost is None or cost.is_typed:
        return None
    return Selection(page.setup.prices, cost, urlencode(page.form.written()))


def _earlier_quote() -> OpenedQuote | None:
    return own_quote(request.args["replaces"]) if "replaces" in request.args else None


@blueprint.get("/quotes/new")
def new_quote() -> ResponseReturnValue:
    earlier = _earlier_quote()
    given: MultiDict[str, str] = MultiDict()
    if wants_fragment():
        given.update({name: text for name, text in request.args.items() if name.startswith(AMOUNT)})
    elif earlier:
        given.update({"addressee": earlier.record.addressee, "note": earlier.record.note})
        given.update({AMOUNT + e.rule: str(e.amount) for e in earlier.snapshot.offer.shop_amounts})
    page = _IssuePage(current_shop(), given, earlier)
    page.form.shown.data = page.fingerprint
    return page.render(200 if page.selection else 422)


@blueprint.post("/quotes/new")
def issue_quote() -> ResponseReturnValue:
    shop, submission = current_shop(), submission_of(request.form)
    with current_store().reading() as session:
        if issued := quotes.find_submitted(session, shop.id, submission):
            return redirect(url_for(".quote", number=issued.number), 303)
    page = _IssuePage(shop, request.form, _earlier_quote())
    form = page.form
    if page.is_unconfirmed:
        return page.render(503)
    if page.selection is None:
        return page.render(422)
    is_valid = form.validate()
    if form.shown.data != page.fingerprint:
        form.shown.data = page.fingerprint
        return page.render(409, _CHANGED)
    if not is_valid:
        return page.render(422)
    assert form.expires_on.data is not None
    draft = Draft(
        submission=submission,
        offer=page.selection.offer(form.amounts()),
        expires_on=form.expires_on.data,
        addressee=form.addressee.data,
        note=form.note.data or "",
        predecessor=page.earlier.record if page.earlier else None,
    )
    issued = issue(current_store(), shop, current_user(), draft)
    log("quote issued", quote=issued.id)
    flash("見積書を発行しました。")
    return redirect(url_for(".quote", number=issued.number), 303)


@blueprint.get("/quotes/<number>/recalculate")
def recalculate(number: str) -> ResponseReturnValue:
    """Asks for the plan as a pin, which is priced even if it no longer fits the other answers."""
    offer = own_quote(number).snapshot.offer
    answers = parse_qsl(offer.query, keep_blank_values=True)
    if offer.start < clock.today():
        answers = [(name, value) for name, value in answers if name != "start"]
    pin = f"{offer.plan_id}?{urlencode(answers)}"
    query = urlencode([*answers, ("pin", pin), ("plan", "pin-1"), ("replaces", number)])
    return redirect(f"{url_for('.new_quote')}&{query}", 303)


@blueprint.errorhandler(StoreUnavailable)
def _keep_the_form(error: StoreUnavailable) -> ResponseReturnValue:
    """The sign-in check needs the database too, so the user may be unknown here."""
    if request.args.get(visits.VISIT) and (turned_away := visits.turn_away_past_visits()):
        return turned_away
    # The site's own handler logs the outage, and answers for every other page.
    usual = current_app.error_handler_spec[None][None][StoreUnavailable](error)
    if request.endpoint != "counter.issue_quote":
        return cast("Response", usual)
    user = known_user()
    return _IssuePage(user.shop if user else None, request.form, None).render(503, _UNAVAILABLE)
