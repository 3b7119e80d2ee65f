"""The marketing home page, with campaigns and price revisions beneath it."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from flask import Blueprint, Response, render_template

from webquote.campaigns.small_print import small_print
from webquote.i18n import long_date, yen
from webquote.marketing.pages import campaigns, revisions
from webquote.marketing.pages.preview import preview
from webquote.marketing.pages.revision_form import AUDIENCES
from webquote.store import publications
from webquote.store.publications import Publication
from webquote.store.revisions import revision_from
from webquote.ui.context import current_store
from webquote.ui.prices import current_catalog, current_prices

blueprint = Blueprint("marketing", __name__, url_prefix="/marketing")
blueprint.register_blueprint(campaigns.blueprint)
blueprint.register_blueprint(revisions.blueprint)
# For macros/campaigns.html, on every page that shows a campaign.
blueprint.add_app_template_global(small_print)

_PHASES_IN_ORDER = ("published", "scheduled", "draft", "ended", "discarded")


class _Listed(NamedTuple):
    entry: Publication
    phase: str
    title: str
    detail: str
    day: date


@blueprint.get("/")
def home() -> str:
    with current_store().reading() as session:
        stored = (
            publications.entries(session, "campaign"),
            publications.entries(session, "revision"),
        )
    return render_template(
        "marketing/home.html",
        campaigns=_in_order(map(_listed_campaign, stored[0])),
        revisions=_in_order(map(_listed_revision, stored[1])),
    )


@blueprint.get("/preview")
def show_preview() -> Response:
    return preview(current_prices())


def _listed_campaign(entry: Publication) -> _Listed:
    campaign = campaigns.as_shown(entry)
    tariff = current_catalog().tariffs.get(campaign.tariff)
    detail = f"{tariff.name if tariff else campaign.tariff}・{campaigns.dates_of(campaign)}"
    return _Listed(entry, campaigns.phase_of(entry), campaign.name, detail, campaign.apply_from)


def _listed_revision(entry: Publication) -> _Listed:
    revision = revision_from(entry.published or entry.draft)
    row = revisions.row_of(revision)
    detail = f"{long_date(revision.effective)}から税抜{yen(revision.amount)}・{AUDIENCES[revision.applies_to]}"
    title = f"{row.service} {row.name}"
    return _Listed(entry, revisions.phase_of(entry), title, detail, revision.effective)


def _in_order(listed: Iterable[_Listed]) -> list[_Listed]:
    return sorted(listed, key=lambda row: (_PHASES_IN_ORDER.index(row.phase), -row.day.toordinal()))
