"""The forms for signing in and for choosing a password."""

from wtforms import Form, PasswordField, ValidationError

from webquote.store import passwords
from webquote.store.accounts import LONGEST_NAME, sign_in_name
from webquote.ui.fields import ChoiceField
from webquote.ui.text_fields import LineField

_WEAKNESSES = {
    passwords.Weakness.LENGTH: f"パスワードは{passwords.SHORTEST}文字以上、{passwords.LONGEST}文字以内にしてください。",
    passwords.Weakness.GUESSABLE: "数字だけのもの、同じ文字の繰り返し、ログイン名と同じものは、推測されやすいため使えません。",
}


class SignInForm(Form):
    name = LineField("ログイン名", longest=LONGEST_NAME, tidy=sign_in_name)
    password = PasswordField("パスワード")

    def validate_password(self, field: PasswordField) -> None:
        if not field.data:
            raise ValidationError("パスワードを入力してください。")


class NewPasswordForm(Form):
    """Set `owner` to the sign-in name before validating."""

    owner = ""
    password = PasswordField(
        "新しいパスワード",
        description=f"{passwords.SHORTEST}文字以上。いくつかの単語をつなげると、覚えやすく安全です。",
    )
    repeated = PasswordField("新しいパスワード（確認）")

    def validate_password(self, field: PasswordField) -> None:
        if weakness := passwords.weakness(field.data or "", self.owner):
            raise ValidationError(_WEAKNESSES[weakness])

    def validate_repeated(self, field: PasswordField) -> None:
        if field.data != self.password.data:
            raise ValidationError("確認用のパスワードが一致しません。")

    def password_hash(self) -> str:
        return passwords.hashed(self.password.data or "")


class ChangePasswordForm(NewPasswordForm):
    current = PasswordField("現在のパスワード")


class FirstAdminForm(NewPasswordForm):
    name = LineField("ログイン名", longest=LONGEST_NAME, tidy=sign_in_name)
    display_name = LineField("氏名（任意）", longest=LONGEST_NAME, optional=True)
    shop_name = LineField("店舗名（任意）", longest=LONGEST_NAME, optional=True)
    prefecture = ChoiceField("店舗の都道府県", default="")

    def validate_prefecture(self, field: ChoiceField) -> None:
        if self.shop_name.data and field.raw_data and not field.data:
            raise ValidationError("店舗の都道府県を選んでください。")
