"""The sentences and sums that the screen and the paper both derive from an offer."""

from collections.abc import Iterator

from webquote.counter.snapshot import Item, Offer
from webquote.documents.wording import DISCLAIMER, MIXED_DISCLAIMER
from webquote.engine.words import Text
from webquote.i18n import long_date, month_name, yen

TAX_ROUNDING = "消費税は毎月のご請求ごとに1円未満を切り捨てた額の合計のため、小計に税率を掛けた額とは異なる場合があります。"
APPLICATION = "お申し込み日やご利用開始日が変わると、金額が変わることがあります。"
_HONORIFICS = ("様", "さま", "御中", "殿")


def disclaimer(offer: Offer) -> Text:
    is_mixed = any("参考価格" in edition for edition in offer.editions)
    return MIXED_DISCLAIMER if is_mixed else DISCLAIMER


def addressed(name: str) -> str:
    return name if not name or name.endswith(_HONORIFICS) else f"{name} 様"


def coverage(offer: Offer) -> str:
    return (
        f"{long_date(offer.start)}から{month_name(offer.schedule[-1].month)}までの"
        f"{offer.months}か月分のご請求（初期費用を含む）の合計です。解約時の費用は含みません。"
    )


def left_out(offer: Offer) -> str:
    if not offer.unpriced:
        return ""
    return f"次の費用は金額がわからないため、含まれていません：{'、'.join(offer.unpriced)}"


def detail(item: Item) -> str:
    untaxed = "消費税なし" if item.tax_percent is None else ""
    return "／".join(filter(None, (item.period, item.working, untaxed, item.source)))


def sums(offer: Offer) -> Iterator[tuple[str, int]]:
    """What stands between the items and the total."""
    untaxed = f"、うち消費税なし {yen(offer.untaxed)}" if offer.untaxed else ""
    yield f"小計（税抜{untaxed}）", offer.subtotal
    for band in offer.tax_bands:
        yield f"消費税（{band.percent}%対象 {yen(band.base)}）", band.tax


def total_label(offer: Offer) -> str:
    return "合計（税込・不明な費用を除く）" if offer.unpriced else "合計（税込）"


def payments(offer: Offer) -> Iterator[tuple[str, str]]:
    yield "最初のご請求", f"{yen(offer.schedule[0].total)}（うち初期費用 {yen(offer.initial)}）"
    yield "月額", "、".join(f"{yen(step.total)}（{step.months}）" for step in offer.steps)
    leaving = offer.leaving
    parts = {"解除料など": leaving.fee, "工事費残債": leaving.works, "撤去工事費": leaving.removal}
    named = "、".join(f"{label} {yen(amount)}" for label, amount in parts.items() if amount)
    yield (
        "解約時の費用",
        f"{long_date(leaving.day)}に解約すると{yen(leaving.charges)}"
        + (f"（{named}）" if named else "")
        + f"。この場合のお支払い総額は{yen(leaving.total)}"
        + ("＋不明な費用" if offer.unpriced else ""),
    )
    yield "解除料がかからない時期", "、".join(offer.free_windows)
    if offer.cashback:
        yield "キャッシュバック", f"{yen(offer.cashback)}（お見積金額からは差し引いていません）"


def shop_entries(offer: Offer) -> str:
    if not offer.shop_amounts:
        return ""
    listed = "、".join(f"{e.label} 税抜{yen(e.amount)}（{e.timing}）" for e in offer.shop_amounts)
    return f"次の金額は約款に定めがなく、店舗が入力したものです：{listed}"
