"""A campaign in a customer's words. Amounts include tax."""

from collections.abc import Iterator

from webquote.campaigns import model
from webquote.campaigns.benefits import Run, runs_of
from webquote.campaigns.model import Benefit, Campaign
from webquote.campaigns.references import target_label
from webquote.catalog.catalog import Catalog
from webquote.catalog.tariff import Tariff
from webquote.engine.money import with_tax
from webquote.engine.words import Text, Words

_CHANNELS = {"web": Text("Webでのお申し込み限定"), "shop": Text("店頭でのお申し込み限定")}
_ONE_OFF_FEES = {"sign-up": Text("契約時の手数料"), "works": Text("工事費（割増分を除く）")}
_ON_LEAVING = {
    "prorated": Text("解約月の割引は日割り"),
    "none": Text("解約月は割引なし"),
}


def scope(campaign: Campaign, tariff: Tariff) -> Iterator[Words]:
    """The contracts that it is for."""
    if campaign.plans:
        names = [plan.name for plan in tariff.plans if plan.id in campaign.plans]
        yield Text("対象プラン：{names}", names=names)
    yield from _choices(campaign, tariff, list(campaign.choices))


def conditions(campaign: Campaign, catalog: Catalog, tariff: Tariff) -> Iterator[Words]:
    """What a customer on one of those contracts must also do or be."""
    if area := [
        *(catalog.prefectures.get(code, code) for code in campaign.prefectures),
        *(catalog.cities.get(code, code) for code in campaign.cities),
    ]:
        yield Text("対象エリア：{names}", names=area)
    if campaign.options:
        names = [tariff.option[n].label if n in tariff.option else n for n in campaign.options]
        yield Text("{names}の同時お申し込みが必要", names=names)
    if len(set(campaign.channels)) == 1:
        yield _CHANNELS[campaign.channels[0]]
    labels = {name: declaration.label for name, declaration in catalog.declarations.items()}
    for name in campaign.declared:
        yield Text("「{fact}」に当てはまる方が対象", fact=labels.get(name, name))
    for name in campaign.not_declared:
        yield Text("「{fact}」に当てはまる方は対象外", fact=labels.get(name, name))
    if campaign.start_within_months:
        yield Text(
            "お申し込みの翌月から{months}か月以内のご利用開始が必要",
            months=campaign.start_within_months,
        )
    if campaign.exclusive:
        yield Text("ほかのキャンペーンとは併用不可")
    elif campaign.excludes:
        yield Text("一部のキャンペーンとは併用不可")
    if campaign.note:
        yield campaign.note


def settings(campaign: Campaign, tariff: Tariff) -> Iterator[Words]:
    """The part of its scope that a plan's name does not tell, such as the way of paying."""
    named = {choice.id for choice in tariff.plan_choices}
    return _choices(campaign, tariff, [name for name in campaign.choices if name not in named])


def _choices(campaign: Campaign, tariff: Tariff, names: list[str]) -> Iterator[Words]:
    for name in names:
        if choice := tariff.choice.get(name):
            values = [choice.label_of(value) for value in campaign.choices[name]]
            yield Text("{label}：{values}", label=choice.label, values=values)


def benefit_words(benefit: Benefit, tariff: Tariff, tax_percent: int) -> Words:
    if isinstance(benefit, model.MonthlyBenefit):
        return _monthly(benefit, tariff, tax_percent)
    if isinstance(benefit, model.Cashback):
        return Text(
            "{amount:,}円のキャッシュバック（{months}に申請）",
            amount=benefit.amount,
            months=_months(benefit.from_month, benefit.months),
        )
    amount = with_tax(benefit.amount or 0, tax_percent)
    if isinstance(benefit, model.Waiver):
        fee = _ONE_OFF_FEES[benefit.target]
        if amount:
            return Text("{fee}から最大{amount:,}円を割引", fee=fee, amount=amount)
        return Text("{fee}が無料", fee=fee)
    if amount:
        return Text(
            "工事費の分割払いから毎月最大{amount:,}円を割引（途中で解約すると残債は必要）",
            amount=amount,
        )
    return Text("工事費の分割払いと同額を毎月割引（途中で解約すると残債は必要）")


def _monthly(benefit: model.MonthlyBenefit, tariff: Tariff, tax_percent: int) -> Words:
    runs = []
    first = benefit.from_month
    for run in runs_of(benefit):
        runs.append(_run(benefit, _months(first, run.months), run, tax_percent))
        first += run.months or 0
    fees = [target_label(tariff, name) for name in benefit.target]
    words = Text("{fees}：{runs}", fees=fees, runs=runs)
    remarks = [_ON_LEAVING[benefit.on_leaving]] if benefit.on_leaving in _ON_LEAVING else []
    if benefit.counted_from == "billing-month":
        remarks.insert(0, Text("課金開始月を1か月目とします"))
    return Text("{label}（{detail}）", label=words, detail=remarks) if remarks else words


def _run(benefit: model.MonthlyBenefit, months: Words, run: Run, tax_percent: int) -> Words:
    amount = with_tax(run.amount, tax_percent)
    if run.percent == 100:
        return Text("{months}は無料", months=months)
    if run.percent:
        return Text("{months}は{percent}%割引", months=months, percent=run.percent)
    if isinstance(benefit, model.SpecialPrice):
        return Text("{months}は月額{amount:,}円", months=months, amount=amount)
    return Text("{months}は月{amount:,}円割引", months=months, amount=amount)


def _months(first: int, count: int | None) -> Words:
    if count is None:
        return Text("{first}か月目以降", first=first)
    if count == 1:
        return Text("{first}か月目", first=first)
    return Text("{first}〜{last}か月目", first=first, last=first + count - 1)
