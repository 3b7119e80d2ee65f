"""A benefit in the words that stand beside one plan's price: what it does to that plan's bills."""

from collections.abc import Callable, Iterator, Sequence

from webquote.campaigns import model, wording
from webquote.campaigns.benefits import runs_of
from webquote.campaigns.effects import Effect, Effects
from webquote.engine.day_discounts import DownToPrice
from webquote.engine.fees import Instalments
from webquote.engine.reductions import ByRule, Discount
from webquote.engine.words import Text, Words

_NOTHING = Text("このお申し込みでは割引になりません")


def effect_words(benefit: model.OnTheBill, made: Sequence[Discount], effects: Effects) -> Words:
    """`made` are the discounts that the benefit became."""
    found = effects.of(made)
    fees = wording.fees_of(benefit, effects.order.tariff)
    if not found:
        return Text("{fees}：{runs}", fees=fees, runs=_NOTHING)
    if isinstance(benefit, model.Waiver):
        if found[0].is_free and not _owes_more(benefit.target, effects):
            return Text("{fee}が無料", fee=fees)
        return Text("{fee}から{amount:,}円を割引", fee=fees, amount=found[0].off)
    remarks: list[Words] = []
    if isinstance(benefit, model.WorksOffset):
        if all(effect.is_free for effect in found):
            return wording.WHOLE_OFFSET
        runs, remarks = _runs(found, _amount_off), [Text("途中で解約すると残債は必要")]
    else:
        percent = runs_of(benefit)[0].percent
        if isinstance(benefit, model.SpecialPrice):
            runs = _runs(found, lambda effect: _price(effect, effects))
            remarks += _price_remarks(found, effects)
        elif percent == 100:
            runs = _runs(found, lambda _: Text("無料"))
        else:
            runs = _runs(found, _amount_off)
            remarks += [Text("割引率{percent}%", percent=percent)] if percent else []
        remarks += wording.on_leaving(benefit)
    return wording.remarked(Text("{fees}：{runs}", fees=fees, runs=runs), remarks)


def _owes_more(group: str, effects: Effects) -> bool:
    """Whether some of a one-off fee is outside the first bill: spread, or of unknown amount."""
    order = effects.order
    spread = (fee.item for fee in order.contract.fees if isinstance(fee, Instalments))
    unknown = (entry.item for entry in order.unpriced if entry.timing == "initial")
    return any(item.group == group for item in (*spread, *unknown))


def _runs(found: Sequence[Effect], describe: Callable[[Effect], Text]) -> list[Words]:
    """Months that follow one another and read alike are said once."""
    runs: list[tuple[int, int | None, Text]] = []
    for effect in found:
        first, words = effect.first, describe(effect)
        if runs and runs[-1][1:] == (first - 1, words):
            first = runs.pop()[0]
        runs.append((first, effect.last, words))
    return [wording.run_words(first, last and last - first + 1, what) for first, last, what in runs]


def _amount_off(effect: Effect) -> Text:
    if effect.is_free:
        return Text("月{amount:,}円割引で無料", amount=effect.off)
    return Text("月{amount:,}円割引", amount=effect.off)


def _price(effect: Effect, effects: Effects) -> Text:
    amount, together = effect.bill.price_of(effect.discount.targets), with_plan(effect, effects)
    if is_prorated(effect, effects):
        price = Text("日割りで{amount:,}円", amount=amount)
    else:
        price = Text("月額{amount:,}円", amount=amount)
    if together == amount:
        return price
    return Text("{price}（プランのほかの料金と合わせて{total:,}円）", price=price, total=together)


def with_plan(effect: Effect, effects: Effects) -> int:
    """What its targets cost, with the rest of the plan's own fees if they are some of those."""
    targets, own = effect.discount.targets, effects.plan_fees
    return effect.bill.price_of(targets if own.isdisjoint(targets) else ByRule(targets | own))


def is_prorated(effect: Effect, effects: Effects) -> bool:
    discount, month = effect.discount, effects.month(effect.first)
    return isinstance(discount, DownToPrice) and discount.period.days_owed(
        effects.order.contract.start, month, None
    ) != (month.first, month.last)


def _price_remarks(found: Sequence[Effect], effects: Effects) -> Iterator[Words]:
    if any(effect.bill.discounts > 1 for effect in found):
        yield Text("ほかの割引の適用後")
    if not effects.plan_fees.isdisjoint(found[0].discount.targets) and any(
        effect.bill.total != with_plan(effect, effects) for effect in found
    ):
        yield Text("オプションや工事費などは別")
