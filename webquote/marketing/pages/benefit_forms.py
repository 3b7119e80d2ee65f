"""One small form for each kind of benefit in the campaign editor."""

from typing import Any, ClassVar

from werkzeug.datastructures import MultiDict
from wtforms import FieldList, Form, FormField

from webquote.campaigns.model import MAX_AMOUNT, MAX_STEPS
from webquote.campaigns.references import target_label, target_names, targets_offered
from webquote.catalog.request import MAX_MONTHS
from webquote.catalog.tariff import Tariff
from webquote.i18n import say
from webquote.typed import NTH_MONTH
from webquote.ui.fields import ChoiceField, ChoicesField, IntegerField, MonthsField, YenField

_STEPS_SHOWN = 3


def _yen(label: str, optional: bool = False) -> YenField:
    return YenField(label, minimum=1, maximum=MAX_AMOUNT, optional=optional)


def _months(label: str, optional: bool = False) -> MonthsField:
    return MonthsField(label, minimum=1, maximum=MAX_MONTHS, optional=optional)


def _nth_month(label: str, default: int | None = None) -> IntegerField:
    return IntegerField(label, unit=NTH_MONTH, minimum=1, maximum=MAX_MONTHS, default=default)


class BenefitForm(Form):
    """Its fields are named as in the campaign format. `kind` is the format's too."""

    kind: ClassVar[str]
    title: ClassVar[str]
    explanation: ClassVar[str]

    def __init__(
        self,
        slot: int,
        tariff: Tariff,
        formdata: "MultiDict[str, str] | None" = None,
        data: dict[str, Any] | None = None,
    ) -> None:
        super().__init__(formdata, prefix=f"b{slot}", data=data)
        self.slot = slot
        self._offer(tariff)

    def _offer(self, tariff: Tariff) -> None:
        """Fills in the choices that depend on the tariff."""

    def benefit(self) -> dict[str, Any]:
        return {"kind": self.kind, **self.data}


class _MonthlyForm(BenefitForm):
    target = ChoicesField("対象の料金")
    from_month = _nth_month("特典が始まる月", default=2)
    counted_from = ChoiceField(
        "1か月目とする月",
        choices={"start-month": "ご利用開始日のある月", "billing-month": "課金開始日のある月"},
        default="start-month",
    )
    on_leaving = ChoiceField(
        "解約月の割引",
        choices={"whole": "対象の料金まで割引", "prorated": "日割り", "none": "割引なし"},
        default="whole",
    )

    def _offer(self, tariff: Tariff) -> None:
        offered = targets_offered(tariff)
        if self.target.data is None:
            self.target.data = list(offered)[:1]
        # An imported campaign may name a fee that the list leaves out.
        known = target_names(tariff)
        offered |= {
            name: target_label(tariff, name)
            for name in self.target.data
            if name in known and name not in offered
        }
        self.target.choices = {name: say(label) for name, label in offered.items()}

    def validate(self, extra_validators: Any = None) -> bool:
        super().validate(extra_validators)
        if not self.target.data:
            self.target.errors = ["対象の料金を1つ以上選んでください。"]
        return not self.errors


class _AmountOff(_MonthlyForm):
    kind = "monthly-discount"
    title = "毎月の割引（定額）"
    explanation = "毎月同じ額を割り引きます。その月の対象の料金を超えることはありません。"
    amount = _yen("1か月の割引額（税抜）")
    months = _months("続く月数", optional=True)


class _PercentOff(_MonthlyForm):
    kind = "monthly-discount"
    title = "毎月の割引（定率）"
    explanation = "先に適用される割引を引いた残りに、割引率を掛けます。1円未満は切り捨てます。"
    percent = IntegerField("割引率", unit="%", minimum=1, maximum=100)
    months = _months("続く月数", optional=True)


class _StepForm(Form):
    months = _months("月数", optional=True)
    amount = _yen("割引額（税抜）", optional=True)


class _Stepped(_MonthlyForm):
    kind = "stepped-discount"
    title = "段階的な割引"
    explanation = "上の段階から順に続きます。使わない段階は空欄のままにしてください。"
    steps = FieldList(FormField(_StepForm), min_entries=_STEPS_SHOWN, max_entries=MAX_STEPS)

    def add_step(self) -> None:
        if len(self.steps) < MAX_STEPS:
            self.steps.append_entry()

    def validate(self, extra_validators: Any = None) -> bool:
        valid = super().validate(extra_validators)
        rows = [step.form for step in self.steps]
        for row in [row for row in rows if any(row.data.values())] or rows[:1]:
            for field in row:
                if field.data is None and not field.errors:
                    field.errors = [f"段階の{field.label.text}を入力してください。"]
                    valid = False
        return valid

    def benefit(self) -> dict[str, Any]:
        return super().benefit() | {"steps": [step for step in self.steps.data if step["months"]]}


class _FreeMonths(_MonthlyForm):
    kind = "free-months"
    title = "月額無料"
    explanation = "決まった月数のあいだ、対象の料金を無料にします。"
    from_month = _nth_month("特典が始まる月", default=1)
    months = _months("無料の月数")


class _SpecialPrice(_MonthlyForm):
    kind = "special-price"
    title = "特別料金"
    explanation = "決まった月数のあいだ、対象の料金の合計をこの額にします。"
    amount = _yen("特別料金の月額（税抜）")
    months = _months("特別料金の月数")


class _Waiver(BenefitForm):
    kind = "waiver"
    title = "手数料・工事費の免除"
    explanation = "免除した分は、途中で解約しても残債になりません。土日や夜間の割増工事費と、金額がわからない工事費は対象外です。"
    target = ChoiceField(
        "免除する費用", choices={"sign-up": "契約時の手数料", "works": "工事費"}, default="sign-up"
    )
    amount = _yen("免除の上限（税抜）", optional=True)


class _WorksOffset(BenefitForm):
    kind = "works-offset"
    title = "工事費の分割払いを相殺"
    explanation = "工事費が分割払いのお客様に、毎月の分割額を割り引きます。解約すると割引は止まり、残債がかかります。"
    amount = _yen("1か月の割引の上限（税抜）", optional=True)


class _Cashback(BenefitForm):
    kind = "cashback"
    title = "キャッシュバック"
    explanation = (
        "申請が始まる月までご利用のお客様が対象です。請求額からは差し引かず、別に表示します。"
    )
    amount = _yen("キャッシュバックの金額")
    from_month = _nth_month("申請が始まる月")
    months = _months("申請できる月数")


BENEFIT_FORMS: dict[str, type[BenefitForm]] = {
    "amount-off": _AmountOff,
    "percent-off": _PercentOff,
    "stepped-discount": _Stepped,
    "free-months": _FreeMonths,
    "special-price": _SpecialPrice,
    "waiver": _Waiver,
    "works-offset": _WorksOffset,
    "cashback": _Cashback,
}


def form_name(benefit: dict[str, Any]) -> str:
    """The editor has a form for each of the two ways of giving a monthly discount."""
    if benefit["kind"] == "monthly-discount":
        return "percent-off" if benefit.get("percent") else "amount-off"
    return str(benefit["kind"])
