"""Explains a wrong amount by finding the slip that would give exactly that amount."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import cache, lru_cache, partial
from typing import NamedTuple

from webquote.campaigns import wording
from webquote.campaigns.model import CHANNELS, Campaign
from webquote.catalog.conditions import Bounds
from webquote.catalog.request import Refused
from webquote.catalog.revisions import by_key, levy_key
from webquote.catalog.rules import PricedRule
from webquote.catalog.tariff import Tariff
from webquote.engine.bills import Bill, Line
from webquote.engine.months import DAY
from webquote.i18n import long_date, say
from webquote.marketing.price_check.calculator import Calculator, all_revisions, as_revised_by
from webquote.marketing.price_check.cases import Case
from webquote.marketing.price_check.figure_names import Figure
from webquote.marketing.price_check.measures import Measure, measure
from webquote.quoting import figures
from webquote.quoting.price_list import PriceList

# Of a long history, only the campaigns and revisions nearest to the row's date are tried.
_NEAREST = 8
_MONTHS_SEARCHED = 37
_BEFORE_TAX = "税抜の金額です。"


class _OtherPrices(NamedTuple):
    """Prices that the sheet may have been made from."""

    cause: str
    prices: PriceList


class Causes:
    def __init__(self, calculator: Calculator) -> None:
        self._calculator = calculator
        self._slips = cache(self._slips_anew)
        self._other_prices = lru_cache(1024)(self._other_prices_anew)
        tariffs = calculator.prices.catalog.tariffs
        self._older_terms = {name: _last_days_of_terms(tariff) for name, tariff in tariffs.items()}

    def of(self, case: Case, right: Measure, amount: int) -> list[str]:
        """The likely causes. Two slips together are named only if no single one fits."""
        if len(right.amounts) > 1:
            steps = "、".join(f"{part.label}は{part.bill.total:,}円" for part in right.parts)
            return [f"期間の途中で金額が変わります（{steps}）。"]
        slips = self._slips(self._calculator.typical(case), right.figure).get(amount, [])
        if causes := [slip for slip in slips if len(slip) == min(map(len, slips))]:
            return list(dict.fromkeys("また、".join(slip) for slip in causes))
        if abs(amount - right.amount) == 1:
            return ["端数処理の違いです。日割りと消費税は、1円未満を切り捨てます。"]
        return []

    def _slips_anew(self, case: Case, figure: Figure) -> dict[int, list[tuple[str, ...]]]:
        slips: dict[int, list[tuple[str, ...]]] = {}
        right = self._calculator.measure(case, figure)
        tariff = self._calculator.retail(case).tariff
        sources: list[tuple[tuple[str, ...], Measure]] = [((), right)]
        for cause, other in self._at_other_prices(case, figure):
            if other.amounts != right.amounts:
                sources.append(((cause,), other))
        for causes, source in sources:
            for miscount, amounts in _miscounts(source):
                for amount in amounts:
                    slips.setdefault(amount, []).append(causes + miscount)
        for cause, amount in (*_lines_left_out(right, tariff), *self._other_figures(case, right)):
            slips.setdefault(amount, []).append((cause,))
        return slips

    def _other_figures(self, case: Case, right: Measure) -> Iterator[tuple[str, int]]:
        figure = right.figure
        if figure.kind in ("monthly", "regular"):
            quote = self._calculator.quote(case, figure, months=_MONTHS_SEARCHED)
            for part in measure(quote, Figure(figure.kind, 2, _MONTHS_SEARCHED)).parts:
                if figure.last == 1 and part.first == 2:
                    yield "日割りをする前の月額です。1か月目は日割りになります。", part.bill.total
                else:
                    months = (
                        f"{part.first}か月目以降" if part.last == _MONTHS_SEARCHED else part.label
                    )
                    yield f"別の月（{months}）の金額です。", part.bill.total
        elif figure.kind == "total":
            quote = self._calculator.quote(case, figure)
            yield "解約時の費用を含めた金額です。", quote.schedule.exits[figure.last - 1].total
            yield (
                "キャッシュバックを差し引いた金額です。",
                right.amount - quote.cashback(figure.last),
            )
            initial = measure(quote, Figure("initial")).amount
            yield "初期費用が含まれていません。", right.amount - initial

    def _at_other_prices(self, case: Case, figure: Figure) -> Iterator[tuple[str, Measure]]:
        calculator, tariff = self._calculator, self._calculator.retail(case).tariff
        for cause, prices in self._other_prices(tariff.id, case.applied):
            yield cause, calculator.measure(case, figure, prices)
        for day in self._older_terms[tariff.id]:
            if day < case.applied:
                with suppress(Refused):
                    old = calculator.measure(replace(case, applied=day), figure)
                    new = calculator.measure(replace(case, applied=day + DAY), figure)
                    if old.amounts != new.amounts:
                        yield f"旧料金です（{long_date(day)}までのお申し込みに適用）。", old

    def _other_prices_anew(self, tariff_id: str, applied: date) -> list[_OtherPrices]:
        prices = self._calculator.prices
        tariff = prices.catalog.tariffs[tariff_id]
        return [
            *_other_campaigns(prices, tariff, applied),
            *_other_revisions(prices, tariff, applied),
        ]


def _miscounts(source: Measure) -> Iterator[tuple[tuple[str, ...], list[int]]]:
    yield (), source.amounts
    yield (_BEFORE_TAX,), source.recounted(lambda bill: bill.total - bill.tax)
    if discount := next(filter(_is_payment_discount, source.lines), None):
        cause = f"お支払い方法による割引（{say(discount.item.label)}）が引かれていません。"
        name = discount.item.id
        yield (cause,), source.recounted(partial(_without, name))
        yield (_BEFORE_TAX, cause), source.recounted(partial(_without, name, taxed=False))


def _lines_left_out(right: Measure, tariff: Tariff) -> Iterator[tuple[str, int]]:
    """A campaign's lines are left to the other price lists, as leaving one out can change other discounts."""
    lines = {line.item.id: line for line in right.lines if not _is_payment_discount(line)}
    for name, line in lines.items():
        if len(lines) > 1 and name in tariff.rule_ids:
            verb = "引かれて" if line.amount < 0 else "含まれて"
            amount = right.recounted(partial(_without, name))[0]
            yield f"「{say(line.item.label)}」が{verb}いません。", amount


