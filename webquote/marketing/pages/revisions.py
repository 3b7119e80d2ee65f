"""Entering, reviewing and publishing price revisions."""

from dataclasses import replace
from functools import cached_property, partial

from flask import Blueprint, Response, abort, render_template, request
from flask.typing import ResponseReturnValue

from webquote import clock, typed
from webquote.catalog.revisions import Revision
from webquote.i18n import long_date, yen
from webquote.marketing.pages import publishing
from webquote.marketing.pages.preview import preview, preview_query
from webquote.marketing.pages.revision_form import AUDIENCES, RevisionForm
from webquote.marketing.price_rows import LEVIES, PriceRow, price_rows
from webquote.marketing.review.impact import Impact, revision_impacts
from webquote.marketing.review.prompts import Prompt, revision_prompts
from webquote.store.publications import Body, Publication
from webquote.store.revisions import arranged, body_of, published_revisions, revision_from
from webquote.ui.context import current_store
from webquote.ui.errors import Refusal
from webquote.ui.prices import current_catalog, current_prices

blueprint = Blueprint("revision", __name__, url_prefix="/revisions")
publishing.add_shared_routes(blueprint, "revision")


def phase_of(entry: Publication) -> str:
    if not entry.published:
        return "discarded" if entry.discarded else "draft"
    return "scheduled" if revision_from(entry.published).effective > clock.today() else "published"


def row_of(revision: Revision) -> PriceRow:
    """A row that has left the tariff data keeps a place, so that its revisions still open."""
    gone = PriceRow(revision.key, "", "", revision.key, "今の料金表にはありません", "", None)
    return price_rows(current_catalog()).get(revision.key, gone)


def describe(body: Body) -> dict[str, str]:
    revision = revision_from(body)
    row = row_of(revision)
    return {
        "料金": f"{row.service} {row.name}",
        "新しい金額（税抜）": yen(revision.amount),
        "改定日": long_date(revision.effective),
        "改定の対象": AUDIENCES[revision.applies_to],
        "出典": revision.source,
    }


@blueprint.get("/choose")
def choose() -> str:
    catalog, prices, today = current_catalog(), current_prices(), clock.today()
    owners = {id: tariff.name for id, tariff in catalog.tariffs.items()}
    owners[LEVIES] = "ユニバーサルサービス料など"
    owner, words = request.args.get("service", ""), _folded(request.args.get("q", "")).split()
    rows = [
        (row, row.amount_on(prices, today))
        for row in price_rows(catalog).values()
        if (owner == row.owner or (words and not owner)) and _mentions(row, words)
    ]
    return render_template("marketing/price_rows.html", owners=owners, owner=owner, rows=rows)


def _folded(text: str) -> str:
    return typed.normalise(text).casefold()


def _mentions(row: PriceRow, words: list[str]) -> bool:
    text = _folded(" ".join([row.service, row.name, *row.plans]))
    return all(word in text for word in words)


@blueprint.route("/new", methods=["GET", "POST"])
def new() -> ResponseReturnValue:
    row = price_rows(current_catalog()).get(request.args.get("price", "")) or abort(404)
    return _editor(None, row, None)


@blueprint.route("/<id>/edit", methods=["GET", "POST"])
def edit(id: str) -> ResponseReturnValue:
    entry = publishing.entry_or_404("revision", id)
    revision = revision_from(entry.draft)
    return _editor(entry, row_of(revision), revision)


def _editor(
    entry: Publication | None, row: PriceRow, shown: Revision | None
) -> ResponseReturnValue:
    posted = request.form if request.method == "POST" else None
    form = RevisionForm(row, posted, shown)
    page = partial(
        render_template,
        "marketing/revision_editor.html",
        form=form,
        entry=entry,
        row=row,
        current=row.amount_on(current_prices(), clock.today()),
    )
    if posted is None:
        return page()
    if not form.validate():
        return page(), 422
    return publishing.save("revision", entry, body_of(form.revision()), describe, page)


class _Proposal:
    """A revision's draft, against everything else that is published."""

    def __init__(self, id: str) -> None:
        self.entry = publishing.entry_or_404("revision", id)
        self.revision = revision_from(self.entry.draft)
        self.row = row_of(self.revision)
        with current_store().reading() as session:
            self._others = [r for key, r in published_revisions(session).items() if key != id]
        prices = current_prices()
        self.before = replace(prices, revisions=arranged(self._others))
        self.after = replace(prices, revisions=arranged([*self._others, self.revision]))
        self.old = self.row.amount_on(self.before, self.revision.effective)

    @property
    def clashes(self) -> bool:
        mine = self.revision
        return any(
            (other.key, other.effective, other.applies_to)
            == (mine.key, mine.effective, mine.applies_to)
            for other in self._others
        )

    @cached_property
    def impacts(self) -> list[Impact]:
        return revision_impacts(self.before, self.after, self.revision.effective, self.row.options)

    @property
    def prompts(self) -> list[Prompt]:
        return revision_prompts(self.revision, self.old, self.impacts, self.after, clock.today())


@blueprint.get("/<id>/")
def show(id: str) -> str:
    proposal, today = _Proposal(id), clock.today()
    revision, reached = proposal.revision, proposal.impacts
    # A revision for everyone is best seen from before its date, as a step in the bills.
    on = revision.effective if revision.applies_to == "new" else today
    return render_template(
        "marketing/revision.html",
        entry=proposal.entry,
        title=f"{proposal.row.label}の改定",
        phase=phase_of(proposal.entry),
        described=describe(proposal.entry.draft),
        unpublished=publishing.unpublished(proposal.entry, describe),
        old=proposal.old,
        reached=reached,
        prompts=proposal.prompts,
        history=publishing.history_rows("revision", id, describe),
        preview_query=preview_query(proposal.after, reached, on, "web"),
    )


@blueprint.get("/<id>/preview")
def show_preview(id: str) -> Response:
    proposal = _Proposal(id)
    subject = f"{long_date(proposal.revision.effective)}の「{proposal.row.label}」の改定"
    return preview(proposal.after, subject=subject, id=id)


@blueprint.post("/<id>/publish")
def publish(id: str) -> ResponseReturnValue:
    proposal = _Proposal(id)
    if proposal.clashes:
        raise Refusal(
            409,
            "同じ日の改定がすでに公開されています",
            "同じ料金・同じ改定日・同じ対象の改定は、1件だけ公開できます。公開済みの改定を編集するか、その公開を取り消してください。",
        )
    return publishing.publish(proposal.entry, proposal.prompts)
