"""The form for a price revision."""

import re
from decimal import Decimal

from werkzeug.datastructures import MultiDict
from wtforms import Form, ValidationError

from webquote import typed
from webquote.campaigns.model import LONGEST_NOTE, MAX_AMOUNT
from webquote.catalog.revisions import Revision
from webquote.engine.money import Amount
from webquote.marketing.price_rows import PriceRow
from webquote.ui.fields import ChoiceField, DateField, first_day
from webquote.ui.text_fields import LineField

AUDIENCES = {"new": "新規のお申し込みのみ", "everyone": "ご利用中の方も含むすべて"}

_WITH_FRACTION = re.compile(r"[0-9]{1,8}\.[0-9]{1,2}")


class RevisionForm(Form):
    amount = LineField("新しい金額（税抜）", longest=30)
    effective = DateField("改定日", day_of=first_day)
    applies_to = ChoiceField("改定の対象", choices=AUDIENCES)
    source = LineField("出典", longest=LONGEST_NOTE)

    def __init__(
        self, row: PriceRow, posted: "MultiDict[str, str] | None", revision: Revision | None
    ) -> None:
        stored = revision._asdict() | {"amount": str(revision.amount)} if revision else None
        super().__init__(posted, data=stored if posted is None else None)
        self._row = row

    def validate_amount(self, field: LineField) -> None:
        if field.errors:
            return
        # A reduction that the tariff states as a negative fee stays one.
        is_negative = self._row.rate is not None and self._row.rate.amount < 0
        low, high = (-MAX_AMOUNT, 0) if is_negative else (0, MAX_AMOUNT)
        if not low <= self._amount() <= high:
            raise ValidationError(f"新しい金額は{low:,}から{high:,}の範囲で入力してください。")

    def _amount(self) -> Amount:
        written = typed.normalise(self.amount.data).removesuffix("円")
        if self._row.is_unit_price and _WITH_FRACTION.fullmatch(written):
            return Decimal(written)
        try:
            return typed.parse_yen(written)
        except ValueError:
            form = "小数第2位までの数" if self._row.is_unit_price else "整数"
            raise ValidationError(f"新しい金額は{form}で入力してください。") from None

    def revision(self) -> Revision:
        """Once it is valid."""
        assert self.effective.data is not None
        return Revision(
            self._row.key,
            self._amount(),
            self.effective.data,
            self.applies_to.data,
            self.source.data,
        )
