"""The comparison for a building's owner, on paper."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

from webquote.documents import paper, quote_blocks
from webquote.documents.paper import Block, Cell, Paper
from webquote.documents.quote_blocks import Titled
from webquote.engine.bills import Schedule
from webquote.engine.words import Words
from webquote.i18n import say, yen
from webquote.owners.comparison import OwnerComparison, Share

_Shares = Sequence[Share | None]


def owner_paper(comparison: OwnerComparison) -> Paper:
    title, scheme = say("オーナー向けのお見積り"), comparison.enquiry.scheme
    first_page = [
        quote_blocks.masthead(title),
        quote_blocks.condition_facts(comparison.conditions),
        paper.panel([("strong", say(comparison.tariff.name)), ("plain", say(scheme.summary))]),
    ]
    details: list[Block] = []
    if comparison.columns:
        columns = [Titled(column.title, column.quotes) for column in comparison.columns]
        quotes = [quote for column in columns for quote in column.quotes]
        owners = [column.owner for column in comparison.columns]
        residents = [column.resident for column in comparison.columns]
        first_page += [
            *_summary(comparison, scheme.owner.label, owners, scheme.covers_building, []),
            *_summary(comparison, scheme.resident.label, residents, False, _extras(comparison)),
            *quote_blocks.unpriced(comparison.tariff, quotes),
            *quote_blocks.condition_notes(columns),
            quote_blocks.grounds(quotes),
        ]
        details = [
            *_details(comparison, scheme.owner.label, owners),
            *_details(comparison, scheme.resident.label, residents),
            *quote_blocks.assumptions(columns),
        ]
    else:
        first_page.append(paper.text(say("この条件でお申し込みいただけるプランはありません。")))
    if comparison.unfit:
        unfit = (
            say("{plans}：", plans=plan.name) + " ".join(map(say, reasons))
            for plan, reasons in comparison.unfit
        )
        (details or first_page).extend(
            [paper.heading(say("この条件では選べないプラン")), paper.bullets(unfit)]
        )
    return Paper(title, quote_blocks.footer(), first_page, details)


def _heads(comparison: OwnerComparison) -> list[Cell]:
    return [
        paper.lines(("plain", say(column.title)), ("aside", say(column.plan.detail)))
        for column in comparison.columns
    ]


def _summary(
    comparison: OwnerComparison,
    payer: Words,
    shares: _Shares,
    whole_building: bool,
    further_rows: list[list[Cell]],
) -> Iterator[Block]:
    if not any(shares):
        return
    enquiry, sample = comparison.enquiry, comparison.sample_month
    figures: dict[str, Callable[[Share], Cell]] = {say("月額"): _monthly}
    if whole_building:
        figures[say("1戸あたりの月額")] = lambda share: yen(share.monthly_per_home)
    figures |= {
        say("初期費用"): lambda share: yen(share.initial),
        say("{months}か月の総額", months=enquiry.months): _total,
        say("解除料がかからない時期"): lambda share: quote_blocks.window_text(
            share.free_window, enquiry.start
        ),
        say("{month}か月目に解約する費用", month=sample): lambda share: yen(
            share.quote.schedule.exits[sample - 1].charges
        ),
    }
    rows: list[list[Cell]] = [
        [label, *(figure(share) if share else say("なし") for share in shares)]
        for label, figure in figures.items()
    ]
    yield paper.heading(
        say("{payer}のお支払い（税込）", payer=payer)
        if whole_building
        else say("{payer}のお支払い（1戸あたり・税込）", payer=payer)
    )
    yield quote_blocks.columns_table(say("項目"), _heads(comparison), rows + further_rows)
    yield paper.text(say("総額は初期費用を含み、解約時の費用を含みません。"), "aside")
    paid = zip(comparison.columns, shares, strict=True)
    yield from quote_blocks.campaign_terms(
        [Titled(column.title, [share.quote]) for column, share in paid if share], enquiry.months
    )


def _monthly(share: Share) -> Cell:
    later = (
        say("{month}か月目から{price}", month=step.from_month, price=yen(step.bill.total))
        for step in share.later_steps
    )
    return [("figure", yen(share.monthly.total)), *(("aside", step) for step in later)]


def _left_out(share: Share) -> str:
    return say("＋不明な費用") if share.quote.order.unpriced else ""


def _total(share: Share) -> Cell:
    return paper.lines(("strong", yen(share.quote.schedule.total)), ("caution", _left_out(share)))


def _extras(comparison: OwnerComparison) -> list[list[Cell]]:
    def cell(share: Share | None, alone: Share) -> Cell:
        if share is None:
            return say("利用できません")
        initial = say("初期費用{price}", price=yen(share.initial))
        return paper.lines(
            ("plain", yen(share.monthly.total)),
            ("aside", initial if share.initial != alone.initial else ""),
            ("caution", _left_out(share)),
        )

    return [
        [
            paper.lines(("plain", say(label)), ("aside", say("月額の合計"))),
            *(cell(column.extras[option], column.resident) for column in comparison.columns),
        ]
        for option, label in comparison.enquiry.scheme.extras.items()
    ]


def _details(comparison: OwnerComparison, payer: Words, shares: _Shares) -> Iterator[Block]:
    paying = {n: share for n, share in enumerate(shares) if share and share.quote.schedule.total}
    if not paying:
        return
    heads = [_heads(comparison)[n] for n in paying]
    schedules = [share.quote.schedule for share in paying.values()]
    yield paper.heading(say("{payer}の毎月のご請求と解約時の費用（税込・円）", payer=payer))
    legend = say("各月の末日に解約した場合に、その月の料金とは別にかかる費用です。")
    yield paper.text(legend, "aside", leads=True)
    yield quote_blocks.bills_and_exits(heads, _months(schedules))
    yield paper.heading(say("{payer}の内訳（税抜）", payer=payer))
    parts = [
        (say("毎月"), [share.monthly.lines for share in paying.values()]),
        (say("初回"), [tuple(share.initial_lines) for share in paying.values()]),
    ]
    yield quote_blocks.breakdown(comparison.tariff, heads, parts)


def _months(schedules: Sequence[Schedule]) -> Iterator[list[str | int]]:
    """Months that are alike share a row."""

    def amounts(position: int) -> list[int]:
        return [n for s in schedules for n in (s.bills[position].total, s.exits[position].charges)]

    bills = schedules[0].bills
    for figures, run in groupby(range(len(bills)), key=amounts):
        first, *later = run
        if later:
            label = say("{first}〜{last}か月目", first=first + 1, last=later[-1] + 1)
        else:
            label = quote_blocks.month_label(bills[first].month, first)
        yield [label, *figures]
