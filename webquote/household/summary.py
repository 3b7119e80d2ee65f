"""A household's answers and a plan's figures in words, for tables and documents."""

from collections.abc import Sequence
from typing import NamedTuple

from webquote.catalog.catalog import Catalog
from webquote.engine.fees import Instalments, OneOff
from webquote.engine.months import Month
from webquote.engine.reductions import OFFSET_GROUP
from webquote.engine.words import Text, Words
from webquote.household.costs import PlanCost
from webquote.household.fit import sizes_of, wirings_of
from webquote.household.household import (
    BUILDINGS,
    PHONE,
    SERVICES,
    SIZES,
    TV,
    WIRINGS,
    Household,
    speed_label,
    term_label,
)
from webquote.household.questionnaire import questionnaire
from webquote.quoting.wording import reward_in_words, step_months, window_in_words

_WINDOWS_SHOWN = 2
_NOTICEABLE_YEN = 20
_NONE = Text("なし")
_TOTAL = Text("総額")
_CONDITIONS = Text("料金の条件")
_NET_TOTAL = Text("総額（別に戻る分を引いた場合）")
_INITIAL, _FEE = Text("初期費用"), Text("途中解約の解除料")
_MONTHLY, _WORST, _PLANNED = (
    Text("月額"),
    Text("解約時の費用（最大）"),
    Text("解約時の費用（ご予定の月）"),
)
_TIMINGS = {_MONTHLY: "monthly", _INITIAL: "initial", _WORST: "exit", _PLANNED: "exit"}
_ALWAYS = (_TOTAL, _INITIAL, _FEE)


def home_in_words(catalog: Catalog, household: Household) -> list[Words]:
    words: list[Words | None] = [
        catalog.prefectures[household.prefecture],
        catalog.cities.get(household.city or ""),
        BUILDINGS[household.building],
        SIZES.get(household.size or ""),
        WIRINGS.get(household.wiring or ""),
    ]
    return [word for word in words if word]


def add_ons_in_words(catalog: Catalog, household: Household) -> list[Words]:
    add_ons = questionnaire(catalog).add_ons
    words: list[Words] = []
    for name, quantity in household.wanted.items():
        if quantity > 1:
            words.append(Text("{label} × {quantity}", label=add_ons[name].label, quantity=quantity))
        elif name not in (PHONE, TV):
            words.append(add_ons[name].label)
    return [*words, Text("通話料の見込み")] if household.calls else words


def phones_in_words(catalog: Catalog, household: Household) -> list[Words]:
    return [
        Text("{mobile} {lines}回線", mobile=catalog.mobiles[mobile].name, lines=lines + older)
        for mobile, lines, older in household.phones
    ]


def settings_in_words(catalog: Catalog, household: Household) -> list[Words]:
    """The settings that differ from the usual, and what the customer has declared."""
    words: list[Words] = []
    for name, setting in questionnaire(catalog).settings.items():
        choice, value = setting.choice, household.settings.get(name, setting.default)
        if value != setting.default:
            shown = f"{int(value):,}{choice.unit}" if choice.is_number else choice.label_of(value)
            words.append(Text("{label}：{value}", label=choice.label, value=shown))
    return words + [catalog.declarations[name].label for name in sorted(household.declared)]


def windows_in_words(cost: PlanCost) -> list[Text]:
    """The free windows nearest to the end of the stay."""
    if cost.is_always_free:
        return [Text("いつでも")]
    begun = sum(window.first <= cost.leaving.date for window in cost.windows)
    nearest = cost.windows[max(0, begun - 1) :][:_WINDOWS_SHOWN]
    return [window_in_words(window) for window in nearest] or [_NONE]


def term_of(cost: PlanCost) -> Text:
    is_bound = cost.is_typed and not cost.plan.term and (cost.termination_fee or cost.lacks("exit"))
    return Text("契約期間は不明") if is_bound else term_label(cost.plan.term)


def free_in_brief(cost: PlanCost) -> Text | None:
    """The first months with no termination fee, numbered as the stay is."""
    if not (cost.termination_fee and cost.windows):
        return None
    (first, last), start = cost.windows[0], Month.of(cost.household.start)
    number = Month.of(first) - start + 1
    if last is None:
        # A window that opens within a month frees that month's end too, and no earlier day.
        return Text("{first}か月目から解除料なし", first=number + (first.day > 1))
    return Text("{first}〜{last}か月目は解除料なし", first=number, last=Month.of(last) - start + 1)


def later_monthly(cost: PlanCost) -> list[Text]:
    """The steps after the usual one. Those of a few yen, such as a levy's, are left to the bills."""
    later, shown = [], cost.monthly.bill.total
    for step in cost.steps[cost.steps.index(cost.monthly) + 1 :]:
        if abs(step.bill.total - shown) >= _NOTICEABLE_YEN:
            shown = step.bill.total
            years, months = divmod(step.from_month - 1, 12)
            later.append(
                Text("{first}か月目〜 {amount:,}円", first=step.from_month, amount=shown)
                if months
                else Text("{year}年目 {amount:,}円", year=years + 1, amount=shown)
            )
    return later


