"""Each tariff as a price table. A quote's clause references lead here."""

from flask import Blueprint, abort, render_template

from webquote import clock
from webquote.price_tables.table import Sheet
from webquote.ui.prices import current_catalog, current_prices

blueprint = Blueprint("price_tables", __name__)


@blueprint.get("/tariffs")
def index() -> str:
    return render_template("price_tables/index.html", tariffs=current_catalog().tariffs.values())


@blueprint.get("/tariffs/<tariff_id>")
def price_table(tariff_id: str) -> str:
    prices, today = current_prices(), clock.today()
    tariff = prices.catalog.tariffs.get(tariff_id) or abort(404)
    return render_template(
        "price_tables/price_table.html",
        tariff=tariff,
        sheet=Sheet(prices, tariff, today),
        today=today,
        prefectures=prices.catalog.prefectures,
        tax_percent=prices.catalog.tax.yen_on(today),
    )
