"""The forms for a shop and for a user."""

import re
from collections.abc import Sequence
from typing import Any

from wtforms import BooleanField, Form, ValidationError

from webquote import typed
from webquote.catalog.catalog import Catalog
from webquote.store.accounts import LONGEST_NAME, Role, Shop, User, sign_in_name
from webquote.ui.fields import ChoiceField, ChoicesField
from webquote.ui.text_fields import LineField

ROLE_NAMES: dict[str, str] = {
    Role.STAFF: "店舗スタッフ",
    Role.MARKETING: "マーケティング",
    Role.ADMIN: "管理者",
}

_DASH = re.compile("[-‐‑‒–—―−ー]")
PHONE = re.compile(r"\+?(?:[-() ]{0,2}[0-9]){3,15}")
_REGISTRATION_NUMBER = re.compile("T[0-9]{13}")


def tidy_phone(text: str) -> str:
    return _DASH.sub("-", typed.normalise(text))


def _registration_number(text: str) -> str:
    number = "".join(_DASH.sub("", typed.normalise(text)).upper().split())
    return f"T{number}" if number.isdigit() else number


class ShopForm(Form):
    name = LineField("店舗名", longest=LONGEST_NAME)
    company = LineField("会社名（任意）", longest=LONGEST_NAME, optional=True)
    hours = LineField("受付時間（任意）", longest=40, optional=True)
    not_sold = ChoicesField("この店舗で扱わない回線")
    address = LineField("住所（任意）", longest=120, optional=True)
    phone = LineField("電話番号（任意）", longest=30, optional=True, tidy=tidy_phone)
    registration_number = LineField(
        "登録番号（任意）", longest=30, optional=True, tidy=_registration_number
    )
    prefecture = ChoiceField("都道府県", default="")
    city = ChoiceField("市区町村", default="")

    def __init__(self, entries: Any, shop: Shop | None, catalog: Catalog) -> None:
        super().__init__(entries, shop, not_sold=shop.unsold.split() if shop else [])
        self.not_sold.choices = list({t.id: t.name for t, _ in catalog.plans()}.items())
        cities = sorted(catalog.cities.items())
        self.prefecture.choices = {"": "選んでください", **catalog.prefectures}
        self.city.choices = {"": "指定しない"} | {
            code: f"{catalog.prefectures[code[:2]]} {name}" for code, name in cities
        }
        self.city.data = self.city.data or ""

    def validate_prefecture(self, field: ChoiceField) -> None:
        if not field.data:
            raise ValidationError("店舗の都道府県を選んでください。")

    def validate_phone(self, field: LineField) -> None:
        if field.data and not PHONE.fullmatch(field.data):
            raise ValidationError("電話番号は「03-1234-5678」のように入力してください。")

    def validate_registration_number(self, field: LineField) -> None:
        if field.data and not _REGISTRATION_NUMBER.fullmatch(field.data):
            raise ValidationError("登録番号は、Tと13桁の数字で入力してください。")

    def validate_city(self, field: ChoiceField) -> None:
        if field.data and not field.errors and field.data[:2] != self.prefecture.data:
            raise ValidationError("市区町村が、選んだ都道府県と一致しません。")

    def apply_to(self, shop: Shop) -> None:
        for field in self:
            if field is not self.not_sold:
                field.populate_obj(shop, field.name)
        shop.unsold = " ".join(self.not_sold.data or ())
        shop.city = self.city.data or None


class UserForm(Form):
    name = LineField("ログイン名", longest=LONGEST_NAME, tidy=sign_in_name)
    display_name = LineField("氏名", longest=LONGEST_NAME)
    role = ChoiceField("役割", choices=ROLE_NAMES, default=Role.STAFF)
    shop_id = ChoiceField("店舗", default="")
    suspended = BooleanField("このユーザーの利用を停止する")

    def __init__(self, entries: Any, user: User | None, shops: Sequence[Shop], is_self: bool):
        only_shop = shops[0].id if len(shops) == 1 else ""
        super().__init__(entries, user, shop_id=only_shop, suspended=user and not user.active)
        self.shop_id.choices = {"": "所属なし"} | {str(shop.id): shop.name for shop in shops}
        self.shop_id.data = self.shop_id.data or ""
        self.is_self = is_self

    # Admins cannot remove themselves, so there is always one left.
    def validate_role(self, field: ChoiceField) -> None:
        if self.is_self and field.data != Role.ADMIN:
            raise ValidationError("ご自身の役割は変更できません。ほかの管理者にご依頼ください。")

    def validate_suspended(self, field: BooleanField) -> None:
        if self.is_self and field.data:
            raise ValidationError("ご自身の利用は停止できません。ほかの管理者にご依頼ください。")

    def validate_shop_id(self, field: ChoiceField) -> None:
        if self.role.data == Role.STAFF and not field.data:
            raise ValidationError("店舗スタッフには、所属する店舗を選んでください。")

    def apply_to(self, user: User) -> None:
        user.name = self.name.data
        user.display_name = self.display_name.data
        user.role = Role(self.role.data)
        user.shop_id = int(self.shop_id.data) if self.shop_id.data else None
        user.active = not self.suspended.data
