"""A field for one line of free text, such as a name or an address."""

from collections.abc import Callable
from typing import Any

from wtforms import StringField, ValidationError

from webquote.store.accounts import is_one_line


class LineField(StringField):
    """Required unless `optional`. Its value is `tidy(text)`; a refused form shows what was typed."""

    data: str

    def __init__(
        self,
        label: str,
        *,
        longest: int,
        optional: bool = False,
        tidy: Callable[[str], str] = str.strip,
        **kwargs: Any,
    ) -> None:
        super().__init__(label, filters=[lambda text: tidy(text or "")], **kwargs)
        self.longest = longest
        self.optional = optional

    def _value(self) -> str:
        return str(self.raw_data[0]) if self.raw_data else self.data

    def pre_validate(self, form: Any) -> None:
        label = str(self.label.text).removesuffix("（任意）")
        if not self.data and not self.optional:
            raise ValidationError(f"{label}を入力してください。")
        if len(self.data) > self.longest:
            raise ValidationError(f"{label}は{self.longest}文字以内で入力してください。")
        if not is_one_line(self.data):
            raise ValidationError(f"{label}に、改行や制御文字は使えません。")
