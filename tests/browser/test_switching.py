"""/switch as a visitor uses it. The amounts are worked out in tests/web/test_switch.py."""

import re

from playwright.sync_api import expect

from tests.support.accessibility import PHONE, assert_accessible

TYPED = "/switch?from=other&bill-monthly=7000&bill-fee=0&bill-balance=0&bill-removal=0&start=2027-02-01&overlap=0"
OLDER = "/switch?from=au-home-1g-3y&from-start=2021-04-15&from-n-phone=1&from-x-works-payment=instalments"
SAVING = "#plan-gl-east-house-giga [data-figure=saving]"
EXIT = "#leaving-today [data-figure=exit]"


def test_every_state_is_accessible(page, viewport):
    for path in ("/switch", OLDER, "/switch?from=other&bill-fee=x"):
        page.goto(path)
        page.evaluate(
            "document.querySelectorAll('#from-details details, #result details').forEach((fold) => (fold.open = true))"
        )
        assert_accessible(page)


def test_the_months_fit_a_phone_and_keep_their_headings_in_view(page):
    page.set_viewport_size(PHONE)
    page.goto(OLDER)
    table = page.locator(".timing .table-wrap")
    assert table.evaluate("(wrap) => wrap.scrollWidth - wrap.clientWidth") == 0
    table.locator("tbody tr").last.scroll_into_view_if_needed()
    table.scroll_into_view_if_needed()
    expect(table.get_by_role("columnheader", name="解約日")).to_be_in_viewport()


def test_the_example_is_cleared_to_unknown_figures(page):
    page.set_viewport_size(PHONE)
    page.goto("/switch")
    expect(page.locator("#glance")).to_contain_text("入力例")
    page.get_by_role("link", name="入力例を消す").click()
    expect(page.locator(EXIT)).to_have_text("不明")
    expect(page.locator("#bill-monthly")).to_have_value("")


def test_an_older_contract_is_described_by_keyboard_alone(page):
    page.goto("/switch")
    keys = page.keyboard
    keys.press("Tab")
    keys.press("Enter")
    keys.press("Tab")
    expect(page.locator("#from")).to_be_focused()
    keys.type("au")
    expect(page.locator("#from-start-error")).to_contain_text("入力してください")
    expect(page.locator("#bill-monthly")).to_be_hidden()
    keys.press("Tab")
    keys.type("2021/4/15")
    expect(page.locator(EXIT)).to_have_text("48,180円")
    expect(page.locator("#from-start")).to_be_focused()
    expect(page.locator("#announcer")).to_contain_text("安くなりません")
    expect(page.locator("#from-x-works-payment")).to_be_visible()


def test_the_add_ons_follow_the_chosen_contract(page):
    page.goto(OLDER)
    page.select_option("#from", "katch.house.300m.nagawari-2y")
    expect(page.locator("#from-n-phone")).to_have_count(0)
    expect(page.locator("#from-n-cable-plus-phone")).to_have_count(1)
    expect(page.locator("[data-figure=staying]")).to_contain_text("195,360円")  # 37 × 5,280
    expect(page.locator("#result")).not_to_contain_text("条件から外しました")


def test_choosing_a_plan_shows_its_months_and_keeps_the_focus(page):
    page.goto(TYPED)
    page.locator("#plan").focus()
    page.select_option("#plan", "au-home-1g-2y")
    expect(page.locator("[data-announce]")).to_contain_text("ギガ得プラン")
    expect(page.locator("#plan")).to_be_focused()
    page.fill("#bill-fee", "x")
    expect(page.locator("#bill-fee-error")).to_contain_text("整数")
    page.fill("#bill-fee", "0")
    expect(page.locator("#plan")).to_have_value("au-home-1g-2y")


def test_back_restores_the_answers_and_their_result(page):
    page.goto(TYPED)
    page.fill("#bill-monthly", "５８２０")
    expect(page.locator(SAVING)).to_have_text("19,500円高い")
    expect(page).to_have_url(re.compile("bill-monthly=5820"))
    page.go_back()
    expect(page.locator(SAVING)).to_have_text("22,980円安い")
    expect(page.locator("#bill-monthly")).to_have_value("7000")


def test_a_lost_connection_marks_the_result_stale_until_a_retry(page):
    page.goto(TYPED)
    page.context.set_offline(True)
    page.fill("#bill-monthly", "5820")
    expect(page.locator("#result")).to_have_class(re.compile("stale"))
    page.context.set_offline(False)
    page.get_by_role("button", name="もう一度計算する").click()
    expect(page.locator(SAVING)).to_have_text("19,500円高い")


def test_it_works_without_javascript(new_context):
    page = new_context(java_script_enabled=False).new_page()
    page.goto("/switch")
    page.select_option("#from", "au-home-1g-2y")
    page.fill("#from-start", "2026-01-15")
    page.get_by_role("button", name="この条件で計算する").click()
    expect(page.locator(EXIT)).to_have_text("4,460円")
    page.locator("#from-x-works-payment").get_by_label("分割").check()
    page.select_option("#plan", "au-home-1g-3y")
    page.get_by_role("button", name="表示", exact=True).click()
    expect(page.locator(EXIT)).to_have_text("25,976円")
    page.locator("#plan-au-home-1g-3y").get_by_role("link", name="明細を見る").click()
    expect(page.locator("#opened-title")).to_contain_text("ずっとギガ得プラン")
