"""A field for one line of free text, such as a name or an address."""

from collections.abc import Callable
from typing import Any

from wtforms import StringField, ValidationError

from webquote.i18n import say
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
            raise ValidationError(say("{label}を入力してください。", label=label))
        if len(self.data) > self.longest:
            raise ValidationError(
                say("{label}は{count}文字以内で入力してください。", label=label, count=self.longest)
            )
        if not is_one_line(self.data):
            raise ValidationError(say("{label}に、改行や制御文字は使えません。", label=label))
