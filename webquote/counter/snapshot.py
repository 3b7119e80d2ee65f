"""What an issued quote says, in plain values that need nothing else to be shown.

This is a stored format (docs/issued-quotes.md). It holds none of the customer's details.
"""

import hashlib
from datetime import date, datetime
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict


class _Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class Fact(_Frozen):
    label: str
    value: str


class Item(_Frozen):
    """A charge that stands, unchanged, on `quantity` bills in a row. Amounts are before tax.

    `rule` names the charge across quotes. `tax_percent` is None where no tax is due.
    """

    rule: str
    label: str
    period: str
    working: str
    source: str
    quantity: int
    unit: str
    unit_price: int
    amount: int
    tax_percent: int | None
    by_shop: bool


class TaxBand(_Frozen):
    """`tax` is the sum of the bills' tax, each rounded down by itself."""

    percent: int
    base: int
    tax: int


class Step(_Frozen):
    months: str
    total: int


class MonthRow(_Frozen):
    """A month's bill, and cancelling on its last day. With tax."""

    month: date
    total: int
    exit_charges: int
    exit_total: int


class Leaving(_Frozen):
    """Cancelling as the stay ends. With tax; `total` includes every bill."""

    day: date
    fee: int
    works: int
    removal: int
    charges: int
    total: int


class ShopAmount(_Frozen):
    """What the shop entered, before tax, for a charge that the terms do not price."""

    rule: str
    label: str
    timing: str
    amount: int


class Campaign(_Frozen):
    name: str
    apply_to: date
    terms: tuple[str, ...]


class Offer(_Frozen):
    """One plan for one household. `query` and `plan_id` ask the comparison for it again."""

    plan_id: str
    query: str
    plan_name: str
    start: date
    months: int
    conditions: tuple[Fact, ...]
    items: tuple[Item, ...]
    subtotal: int
    tax_bands: tuple[TaxBand, ...]
    untaxed: int
    tax: int
    total: int
    unpriced: tuple[str, ...]
    shop_amounts: tuple[ShopAmount, ...]
    monthly: int
    steps: tuple[Step, ...]
    initial: int
    leaving: Leaving
    free_windows: tuple[str, ...]
    schedule: tuple[MonthRow, ...]
    campaigns: tuple[Campaign, ...]
    cashback: int
    cautions: tuple[str, ...]
    notes: tuple[str, ...]
    editions: tuple[str, ...]

    @property
    def fingerprint(self) -> str:
        return hashlib.sha256(self.model_dump_json().encode()).hexdigest()


class Issuer(_Frozen):
    shop: str
    address: str
    phone: str
    registration_number: str
    staff: str


class Snapshot(_Frozen):
    format: Literal[1]
    number: str
    issued_at: datetime
    expires_on: date
    replaces: str | None
    issuer: Issuer
    offer: Offer

    @property
    def issued_on(self) -> date:
        return self.issued_at.date()


FORMAT: Literal[1] = 1


class NewerFormat(Exception):
    """A later release issued this quote."""


def read_snapshot(body: dict[str, Any]) -> Snapshot:
    """A later format must convert the earlier ones here, as they are read."""
    if body["format"] > FORMAT:
        raise NewerFormat
    return Snapshot.model_validate(body)
