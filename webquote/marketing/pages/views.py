"""The marketing home page, with all that marketing publishes beneath it."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from flask import Blueprint, Response, render_template

from webquote.campaigns.small_print import small_print
from webquote.marketing.pages import (
    added_plans,
    campaigns,
    closures,
    confirmations,
    price_picker,
    revisions,
)
from webquote.marketing.pages.preview import preview
from webquote.marketing.pages.proposal import Proposal
from webquote.store import publications
from webquote.store.publications import Publication
from webquote.ui.context import current_store
from webquote.ui.prices import current_catalog, current_prices

blueprint = Blueprint("marketing", __name__, url_prefix="/marketing")
blueprint.register_blueprint(campaigns.blueprint)
blueprint.register_blueprint(revisions.blueprint)
blueprint.register_blueprint(price_picker.blueprint)
blueprint.register_blueprint(confirmations.blueprint)
blueprint.register_blueprint(added_plans.blueprint)
blueprint.register_blueprint(closures.blueprint)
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
        stored = publications.entries(session, "campaign")
    return render_template(
        "marketing/home.html",
        campaigns=_in_order(map(_listed_campaign, stored)),
        revisions=_listed([revisions.RevisionProposal]),
        confirmations=_listed([confirmations.ConfirmationProposal]),
        plans=_listed([added_plans.PlanProposal, closures.ClosureProposal]),
    )


@blueprint.get("/preview")
def show_preview() -> Response:
    return preview(current_prices())


def _listed_campaign(entry: Publication) -> _Listed:
    campaign = campaigns.as_shown(entry)
    tariff = current_catalog().tariffs.get(campaign.tariff)
    detail = f"{tariff.name if tariff else campaign.tariff}・{campaigns.dates_of(campaign)}"
    return _Listed(entry, campaigns.phase_of(entry), campaign.name, detail, campaign.apply_from)


def _listed(kinds: Iterable[type[Proposal]]) -> list[_Listed]:
    with current_store().reading() as session:
        stored = [(k, entry) for k in kinds for entry in publications.entries(session, k.kind)]
    return _in_order(
        _Listed(entry, kind.phase_of(entry), *kind.heading(entry.published or entry.draft))
        for kind, entry in stored
    )


def _in_order(listed: Iterable[_Listed]) -> list[_Listed]:
    return sorted(listed, key=lambda row: (_PHASES_IN_ORDER.index(row.phase), -row.day.toordinal()))