def works_in_words(cost: PlanCost) -> list[Words]:
    """How the works are paid for, if any are priced."""
    contract = cost.quote.order.contract
    for fee in contract.fees:
        if isinstance(fee, Instalments):
            if any(rule.item.group == OFFSET_GROUP for rule in contract.reductions):
                return [Text("工事費は分割・割引付き。")]
            return [Text("工事費は{count}回払い（月額に含む）。", count=fee.count)]
    paid = any(isinstance(fee, OneOff) and fee.item.group == "works" for fee in contract.fees)
    return [Text("工事費は一括。")] if paid else []


def conditions_of(cost: PlanCost) -> list[Words]:
    """All that the price depends on, campaigns aside."""
    return [*works_in_words(cost), *cost.quote.order.said("condition"), *cost.remarks]


class Row(NamedTuple):
    """A row of a table with a column for each plan. A cell is yen, or lines of words."""

    label: Text
    cells: list[int | Sequence[Words]]

    @property
    def is_total(self) -> bool:
        return self.label in (_TOTAL, _NET_TOTAL)

    def lacks(self, cost: PlanCost) -> bool:
        """Whether that plan's cell leaves out an unpriced charge."""
        return bool(cost.unpriced) if self.is_total else cost.lacks(_TIMINGS.get(self.label, ""))

    @property
    def says_something(self) -> bool:
        return self.label in _ALWAYS or any(cell not in (0, [_NONE]) for cell in self.cells)

    @property
    def differs(self) -> bool:
        return any(cell != self.cells[0] for cell in self.cells)


def side_by_side(
    catalog: Catalog, costs: Sequence[PlanCost], *, with_conditions: bool = False
) -> list[Row]:
    """A document sets the conditions on the prices below its table, and so needs no row of them."""
    columns = [_column(catalog, cost) for cost in costs]
    rows = [Row(cells[0][0], [value for _, value in cells]) for cells in zip(*columns, strict=True)]
    shown = {
        _NET_TOTAL: any(cost.rewards or cost.net != cost.total for cost in costs),
        _CONDITIONS: with_conditions,
    }
    return [
        row
        for row in rows
        if shown.get(row.label, row.says_something or any(map(row.lacks, costs)))
    ]


def _column(catalog: Catalog, cost: PlanCost) -> list[tuple[Text, int | Sequence[Words]]]:
    household, plan, order = cost.household, cost.plan, cost.quote.order
    monthly = [
        Text(
            "{months} {amount:,}円",
            amount=step.bill.total,
            months=step_months(step, step is cost.steps[-1]),
        )
        for step in cost.steps
    ]
    return [
        (_MONTHLY, monthly),
        (_INITIAL, cost.initial),
        (
            Text("工事費のお支払い"),
            works_in_words(cost) or [Text("不明") if cost.lacks("initial") else _NONE],
        ),
        (_FEE, cost.termination_fee),
        (_WORST, cost.worst_exit.charges),
        (_PLANNED, cost.leaving.charges),
        (_TOTAL, cost.total),
        (Text("総額に含まれない費用"), [entry.item.label for entry in cost.unpriced] or [_NONE]),
        (Text("携帯のセット割"), cost.off_mobile_bills),
        (Text("ポイント・還元"), cost.rewards),
        (_NET_TOTAL, cost.total - cost.rewards - cost.off_mobile_bills),
        (
            Text("料金の根拠"),
            [order.mark or Text("{edition}版の約款", edition=cost.tariff.edition)],
        ),
        (Text("必要な配線"), wirings_of(plan) + sizes_of(plan) or [_NONE]),
        (
            _CONDITIONS,
            [
                *order.said("condition"),
                *cost.remarks,
                *cost.set_discount.in_words(),
                *map(reward_in_words, order.rewards),
            ]
            or [_NONE],
        ),
        (Text("最初のご請求"), cost.bills[0].total),
        (Text("キャンペーン"), [applied.name for applied in cost.quote.campaigns] or [_NONE]),
        (Text("契約期間"), [term_of(cost)]),
        (Text("解除料がかからない時期"), windows_in_words(cost)),
        (Text("通信速度"), [speed_label(plan.speed) if plan.speed else _NONE]),
        (Text("サービス"), [SERVICES[household.service].label]),
        (Text("オプション"), add_ons_in_words(catalog, household) or [_NONE]),
        (Text("その他の条件"), settings_in_words(catalog, household) or [_NONE]),
        (Text("ご契約先"), [cost.tariff.company]),
    ]
