import re

from playwright.sync_api import expect

from tests.support.accessibility import PHONE, assert_accessible


def monthly(page):
    return page.locator("#result .key").first


def test_the_page_is_accessible(page, viewport):
    page.goto("/owners?months=6")
    page.get_by_text("オーナー様の費用を月ごとに見る").click()
    assert_accessible(page)


def test_few_plans_are_accessible_on_a_phone(page):
    page.set_viewport_size(PHONE)
    page.goto("/owners?scheme=portfolio&months=6")
    assert_accessible(page)


def test_prices_follow_the_answers_and_back_restores_them(page):
    page.goto("/owners")
    units = page.get_by_label("建物の戸数")
    units.fill("４０")
    expect(monthly(page)).to_contain_text("110,000円")
    expect(units).to_be_focused()
    expect(page.locator("#announcer")).to_contain_text("月額は110,000円から212,960円です。")

    page.get_by_label("戸建てを1戸ずつ").check()
    page.get_by_label("なし（プランⅠ）").check()
    expect(monthly(page)).to_contain_text("7,040円")
    expect(units).to_have_count(0)
    expect(page).to_have_url(re.compile("houses-plan=1"))
    page.go_back()
    expect(page.get_by_label("3年（プランⅢ）")).to_be_checked()
    expect(monthly(page)).to_contain_text("5,720円")


def test_a_fault_shows_by_its_field(page):
    page.goto("/owners")
    page.get_by_label("建物の戸数").fill("たくさん")
    expect(page.locator("#units-error")).to_have_text("建物の戸数は整数で入力してください。")
    assert_accessible(page)


def test_it_works_without_javascript(new_context):
    page = new_context(java_script_enabled=False).new_page()
    page.goto("/owners")
    page.get_by_label("建物の戸数").fill("50")
    page.get_by_label("VDSL").check()
    page.get_by_role("button", name="この条件で計算する").click()
    expect(monthly(page)).to_contain_text("159,500円")
