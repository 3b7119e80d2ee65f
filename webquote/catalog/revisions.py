"""Dated changes to a price or a levy, laid over the tariff data."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Literal, NamedTuple

from webquote.catalog.rules import Price, PricedRule
from webquote.catalog.tariff import Tariff
from webquote.engine.money import Amount, Rate


class Revision(NamedTuple):
    """A new pre-tax `amount` for the price named `key`.

    For "everyone" it takes over on `effective`. For "new" contracts it is the price, throughout,
    of applications made on or after `effective`.
    """

    key: str
    amount: Amount
    effective: date
    applies_to: Literal["new", "everyone"]
    source: str


# By key, each in order of effective date.
Revisions = Mapping[str, Sequence[Revision]]


def by_key(revisions: Sequence[Revision]) -> Revisions:
    grouped: dict[str, list[Revision]] = {}
    for revision in sorted(revisions, key=lambda revision: revision.effective):
        grouped.setdefault(revision.key, []).append(revision)
    return grouped


def price_key(tariff: Tariff, rule: PricedRule, price: Price) -> str:
    return f"{tariff.id}/{rule.id}/{price.key}".rstrip("/")


def levy_key(levy_id: str) -> str:
    return f"levy/{levy_id}"


def prices_of(tariff: Tariff) -> Iterator[tuple[str, PricedRule, Price]]:
    """Every row that a revision can name, with its key."""
    for rule in tariff.rules:
        if isinstance(rule, PricedRule):
            for price in rule.prices:
                yield price_key(tariff, rule, price), rule, price


def reaching(revisions: Sequence[Revision], applied: date) -> list[Revision]:
    """The revisions that concern an application made on `applied`, less those they supersede."""
    kept: list[Revision] = []
    for revision in revisions:
        if revision.applies_to == "everyone":
            kept.append(revision)
        elif revision.effective <= applied:
            kept = [revision]
    return kept


def revised(rate: Rate, revisions: Sequence[Revision]) -> Rate:
    """`rate` under the `reaching` revisions. A later change in `rate` itself still takes over."""
    amount, changes = rate.amount, dict(rate.changes)
    for revision in revisions:
        if revision.applies_to == "new":
            amount = revision.amount
            changes = {day: later for day, later in changes.items() if day > revision.effective}
        else:
            changes[revision.effective] = revision.amount
    return Rate(amount, tuple(sorted(changes.items())))
