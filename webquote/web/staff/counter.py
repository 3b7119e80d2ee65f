"""The comparison as the counter shows it."""

from typing import NamedTuple
from urllib.parse import urlencode

from flask import flash, redirect, request, url_for
from flask.typing import ResponseReturnValue

from webquote import clock
from webquote.store.accounts import Shop
from webquote.web.compare.page import Stage, comparison_response
from webquote.web.live import wants_fragment
from webquote.web.pdf.answers import comparison_pdf, limit_pdfs
from webquote.web.prices import current_prices
from webquote.web.staff import visits
from webquote.web.staff.common import blueprint, current_shop


class Preset(NamedTuple):
    home: str
    use: str
    answers: dict[str, str]


PRESETS = {
    "house": Preset("戸建て", "ネットのみ", {}),
    "house-phone": Preset("戸建て", "ネット＋電話", {"service": "phone"}),
    "house-all": Preset("戸建て", "電話もテレビも", {"service": "phone-tv"}),
    "house-fast": Preset("戸建て", "1ギガ超の高速", {"speed": "fast"}),
    "single": Preset("マンション", "一人暮らし・2年", {"building": "apartment", "months": "24"}),
    "family": Preset("マンション", "ネット＋電話", {"building": "apartment", "service": "phone"}),
}
# A preset describes the household. It leaves alone where and when, and what is pinned.
_KEPT_BY_A_PRESET = ("prefecture", "city", "start", "declared", "pin", visits.VISIT)


def counter_stage(shop: Shop | None) -> Stage:
    return Stage(
        prices=current_prices(),
        applied=clock.today(),
        path=url_for("staff.counter"),
        channel="shop",
        preset={"prefecture": shop.prefecture, "city": shop.city or ""} if shop else {},
        kept={visits.VISIT: visits.current_visit()},
        pdf_path=url_for("staff.counter_pdf", visit=None),
        plan_action=("見積書を作成", url_for("staff.new_quote", visit=None)),
        keeps_history=False,
    )


@blueprint.get("/")
def counter() -> ResponseReturnValue:
    stage = counter_stage(current_shop())
    # htmx also sends a button that merely has the focus.
    if not wants_fragment() and (preset := PRESETS.get(request.args.get("preset", ""))):
        kept = [pair for pair in request.args.items(multi=True) if pair[0] in _KEPT_BY_A_PRESET]
        return redirect(f"{stage.path}?{urlencode([*kept, *preset.answers.items()])}", 303)
    return comparison_response(stage, "staff/counter.html", presets=PRESETS)


@blueprint.post("/next")
def next_customer() -> ResponseReturnValue:
    visits.end_visit()
    flash("前のお客様の内容を消去しました。")
    return redirect(url_for(".counter"), 303)


@blueprint.get("/quote.pdf")
@limit_pdfs
def counter_pdf() -> ResponseReturnValue:
    return comparison_pdf(counter_stage(current_shop()))
