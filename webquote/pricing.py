"""The one way from a request to a quote."""

from dataclasses import dataclass, field
from datetime import date

from webquote.catalog.catalog import Catalog
from webquote.catalog.orders import Order, resolve
from webquote.catalog.request import QuoteRequest
from webquote.catalog.revisions import Revisions
from webquote.engine.bills import Schedule, Window
from webquote.engine.schedule import cancel, free_windows, keep


@dataclass(frozen=True)
class Quote:
    order: Order
    schedule: Schedule

    def free_windows(self, horizon: date) -> list[Window]:
        return free_windows(self.order.contract, horizon)


@dataclass(frozen=True, eq=False)
class PriceList:
    """The catalog as it is sold: with the revisions and campaigns in force."""

    catalog: Catalog
    revisions: Revisions = field(default_factory=dict)

    def quote(self, request: QuoteRequest) -> Quote:
        """Raises `webquote.catalog.request.Refused`."""
        order = resolve(self.catalog, request, self.revisions)
        if request.end is not None:
            return Quote(order, cancel(order.contract, request.end))
        return Quote(order, keep(order.contract, request.months or 1))
