"""The household comparison on paper."""

from collections.abc import Iterator, Sequence
from string import ascii_uppercase

from webquote.catalog.catalog import Catalog
from webquote.documents import paper, quote_blocks
from webquote.documents.paper import Block, Cell, Lines, Paper, Style
from webquote.documents.quote_blocks import Titled
from webquote.engine.words import Words
from webquote.household import advice, summary
from webquote.household.costs import PlanCost
from webquote.household.household import SERVICES
from webquote.household.ranking import Comparison
from webquote.i18n import long_date, say, yen


def comparison_paper(
    catalog: Catalog,
    comparison: Comparison,
    listed: Sequence[PlanCost],
    featured: Sequence[PlanCost],
    notices: Sequence[Words],
) -> Paper:
    """The `featured` plans stand side by side, month by month too. All the `listed` follow."""
    title, months = say("光回線の料金比較"), comparison.household.months
    first_page = [
        quote_blocks.masthead(title),
        paper.facts(_answers(catalog, comparison), across=2),
        *(paper.text(say(notice), "caution") for notice in notices),
        paper.panel(
            [
                ("strong", say(advice.verdict(comparison))),
                *(("plain", say(finding)) for finding in advice.findings(comparison)),
            ]
        ),
    ]
    if not featured:
        reasons = (f"{say(out.tariff.name)}　{say(out.reason)}" for out in comparison.left_out)
        return Paper(title, quote_blocks.footer(), [*first_page, paper.bullets(reasons)], [])

    lettered = dict(zip(ascii_uppercase, featured, strict=False))
    columns = [Titled(letter, [cost.quote]) for letter, cost in lettered.items()]
    others = [cost for cost in listed if cost not in featured]
    rule = say(
        "金額はすべて税込です。総額は、{day}に解約するまでに支払う額の合計です。金額のわからない費用があるプランは、最安としません。",
        day=featured[0].leaving.date,
    )
    first_page += [paper.text(rule, "aside"), _side_by_side(catalog, lettered)]
    if others:
        more = say(
            "条件に合う{count}プランの一覧は、月ごとの表のあとにあります。", count=len(listed)
        )
        first_page.append(paper.text(more, "aside"))
    first_page += quote_blocks.conditions_on_prices(columns, months)
    if remarks := [
        f"{key}: {say(r)}"
        for key, cost in lettered.items()
        for r in (*cost.remarks, *cost.set_discount.in_words())
    ]:
        first_page.append(paper.bullets(remarks))
    first_page.append(quote_blocks.grounds(cost.quote for cost in featured))
    details = [
        *_schedule(lettered),
        *(_all_plans(comparison, listed, others) if others else ()),
        *quote_blocks.assumptions(
            [*columns, *(Titled(cost.plan.name, [cost.quote]) for cost in others)]
        ),
    ]
    return Paper(title, quote_blocks.footer(), first_page, details)


def _answers(catalog: Catalog, comparison: Comparison) -> Iterator[tuple[str, Cell]]:
    household = comparison.household
    yield say("お住まい"), say("{plans}", plans=summary.home_in_words(catalog, household))
    yield say("サービス"), say(SERVICES[household.service].label)
    yield say("ご利用開始日"), long_date(household.start)
    yield say("使う予定の期間"), say("{months}か月", months=household.months)
    if phones := summary.phones_in_words(catalog, household):
        yield say("携帯電話"), say("{plans}", plans=phones)


def _named(letter: str, cost: PlanCost) -> Lines:
    return [("strong", letter), ("plain", say(cost.plan.name))]


def _figure(text: str, is_partial: bool, style: Style = "plain") -> Lines:
    return paper.lines((style, text), ("caution", say("＋不明な費用") if is_partial else ""))


def _side_by_side(catalog: Catalog, lettered: dict[str, PlanCost]) -> Block:
    costs = list(lettered.values())
    rows: list[list[Cell]] = []
    for row in summary.side_by_side(catalog, costs):
        cells: list[Cell] = [say(row.label)]
        for cost, cell in zip(costs, row.cells, strict=True):
            text = yen(cell) if isinstance(cell, int) else "\n".join(map(say, cell))
            cells.append(_figure(text, row.lacks(cost), "strong" if row.is_total else "plain"))
        rows.append(cells)
    heads: list[Cell] = [say("項目"), *(_named(*entry) for entry in lettered.items())]
    return paper.table(heads, rows, [0.9, *[1] * len(costs)], dense=True, centred=True)


def _schedule(lettered: dict[str, PlanCost]) -> Iterator[Block]:
    yield paper.heading(say("毎月のご請求と、その月末に解約した場合（税込・円）"))
    legend = say("各月の末日に解約した場合の、税込の総額です。○は解除料がかからない月です。")
    yield paper.text(legend, "aside", leads=True)
    head = [say("ご利用月"), *[say("ご請求額"), say("解約時の総額")] * len(lettered)]
    plans = [
        paper.lines(
            *_named(letter, cost),
            ("aside", say(cost.quote.order.mark or "")),
            ("caution", say("＋不明な費用") if cost.unpriced else ""),
        )
        for letter, cost in lettered.items()
    ]
    rows = []
    for position, bill in enumerate(next(iter(lettered.values())).bills):
        row: list[str | int] = [quote_blocks.month_label(bill.month, position)]
        for cost in lettered.values():
            leaving = cost.quote.schedule.exits[position]
            free = "○\N{NO-BREAK SPACE}" if cost.is_free_on(leaving.date) else ""
            row += [cost.bills[position].total, f"{free}{leaving.total:,}"]
        rows.append(row)
    yield paper.schedule(head, rows, plans)


def _all_plans(
    comparison: Comparison, listed: Sequence[PlanCost], others: Sequence[PlanCost]
) -> Iterator[Block]:
    yield paper.heading(say("条件に合うプラン（{count}件）", count=len(listed)))
    head = [
        say("プラン"),
        say("月額"),
        say("初期費用"),
        say("途中解約"),
        say("最大"),
        say("総額"),
    ]
    rows: list[list[Cell]] = [
        [
            _described(comparison, cost),
            _figure(yen(cost.monthly.bill.total), cost.lacks("monthly")),
            _figure(yen(cost.initial), cost.lacks("initial")),
            yen(cost.termination_fee),
            _figure(yen(cost.worst_exit.charges), cost.lacks("exit")),
            _figure(yen(cost.total), bool(cost.unpriced), "strong"),
        ]
        for cost in listed
    ]
    yield paper.table(head, rows, [5.4, 1.3, 1.3, 1, 1.3, 1.3], dense=True)
    columns = [Titled(cost.plan.name, [cost.quote]) for cost in others]
    yield from quote_blocks.conditions_on_prices(columns, comparison.household.months)
    yield quote_blocks.grounds(cost.quote for cost in others)


def _described(comparison: Comparison, cost: PlanCost) -> Lines:
    terms = say(
        "{term}。解除料がかからない時期：{windows}。",
        term=summary.term_of(cost),
        windows=summary.windows_in_words(cost),
    )
    unpriced = [entry.item.label for entry in cost.unpriced]
    return paper.lines(
        ("strong", say("最安") if comparison.is_cheapest(cost) else ""),
        ("plain", say(cost.plan.name)),
        ("caution", say(cost.quote.order.mark or "")),
        (
            "aside",
            terms
            + "".join(
                map(
                    say,
                    (*summary.works_in_words(cost), *cost.remarks, *cost.set_discount.in_words()),
                )
            ),
        ),
        (
            "caution",
            say("金額がわからず含めていない費用：{items}", items=unpriced) if unpriced else "",
        ),
    )