def _is_payment_discount(line: Line) -> bool:
    return line.kind == "discount" and line.item.group == "payment"


def _without(item_id: str, bill: Bill, taxed: bool = True) -> int:
    return figures.sum_with_tax(
        [line for line in bill.lines if line.item.id != item_id], bill.tax_percent if taxed else 0
    )


def _other_campaigns(prices: PriceList, tariff: Tariff, applied: date) -> Iterator[_OtherPrices]:
    published = [c for c in prices.campaigns if c.tariff == tariff.id and c.status == "published"]
    published.sort(key=lambda c: max(c.apply_from - applied, applied - c.apply_to))
    for campaign in published[:_NEAREST]:
        name = f"キャンペーン「{campaign.name}」"
        granted = _unconditional(campaign, applied)
        if campaign.apply_from <= applied <= campaign.apply_to:
            yield _OtherPrices(
                f"{name}が反映されていません。", prices.without_campaign(campaign.id)
            )
            if terms := [
                say(words) for words in wording.conditions(campaign, prices.catalog, tariff)
            ]:
                cause = f"条件のある{name}を適用した金額です（{'、'.join(terms)}）。シートの「条件」列で指定できます。"
                yield _OtherPrices(cause, prices.with_campaign(granted))
            continue
        if campaign.apply_to < applied:
            day = campaign.apply_to
            cause = f"終了した{name}（{long_date(day)}まで）を適用した金額です。"
        else:
            day = campaign.apply_from
            cause = f"開始前の{name}（{long_date(day)}から）を適用した金額です。"
        yield _OtherPrices(cause, prices.with_campaign(granted))
        # The sheet may date from when it ran, beside other campaigns than today's.
        then = [_redated(c, applied) for c in published if c.apply_from <= day <= c.apply_to]
        yield _OtherPrices(cause, replace(prices, campaigns=then).with_campaign(granted))


def _redated(campaign: Campaign, day: date) -> Campaign:
    return campaign.model_copy(update={"apply_from": day, "apply_to": day})


def _unconditional(campaign: Campaign, day: date) -> Campaign:
    waived = dict.fromkeys(("prefectures", "cities", "options", "declared", "not_declared"), ())
    return _redated(campaign, day).model_copy(update={**waived, "channels": CHANNELS})


def _other_revisions(prices: PriceList, tariff: Tariff, applied: date) -> Iterator[_OtherPrices]:
    revisions = all_revisions(prices)
    days = {r.effective for r in revisions if r.key.startswith((f"{tariff.id}/", levy_key("")))}
    for day in sorted(days, key=lambda day: (abs(day - applied), day))[:_NEAREST]:
        before = as_revised_by(prices, day - DAY)
        yield _OtherPrices(f"{long_date(day)}の料金改定より前の旧料金です。", before)
        if day > applied:
            early = [
                r._replace(effective=min(r.effective, applied))
                for r in revisions
                if r.effective <= day
            ]
            cause = f"{long_date(day)}からの新料金です。この日付では、まだ適用されません。"
            yield _OtherPrices(cause, replace(prices, revisions=by_key(early)))


def _last_days_of_terms(tariff: Tariff) -> list[date]:
    """The last application dates of the tariff's own older prices, latest first."""
    rows = [price for rule in tariff.rules if isinstance(rule, PricedRule) for price in rule.prices]
    days = {
        allowed.high
        for row in rows
        for match in row.when.matches
        for name, allowed in match
        if name == "applied" and isinstance(allowed, Bounds) and allowed.high
    }
    return sorted(days, reverse=True)
