"""Signing in and out, changing a password, and one-time links."""

import logging
import re
from contextlib import suppress

from flask import Blueprint, flash, redirect, render_template, request, session, url_for
from flask.typing import ResponseReturnValue

from webquote.accounts.pages.attempts import TooManyAttempts, authenticate
from webquote.accounts.pages.sign_in_forms import (
    ChangePasswordForm,
    FirstAdminForm,
    NewPasswordForm,
    SignInForm,
)
from webquote.store import StoreUnavailable, access
from webquote.store.accounts import Role, Shop, User, find_shop, find_user, has_admin
from webquote.ui import auth
from webquote.ui.context import current_store
from webquote.ui.errors import Refusal
from webquote.ui.prices import current_catalog

blueprint = Blueprint("account", __name__, url_prefix="/account")

log = logging.getLogger(__name__)

# Only a workspace path: a link must not be able to send someone elsewhere after signing in.
_DESTINATION = re.compile(r"/(staff|marketing|admin|account/password)([/?][^\x00-\x1f\x7f\\]*)?")


@blueprint.route("/sign-in", methods=["GET", "POST"])
def sign_in() -> ResponseReturnValue:
    form = SignInForm(request.form)
    if request.method != "POST":
        if user := auth.signed_in_user():
            return redirect(_destination(user), 303)
        return _sign_in_page(form)
    if not form.validate():
        return _sign_in_page(form), 422
    try:
        user = authenticate(form.name.data, form.password.data or "")
    except TooManyAttempts as refusal:
        return _sign_in_page(form, refusal.message), 429, {"Retry-After": str(refusal.seconds)}
    if user is None:
        return _sign_in_page(form, "ログイン名またはパスワードが違います。"), 422
    _start_session(user)
    return redirect(_destination(user), 303)


@blueprint.post("/sign-out")
def sign_out() -> ResponseReturnValue:
    # With the database down this device still forgets the sign-in, which then lapses unused.
    with suppress(StoreUnavailable), current_store().writing() as database:
        access.sign_out(database, session.get("token", ""))
    session.clear()
    flash("ログアウトしました。")
    return redirect(url_for(".sign_in"), 303)


@blueprint.route("/password", methods=["GET", "POST"])
@auth.require_role(*Role)
def password() -> ResponseReturnValue:
    user, form = auth.current_user(), ChangePasswordForm(request.form)
    form.owner = user.name
    if request.method != "POST":
        return render_template("accounts/password.html", form=form)
    status = 422
    if form.validate():
        try:
            if authenticate(user.name, form.current.data or ""):
                return _change_password(user, form.password_hash())
            form.current.errors = ["現在のパスワードが違います。"]
        except TooManyAttempts as refusal:
            form.current.errors, status = [refusal.message], 429
    return render_template("accounts/password.html", form=form), status


@blueprint.route("/link/<token>", methods=["GET", "POST"])
def link(token: str) -> ResponseReturnValue:
    """Opening the link does not spend it: mail scanners and chat previews open links too."""
    with current_store().reading() as database:
        found = access.find_link(database, token)
    if found is None:
        raise _dead_link()
    return _set_password(found, found.user) if found.user else _create_first_admin(found)


def _sign_in_page(form: SignInForm, problem: str = "") -> str:
    with current_store().reading() as database:
        needs_admin = not has_admin(database)
    return render_template(
        "accounts/sign_in.html",
        form=form,
        problem=problem,
        needs_admin=needs_admin,
        lapsed="token" in session and request.method != "POST",
    )


def _change_password(user: User, password_hash: str) -> ResponseReturnValue:
    with current_store().writing() as database:
        access.set_password(database, user, password_hash)
    log.info("password changed", extra={"details": {"user": user.id}})
    _start_session(user)
    flash("パスワードを変更しました。ほかの端末では、ログインし直してください。")
    return redirect(url_for(".password"), 303)


def _set_password(link: access.Link, user: User) -> ResponseReturnValue:
    form = NewPasswordForm(request.form)
    form.owner = user.name
    if request.method == "POST" and form.validate():
        password_hash = form.password_hash()
        with current_store().writing() as database:
            if not access.spend_link(database, link):
                raise _dead_link()
            access.set_password(database, user, password_hash)
        log.info("password set by link", extra={"details": {"user": user.id}})
        return _welcome(user, "パスワードを設定しました。")
    page = render_template("accounts/set_password.html", form=form, owner=user)
    return page, 422 if form.errors else 200


def _create_first_admin(link: access.Link) -> ResponseReturnValue:
    form = FirstAdminForm(request.form)
    form.prefecture.choices = {"": "選んでください", **current_catalog().prefectures}
    form.owner = name = form.name.data
    if request.method == "POST" and form.validate():
        admin = User(
            name=name,
            display_name=form.display_name.data or name,
            role=Role.ADMIN,
            password_hash=form.password_hash(),
        )
        with current_store().writing() as database:
            if find_user(database, name):
                form.name.errors = ["このログイン名はすでに使われています。"]
            elif not access.spend_link(database, link):
                raise _dead_link()
            else:
                if shop_name := form.shop_name.data:
                    admin.shop = find_shop(database, shop_name) or Shop(
                        name=shop_name, prefecture=form.prefecture.data
                    )
                database.add(admin)
        if not form.errors:
            log.info("first admin created", extra={"details": {"user": admin.id}})
            return _welcome(
                admin, "管理者を作成しました。続けて、店舗とユーザーを登録してください。"
            )
    return render_template("accounts/first_admin.html", form=form), 422 if form.errors else 200


def _welcome(user: User, message: str) -> ResponseReturnValue:
    _start_session(user)
    flash(message)
    return redirect(_destination(user), 303)


def _start_session(user: User) -> None:
    with current_store().writing() as database:
        access.sign_out(database, session.get("token", ""))
        token = access.sign_in(database, user)
    auth.remember(user, token)
    log.info("signed in", extra={"details": {"user": user.id}})


def _destination(user: User) -> str:
    wanted = _DESTINATION.fullmatch(request.args.get("next", ""))
    if wanted and (wanted[1] not in set(Role) or user.may_act_as(wanted[1])):
        return request.script_root + wanted[0]
    return f"{request.script_root}/{user.role}/"


def _dead_link() -> Refusal:
    return Refusal(
        404,
        "このリンクは使えません",
        "すでに使用されたか、有効期限が切れています。管理者に、新しいリンクの発行をご依頼ください。",
    )
