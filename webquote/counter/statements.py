"""The sentences and sums that the screen and the paper both derive from an offer."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from webquote.counter.snapshot import Campaign, Item, Offer
from webquote.documents.wording import DISCLAIMER, MIXED_DISCLAIMER, SECOND_HAND
from webquote.engine.words import Text
from webquote.i18n import long_date, month_name, say, yen

TAX_ROUNDING = "消費税は毎月のご請求ごとに1円未満を切り捨てた額の合計のため、小計に税率を掛けた額とは異なる場合があります。"
APPLICATION = "お申し込み日やご利用開始日が変わると、金額が変わることがあります。"
SUBJECT = "光回線サービスのお見積り"
_HONORIFICS = ("様", "さま", "御中", "殿")


def editions(offers: Sequence[Offer]) -> str:
    return "、".join(dict.fromkeys(edition for offer in offers for edition in offer.editions))


def disclaimer(offers: Sequence[Offer]) -> Text:
    return MIXED_DISCLAIMER if "参考価格" in editions(offers) else DISCLAIMER


def lettered(offers: Sequence[Offer]) -> list[tuple[str, Offer]]:
    return list(zip("ABC", offers, strict=False))


def said_once(offers: Sequence[Offer], sentences_of: Callable[[Offer], Iterable[str]]) -> list[str]:
    """A sentence that holds for only some of the plans begins with their letters."""
    holders: dict[str, dict[str, None]] = {}
    for letter, offer in lettered(offers):
        for sentence in filter(None, sentences_of(offer)):
            holders.setdefault(sentence, {})[letter] = None
    return [
        sentence if len(letters) == len(offers) else f"{'・'.join(letters)}：{sentence}"
        for sentence, letters in holders.items()
    ]


def figure(offer: Offer, name: str) -> str:
    terms = offer.terms
    lacks = terms.lacks if terms else ()
    amount, is_partial = {
        "monthly": (offer.monthly, "monthly" in lacks),
        "initial": (offer.initial, "initial" in lacks),
        "termination": (terms.termination_fee if terms else 0, "exit" in lacks),
        "total": (offer.total, bool(offer.unpriced)),
    }[name]
    return yen(amount) + " ＋不明な費用" * is_partial


def headline(offer: Offer) -> list[tuple[str, str]]:
    """The site's three figures."""
    names = {"monthly": "月額", "initial": "初期費用", "termination": "途中解約の解除料"}
    return [(label, figure(offer, name)) for name, label in names.items()]


def columns(offers: Sequence[Offer]) -> Iterator[tuple[str, list[str], bool]]:
    """The rows of plans side by side, and whether each is a headline figure."""
    for cells in zip(
        *([*headline(o), ("お見積金額", figure(o, "total"))] for o in offers), strict=True
    ):
        yield cells[0][0], [value for _, value in cells], True
    said = [
        {
            **{
                f.label: f.value
                for f in o.conditions
                if f.label in ("サービス", "通信速度", "オプション", "工事費のお支払い")
            },
            **dict(payments(o)),
        }
        for o in offers
    ]
    for label in dict.fromkeys(label for facts in said for label in facts):
        yield label, [facts.get(label, "なし") for facts in said], False


def second_hand(offer: Offer) -> list[str]:
    mark = offer.terms.mark if offer.terms else ""
    return [f"{mark}を含みます。{say(SECOND_HAND)}"] if mark else []


def doubts(offer: Offer) -> list[str]:
    return [left_out(offer), shop_entries(offer), *second_hand(offer)]


def campaign_title(campaign: Campaign) -> str:
    return f"キャンペーン「{campaign.name}」（{long_date(campaign.apply_to)}お申し込み分まで）"


def small_print(offers: Sequence[Offer]) -> Iterator[tuple[str, list[str]]]:
    """All that stands beside the price, under headings."""
    parts: dict[str, Callable[[Offer], Iterable[str]]] = {
        "料金の条件": lambda offer: offer.cautions,
        "お見積金額とは別の割引・還元": lambda offer: offer.terms.apart if offer.terms else (),
        "推定している点": lambda offer: offer.terms.assumptions if offer.terms else (),
    }
    for title in dict.fromkeys(campaign_title(c) for offer in offers for c in offer.campaigns):
        parts[title] = partial(_campaign_terms, title)
    for title, sentences_of in parts.items():
        if sentences := said_once(offers, sentences_of):
            yield title, sentences


def _campaign_terms(title: str, offer: Offer) -> list[str]:
    return [term for c in offer.campaigns if campaign_title(c) == title for term in c.terms]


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


def first_bill(offer: Offer) -> str:
    return f"{yen(offer.schedule[0].total)}（うち初期費用 {yen(offer.initial)}）"


def monthly(offer: Offer) -> str:
    return "、".join(f"{yen(step.total)}（{step.months}）" for step in offer.steps)


def worst_exit(offer: Offer) -> str:
    terms = offer.terms
    assert terms is not None
    unknown = "＋不明な費用" * ("exit" in terms.lacks)
    if not terms.worst_exit:
        return f"どの月末に解約しても0円{unknown}"
    more = "（工事費の残債などを含む）" * (terms.worst_exit > terms.termination_fee)
    return f"{month_name(terms.worst_day)}の解約が最も高く、{yen(terms.worst_exit)}{unknown}{more}"


def payments(offer: Offer) -> Iterator[tuple[str, str]]:
    terms, leaving = offer.terms, offer.leaving
    yield "最初のご請求", first_bill(offer)
    yield "月額の推移" if terms else "月額", monthly(offer)
    parts = {"解除料など": leaving.fee, "工事費残債": leaving.works, "撤去工事費": leaving.removal}
    named = "、".join(f"{label} {yen(amount)}" for label, amount in parts.items() if amount)
    planned = (
        f"{long_date(leaving.day)}に解約すると{yen(leaving.charges)}"
        + (f"（{named}）" if named else "")
        + f"。この場合のお支払い総額は{yen(leaving.total)}"
        + ("＋不明な費用" if offer.unpriced else "")
    )
    windows = "解除料がかからない時期", "、".join(offer.free_windows)
    if terms is None:
        yield from (("解約時の費用", planned), windows)
        apart = {"キャッシュバック": offer.cashback}
    else:
        yield from (("契約期間と更新", terms.renewal), windows)
        yield from (("解約時の費用（最大）", worst_exit(offer)), ("ご予定の月の解約", planned))
        apart = {"携帯のセット割": terms.set_discount, "ポイント・還元": terms.rewards}
    for label, amount in apart.items():
        if amount:
            yield label, f"{yen(amount)}（お見積金額からは差し引いていません）"


def shop_entries(offer: Offer) -> str:
    if not offer.shop_amounts:
        return ""
    listed = "、".join(f"{e.label} 税抜{yen(e.amount)}（{e.timing}）" for e in offer.shop_amounts)
    return f"次の金額は約款に定めがなく、店舗が入力したものです：{listed}"
