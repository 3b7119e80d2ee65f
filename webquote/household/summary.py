"""A household's answers and a plan's figures in words, for tables and documents."""

from collections.abc import Sequence
from typing import NamedTuple

from webquote.catalog.catalog import Catalog
from webquote.engine.words import Text, Words
from webquote.household.costs import PlanCost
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
from webquote.quoting.wording import step_months, window_in_words

_WINDOWS_SHOWN = 2
_NONE = Text("なし")
_TOTAL, _KEPT_TOTAL = Text("総額（解約する場合）"), Text("総額（続ける場合）")
_CONDITIONS = Text("料金の条件")
_NET_TOTAL = Text("総額（キャッシュバックを引いた場合）")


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


class Row(NamedTuple):
    """A row of a table with a column for each plan. A cell is yen, or lines of words."""

    label: Text
    cells: list[int | Sequence[Words]]

    @property
    def is_total(self) -> bool:
        return self.label in (_TOTAL, _KEPT_TOTAL, _NET_TOTAL)

    @property
    def differs(self) -> bool:
        return any(cell != self.cells[0] for cell in self.cells)


def side_by_side(
    catalog: Catalog, costs: Sequence[PlanCost], *, with_conditions: bool = False
) -> list[Row]:
    """A document sets the conditions on the prices below its table, and so needs no row of them."""
    columns = [_column(catalog, cost) for cost in costs]
    rows = [Row(cells[0][0], [value for _, value in cells]) for cells in zip(*columns, strict=True)]
    shown = {_NET_TOTAL: any(cost.cashback for cost in costs), _CONDITIONS: with_conditions}
    return [row for row in rows if shown.get(row.label, True)]


def _column(catalog: Catalog, cost: PlanCost) -> list[tuple[Text, int | Sequence[Words]]]:
    household, plan, leaving = cost.household, cost.plan, cost.exit_cost
    monthly = [
        Text(
            "{months} {amount:,}円",
            amount=step.bill.total,
            months=step_months(step, step is cost.steps[-1]),
        )
        for step in cost.steps
    ]
    conditions = [note.text for note in cost.quote.order.notes if note.kind == "condition"]
    return [
        (_TOTAL, cost.total),
        (_KEPT_TOTAL, cost.kept_total),
        (_NET_TOTAL, cost.total - cost.cashback),
        (Text("総額に含まれない費用"), [entry.item.label for entry in cost.unpriced] or [_NONE]),
        (Text("月額"), monthly),
        (_CONDITIONS, [*conditions, *cost.remarks] or [_NONE]),
        (Text("初期費用"), cost.initial),
        (Text("最初のご請求"), cost.bills[0].total),
        (Text("解除料"), leaving.fee),
        (Text("工事費残債"), leaving.works),
        (Text("撤去工事費"), leaving.removal),
        (Text("キャンペーン"), [applied.name for applied in cost.quote.campaigns] or [_NONE]),
        (Text("契約期間"), [term_label(plan.term)]),
        (Text("解除料がかからない時期"), windows_in_words(cost)),
        (Text("通信速度"), [speed_label(plan.speed) if plan.speed else _NONE]),
        (Text("サービス"), [SERVICES[household.service].label]),
        (Text("オプション"), add_ons_in_words(catalog, household) or [_NONE]),
        (Text("その他の条件"), settings_in_words(catalog, household) or [_NONE]),
        (Text("ご契約先"), [cost.tariff.company]),
    ]
