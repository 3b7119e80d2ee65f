"""Plain sentences drawn from a comparison's figures."""

from collections.abc import Iterator
from itertools import groupby

from webquote.engine.words import Text
from webquote.household.costs import PlanCost
from webquote.household.fit import unconfirmed_features
from webquote.household.ranking import Comparison


def verdict(comparison: Comparison) -> Text:
    """The one sentence that answers the visitor."""
    months, priced = comparison.household.months, comparison.priced
    if not comparison.costs:
        return Text("この条件に合うプランはありません。")
    if not priced:
        return Text(
            "どのプランにも金額のわからない費用があるため、最も安いプランは決められません。"
        )
    if comparison.depends_on_building:
        least, most = comparison.total_range
        return Text(
            "{months}か月の総額は、建物の設備とプランによって{least:,}円〜{most:,}円です。",
            months=months,
            least=least,
            most=most,
        )
    figure = {"months": months, "plan": priced[0].plan.name, "total": priced[0].total}
    if len(comparison.costs) == 1:
        return Text("条件に合うのは「{plan}」で、{months}か月の総額は{total:,}円です。", **figure)
    if len(priced) == 1:
        return Text(
            "すべての費用がわかるのは「{plan}」だけで、{months}か月の総額は{total:,}円です。",
            **figure,
        )
    if comparison.costs[0].total < priced[0].total:
        return Text(
            "{months}か月使うなら、すべての費用がわかるプランでは「{plan}」が最も安く、総額は{total:,}円です。",
            **figure,
        )
    return Text("{months}か月使うなら「{plan}」が最も安く、総額は{total:,}円です。", **figure)


def findings(comparison: Comparison) -> Iterator[Text]:
    """By how much the cheapest plan wins, what could overturn that, and when another takes over."""
    costs, priced = comparison.costs, comparison.priced
    if comparison.depends_on_building:
        yield from _by_building(comparison)
    if not priced:
        return
    best = priced[0]
    for note in best.quote.order.notes:
        if note.kind == "condition":
            yield Text("このプランの注意点：{note}", note=note.text)
    # Plans for different buildings are not alternatives to one another.
    if len(priced) > 1 and not comparison.depends_on_building:
        yield from _margin(priced)
        yield from _crossovers(priced)
    if costs[0].total < best.total:
        yield Text(
            "「{plan}」は、わかっている分だけなら{gap:,}円安くなります。金額のわからない費用がこれを下回れば、こちらがお得です。",
            plan=costs[0].plan.name,
            gap=best.total - costs[0].total,
        )


def _by_building(comparison: Comparison) -> Iterator[Text]:
    monthly = [cost.monthly.bill.total for cost in comparison.alike]
    yield Text(
        "月額は{low:,}円〜{high:,}円です。申し込めるプランは建物の設備で決まるため、戸数と配線を選ぶと絞り込めます。",
        low=min(monthly),
        high=max(monthly),
    )
    for best in comparison.priced[:1]:
        yield Text(
            "対象の建物（{features}）なら「{plan}」が最も安く、総額は{total:,}円です。",
            features=unconfirmed_features(best.plan, comparison.household),
            plan=best.plan.name,
            total=best.total,
        )


def _margin(priced: list[PlanCost]) -> Iterator[Text]:
    best = priced[0]
    if tied := [cost.plan.name for cost in priced[1:] if cost.total == best.total]:
        yield Text("「{plans}」も同じ総額です。", plans=tied)
    if next_best := next((cost for cost in priced if cost.total > best.total), None):
        gap = next_best.total - best.total
        yield Text("次に安い「{plan}」との差は{gap:,}円です。", plan=next_best.plan.name, gap=gap)


def cheapest_by_stay(costs: list[PlanCost]) -> list[tuple[int, int, PlanCost]]:
    """Runs of stays, as (first month, last month, cheapest plan). A tie keeps the plan before."""
    leaders: list[PlanCost] = []
    leader = 0
    for exits in zip(*(cost.quote.schedule.exits for cost in costs), strict=True):
        totals = [leaving.total for leaving in exits]
        if (least := min(totals)) < totals[leader]:
            leader = totals.index(least)
        leaders.append(costs[leader])
    runs = []
    first = 1
    for cost, months in groupby(leaders):
        last = first + len(list(months)) - 1
        runs.append((first, last, cost))
        first = last + 1
    return runs


def _crossovers(priced: list[PlanCost]) -> Iterator[Text]:
    runs = cheapest_by_stay(priced)
    if len(runs) == 1:
        yield Text(
            "{months}か月までのどの時点で解約しても、最も安いプランは変わりません。",
            months=runs[0][1],
        )
        return
    stays: dict[PlanCost, list[Text]] = {}
    for first, last, cost in runs:
        span = (
            Text("{first}〜{last}か月", first=first, last=last)
            if last > first
            else Text("{months}か月", months=first)
        )
        stays.setdefault(cost, []).append(span)
    for cost, spans in stays.items():
        yield Text("ご利用が{stays}なら「{plan}」が最安です。", stays=spans, plan=cost.plan.name)
