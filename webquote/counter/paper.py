"""The 見積書 on paper, from its snapshot alone."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

from webquote.counter import statements
from webquote.counter.snapshot import Offer, Snapshot
from webquote.documents import paper
from webquote.documents.paper import Block, Cell, Paper
from webquote.i18n import long_date, month_name, say, yen


class ShopCopy(NamedTuple):
    """What only the shop's own print shows, with the name of the staff."""

    addressee: str
    note: str


def estimate_paper(snapshot: Snapshot, qr_svg: str, copy: ShopCopy | None) -> Paper:
    offer = snapshot.offer
    first_page = [
        _letterhead(snapshot, qr_svg, copy),
        paper.panel(
            paper.lines(
                ("strong", offer.plan_name),
                ("total", f"お見積金額（税込）　{yen(offer.total)}{_unknown(offer)}"),
                ("plain", statements.coverage(offer)),
                ("caution", statements.left_out(offer)),
                ("plain", statements.shop_entries(offer)),
            )
        ),
        _items(offer),
        paper.text(statements.TAX_ROUNDING, "aside"),
        paper.heading("お支払いと解約（税込）"),
        paper.facts(statements.payments(offer)),
        *([paper.bullets(offer.cautions)] if offer.cautions else []),
        *_campaigns(offer),
        paper.heading("お見積りの条件"),
        paper.facts(((fact.label, fact.value) for fact in offer.conditions), across=2),
        *([paper.heading("備考"), paper.text(copy.note)] if copy and copy.note else []),
        paper.text(
            f"根拠：{'、'.join(offer.editions)}\n{say(statements.disclaimer(offer))}{statements.APPLICATION}",
            "aside",
        ),
    ]
    details = [*_schedule(offer), paper.heading("計算の前提"), paper.bullets(offer.notes)]
    footer = f"見積番号 {snapshot.number}　{snapshot.issuer.shop}"
    return Paper(f"御見積書 {snapshot.number}", footer, first_page, details)


def _unknown(offer: Offer) -> str:
    return " ＋不明な費用" if offer.unpriced else ""


def _letterhead(snapshot: Snapshot, qr_svg: str, copy: ShopCopy | None) -> Block:
    issuer = snapshot.issuer
    dates = {
        "見積番号": snapshot.number,
        "発行日": long_date(snapshot.issued_on),
        "有効期限": long_date(snapshot.expires_on),
        "再発行元": snapshot.replaces,
    }
    return paper.letterhead(
        "御見積書",
        addressee=statements.addressed(copy.addressee if copy else "") or "お客様",
        pairs=[(label, value) for label, value in dates.items() if value],
        issuer=paper.lines(
            ("figure", issuer.shop),
            ("plain", issuer.address),
            ("plain", issuer.phone and f"電話 {issuer.phone}"),
            ("plain", issuer.registration_number and f"登録番号 {issuer.registration_number}"),
            ("plain", f"担当 {issuer.staff}" if copy else ""),
        ),
        qr_svg=qr_svg,
        caption="スマートフォンで開けます",
    )


def _items(offer: Offer) -> Block:
    rows: list[list[Cell]] = [
        [
            item.label + ("【店舗入力】" if item.by_shop else ""),
            [("aside", statements.detail(item))],
            f"{item.quantity}{item.unit}",
            yen(item.unit_price),
            yen(item.amount),
        ]
        for item in offer.items
    ]
    foot: list[tuple[Cell, Cell]] = [
        (label, yen(amount)) for label, amount in statements.sums(offer)
    ]
    foot.append(([("strong", statements.total_label(offer))], [("figure", yen(offer.total))]))
    head = ["品目", "期間・計算・根拠", "数量", "単価（税抜）", "金額（税抜）"]
    return paper.table(head, rows, [4.4, 6.6, 1.15, 1.6, 1.95], foot=foot, dense=True, labels=2)


def _campaigns(offer: Offer) -> Iterator[Block]:
    for campaign in offer.campaigns:
        until = long_date(campaign.apply_to)
        yield paper.heading(f"キャンペーン「{campaign.name}」（{until}お申し込み分まで）")
        yield paper.bullets(campaign.terms)


def _schedule(offer: Offer) -> Iterator[Block]:
    """In two halves side by side, so that ten years fit a page."""
    yield paper.heading("毎月のご請求と、その月末に解約した場合（税込・円）")
    if offer.unpriced:
        yield paper.text(statements.left_out(offer), "caution", leads=True)
    rows: list[list[str | int]] = [
        [month_name(row.month), row.total, row.exit_charges, row.exit_total]
        for row in offer.schedule
    ]
    half = (len(rows) + 1) // 2
    head = ["ご利用月", "ご請求額", "解約時の費用", "解約時の総額"]
    paired = zip_longest(rows[:half], rows[half:], fillvalue=[""] * len(head))
    yield paper.schedule(head * 2, ([*left, *right] for left, right in paired))
