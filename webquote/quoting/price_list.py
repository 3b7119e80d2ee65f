"""The one way from a request to a quote."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

from webquote.campaigns.applied import AppliedCampaign, FutureBills
from webquote.campaigns.benefits import Grant, lay_over
from webquote.campaigns.matching import matches
from webquote.campaigns.model import Campaign
from webquote.catalog.catalog import Catalog
from webquote.catalog.orders import Note, Order, resolve
from webquote.catalog.request import Channel, QuoteRequest
from webquote.catalog.revisions import Revisions
from webquote.catalog.tariff import Declaration
from webquote.engine.bills import Schedule, Window
from webquote.engine.schedule import cancel, free_windows, keep
from webquote.engine.words import Text

_UNCONFIRMED = Note(
    "condition",
    Text("ただいまキャンペーンと料金改定を確認できないため、約款の料金だけで計算しています。"),
)


@dataclass(frozen=True)
class Quote:
    order: Order
    schedule: Schedule
    campaigns: tuple[AppliedCampaign, ...] = ()

    def free_windows(self, horizon: date) -> list[Window]:
        return free_windows(self.order.contract, horizon)

    def cashback(self, months: int) -> int:
        """What a stay of `months` can claim. No bill or total includes it."""
        return sum(applied.cashback(months) for applied in self.campaigns)


@dataclass(frozen=True, eq=False)
class PriceList:
    """The catalog as it is sold: with the revisions and campaigns in force.

    Drafts among `campaigns` never apply. An `unconfirmed` list stands in for one that could not
    be read, and its quotes say so.
    """

    catalog: Catalog
    revisions: Revisions = field(default_factory=dict)
    campaigns: Sequence[Campaign] = ()
    unconfirmed: bool = False

    def quote(self, request: QuoteRequest) -> Quote:
        """Raises `webquote.catalog.request.Refused`."""
        order = resolve(self.catalog, request, self.revisions)
        if self.unconfirmed:
            order = replace(order, notes=(_UNCONFIRMED, *order.notes))
        grants: list[Grant] = []
        if matching := [c for c in self._offered.get(request.tariff, ()) if matches(c, order)]:
            order, grants = lay_over(order, matching)
        if request.end is not None:
            schedule = cancel(order.contract, request.end)
        else:
            schedule = keep(order.contract, request.months or 1)
        if not grants:
            return Quote(order, schedule)
        # A cancelled line's last bill is not the one that staying would bring.
        future = FutureBills(order, grants, schedule.bills[: -1 if request.end else None])
        applied = (AppliedCampaign(grant, self.catalog, order, future) for grant in grants)
        return Quote(order, schedule, tuple(applied))

    def declarations_in_use(self, on: date, channel: Channel) -> list[Declaration]:
        """The facts that some campaign open on that day asks the customer to declare."""
        needed = {
            name
            for campaigns in self._offered.values()
            for campaign in campaigns
            if campaign.is_open(on, channel)
            for name in (*campaign.declared, *campaign.not_declared)
        }
        return [fact for name, fact in self.catalog.declarations.items() if name in needed]

    def with_campaign(self, campaign: Campaign) -> "PriceList":
        """As if `campaign`, a draft or not, were published in place of any other with its id."""
        published = campaign.model_copy(update={"status": "published"})
        return replace(self, campaigns=(*self.without_campaign(campaign.id).campaigns, published))

    def without_campaign(self, id: str) -> "PriceList":
        return replace(self, campaigns=tuple(c for c in self.campaigns if c.id != id))

    @cached_property
    def _offered(self) -> dict[str, list[Campaign]]:
        """By tariff, in stacking order."""
        offered: dict[str, list[Campaign]] = {}
        for campaign in sorted(self.campaigns, key=lambda campaign: (campaign.order, campaign.id)):
            if campaign.status == "published":
                offered.setdefault(campaign.tariff, []).append(campaign)
        return offered
