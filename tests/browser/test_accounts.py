import re

import pytest
from playwright.sync_api import expect

from tests.support.accessibility import TABLET, assert_accessible
from tests.support.accounts import PASSWORD, add_user
from webquote.store import access


def press(page, name):
    page.get_by_role("button", name=name).click()


def choose_password(page):
    page.get_by_label("新しいパスワード", exact=True).fill(PASSWORD)
    page.get_by_label("新しいパスワード（確認）").fill(PASSWORD)


@pytest.fixture
def first_link(store):
    with store.writing() as session:
        return f"/account/link/{access.first_admin_link(session)}"


def test_from_the_first_link_to_a_signed_in_colleague_without_javascript(new_context, first_link):
    page = new_context(java_script_enabled=False, viewport=TABLET).new_page()
    page.goto(first_link)
    page.get_by_label("ログイン名").fill("kanri")
    choose_password(page)
    press(page, "管理者を作成する")

    page.get_by_role("link", name="店舗を追加").click()
    page.get_by_label("店舗名").fill("刈谷店")
    page.get_by_label("都道府県").select_option(label="愛知県")
    page.get_by_label("市区町村").select_option(label="愛知県 刈谷市")
    press(page, "保存する")
    expect(page.get_by_role("link", name="刈谷店")).to_contain_text("愛知県 刈谷市")

    page.get_by_role("link", name="ユーザーを追加").click()
    page.get_by_label("氏名").fill("髙橋 花子")
    page.get_by_label("ログイン名").fill("takahashi")
    press(page, "保存する")
    link = page.get_by_text("/account/link/").inner_text()

    press(page, "ログアウト")
    # Chromium has no history to go back through until the new page has taken over.
    page.wait_for_url("**/account/sign-in")
    expect(page.get_by_label("パスワード")).to_be_visible()
    page.go_back()
    expect(page).to_have_url(re.compile(r"/account/sign-in\?next="))

    page.goto(link)
    choose_password(page)
    press(page, "設定してログインする")
    expect(page).to_have_url(re.compile("/staff/"))
    expect(page.get_by_role("banner")).to_contain_text("髙橋 花子")


def test_signing_in_by_keyboard_returns_to_the_page_that_was_asked_for(page, store):
    add_user(store, "admin")
    page.goto("/admin/shops/new")
    expect(page.get_by_label("ログイン名")).to_be_focused()
    page.keyboard.type("admin")
    page.keyboard.press("Tab")
    page.keyboard.type(f"{PASSWORD}\n")
    expect(page.get_by_role("heading", level=1)).to_have_text("店舗の追加")


def test_a_form_outlives_a_lapsed_sign_in(page, sign_in, today):
    sign_in(page, "admin")
    page.goto("/admin/shops/new")
    page.get_by_label("店舗名").fill("𠮷田町店")
    page.get_by_label("都道府県").select_option("23")
    today.advance(hours=1)
    press(page, "保存する")
    assert_accessible(page)

    with page.context.expect_page() as opened:
        page.get_by_role("link", name="別のタブでログインする").click()
    opened.value.get_by_label("ログイン名").fill("admin")
    opened.value.get_by_label("パスワード").fill(PASSWORD)
    press(opened.value, "ログイン")
    opened.value.wait_for_url("**/admin/")

    press(page, "もう一度送信する")
    expect(page.get_by_text("店舗「𠮷田町店」を保存しました。")).to_be_visible()


def test_account_admin_and_error_pages_are_accessible(page, viewport, sign_in, first_link):
    for path in ("/no-such-page", "/account/sign-in", first_link):
        page.goto(path)
        assert_accessible(page)
    admin = sign_in(page, "admin", shop="長い名前の店" * 10, display_name="寿限無" * 20)
    for path, button in [
        ("/admin/", None),
        ("/admin/shops/new", "保存する"),
        (f"/admin/users/{admin.id}", "設定用のリンクを発行する"),
        ("/account/password", "パスワードを変更する"),
    ]:
        page.goto(path)
        if button:
            with page.expect_navigation():
                press(page, button)
        assert_accessible(page)
