"""The months in which a bill changes, and why."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from webquote.engine.bills import Bill, Line
from webquote.engine.words import Text, Words


class Change(NamedTuple):
    """`bill` is that of months `number` to `until`, counted from the first."""

    number: int
    until: int
    bill: Bill
    reasons: list[Text]


def timeline(bills: Sequence[Bill]) -> list[Change]:
    changes = [Change(1, 1, bills[0], [Text("最初のご請求です。")])]
    for number, bill in enumerate(bills[1:], 2):
        if reasons := list(_reasons(changes[-1].bill, bill)):
            changes.append(Change(number, number, bill, reasons))
        else:
            changes[-1] = changes[-1]._replace(until=number)
    return changes


def _reasons(before: Bill, after: Bill) -> Iterator[Text]:
    was, now = _amounts(before.lines), _amounts(after.lines)
    one_offs = {line.item.label for line in before.lines if line.kind == "initial"}
    prorated = {line.item.label for line in before.lines if _is_prorated(line)}
    if one_offs:
        yield Text("初期費用のお支払いが終わります。")
    for label, amount in now.items():
        if label not in was:
            yield Text("{label}（税抜{amount:,}円）が始まります。", label=label, amount=abs(amount))
        elif amount != was[label] and label in prorated:
            yield Text(
                "{label}は日割りが終わり、税抜{amount:,}円になります。",
                label=label,
                amount=abs(amount),
            )
        elif amount != was[label]:
            yield Text(
                "{label}が税抜{before:,}円から{after:,}円になります。",
                label=label,
                before=abs(was[label]),
                after=abs(amount),
            )
    for label in was:
        if label not in now and label not in one_offs:
            yield Text("{label}が終わります。", label=label)
    if before.tax_percent != after.tax_percent:
        yield Text("消費税率が{percent}%になります。", percent=after.tax_percent)


def _is_prorated(line: Line) -> bool:
    return isinstance(line.working, Text) and "days" in line.working.values


def _amounts(lines: Sequence[Line]) -> dict[Words, int]:
    """A fee revised in mid-month has two lines."""
    amounts: dict[Words, int] = {}
    for line in lines:
        amounts[line.item.label] = amounts.get(line.item.label, 0) + line.amount
    return amounts
