"""The household comparison, used as a visitor would."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.accessibility import DESKTOP, PHONE, assert_accessible

THREE_YEAR = "#plan-au-home-1g-3y"
BUSY = "/?prefecture=23&city=23210&building=apartment&service=phone-tv&add=caller-id&add=tv-anime&calls-fixed=5&n-mail=2&add=fixed-ip-1&x-payment=counter"
PINS = "/?pin=au-home-1g-3y&pin=au-home-1g-2y&pin=au-home-1g-3y%3Fservice%3Dphone&pin=gl-east-house-giga"


def figure(page, name, plan=THREE_YEAR):
    return page.locator(f"{plan} [data-figure={name}]")


def test_a_visitor_compares_three_carriers_and_reads_a_bill(page, viewport):
    page.goto("/")
    expect(figure(page, "monthly")).to_have_text("5,610円")
    page.get_by_label("お住まいの地域").select_option(label="愛知県")
    page.get_by_label("市区町村").select_option(label="刈谷市")
    expect(figure(page, "monthly", "#plan-katch-house-1g-2y")).to_have_text("5,479円")
    expect(figure(page, "monthly", "#plan-gl-west-house-giga")).to_have_text("5,720円")
    page.get_by_text("ネットのオプション").click()
    expect(page.get_by_label("プレミアム安心サポート")).to_be_visible()

    page.get_by_label("使う予定の期間", exact=True).fill("12")
    expect(figure(page, "exit")).to_have_text("4,730円")
    expect(page.locator("#announcer")).to_contain_text("12か月使うなら")
    expect(page).to_have_url(re.compile("city=23210"))

    page.locator(THREE_YEAR).get_by_role("link", name="明細を見る").click()
    sheet = page.get_by_role("dialog")
    expect(sheet).to_contain_text("5,200円 × 27日 ÷ 31日")
    assert_accessible(page)
    sheet.get_by_role("link", name="料金表 第1 1(5)ク").first.click()
    expect(page.locator("#three-year-term")).to_be_in_viewport()


@pytest.mark.parametrize("url", ["/", BUSY, PINS, "/?months=0", "/?open=cost-table", "/?lang=en"])
def test_every_state_is_accessible(page, viewport, url):
    page.goto(url)
    assert_accessible(page)


def test_questions_appear_only_when_they_apply(page):
    page.goto("/")
    for hidden in ("お部屋までの配線", "市区町村"):
        expect(page.get_by_label(hidden)).to_be_hidden()
    page.get_by_label("マンション", exact=True).check()
    page.get_by_label("お部屋までの配線").select_option("vdsl")
    page.get_by_label("建物の戸数").select_option("16-")
    expect(figure(page, "monthly", "#plan-au-v16-2y")).to_have_text("4,180円")
    expect(page.locator("article")).to_have_count(3)


def test_the_slider_sets_the_stay(page):
    page.goto("/")
    page.get_by_role("slider").press("ArrowLeft")
    expect(page.locator("#months")).to_have_value("35")
    expect(page.locator(THREE_YEAR)).to_contain_text("2029年12月1日まで待つと")


def test_the_calendar_sets_the_start(page):
    page.goto("/")
    page.get_by_label("カレンダーから選ぶ").fill("2027-01-09")
    expect(page.locator("#start")).to_have_value("2027-01-09")
    expect(figure(page, "initial")).to_have_text("47,850円")


def test_a_term_is_explained_where_it_appears(page):
    page.goto("/")
    page.locator(THREE_YEAR).get_by_role("link", name="更新月").click()
    expect(page.get_by_role("dialog", name="更新月")).to_contain_text("解除料なしで解約できる期間")


def tab_to(page, target, key="Tab"):
    for _ in range(80):
        if target.evaluate("element => element === document.activeElement"):
            return
        page.keyboard.press(key)
    pytest.fail("the keyboard never reached it")


def test_the_whole_flow_works_by_keyboard(page, viewport):
    page.goto("/")
    pin = page.locator("#pin-for-au-home-1g-3y")
    tab_to(page, pin)
    page.keyboard.press("Enter")
    expect(pin).to_contain_text("比較から外す")
    expect(pin).to_be_focused()

    tab_to(page, page.get_by_label("使いたいサービス"), "Shift+Tab")
    page.keyboard.press("ArrowDown")
    expect(figure(page, "monthly")).to_have_text("6,163円")
    tab_to(page, pin)
    page.keyboard.press("Enter")
    expect(page.locator(".pinned .differs", has_text="サービス")).to_contain_text("ネット＋電話")

    page.keyboard.press("Shift+Tab")
    page.keyboard.press("Enter")
    expect(page.get_by_role("dialog")).to_contain_text("電話基本利用料")
    page.keyboard.press("Escape")
    expect(page.locator(f"{THREE_YEAR} [data-sheet]")).to_be_focused()


def test_row_and_plan_headings_stay_in_view(page):
    page.set_viewport_size(PHONE)
    page.goto(PINS)
    table = page.get_by_role("region", name="追加したプランの比較表")
    table.scroll_into_view_if_needed()
    table.evaluate("box => box.scrollTo(9999, 9999)")
    assert table.evaluate("box => box.scrollLeft > 0 && box.scrollTop > 0")
    expect(table.get_by_role("columnheader").last).to_be_in_viewport(ratio=0.9)
    expect(table.get_by_role("rowheader", name="ご契約先")).to_be_in_viewport(ratio=0.9)


def test_a_phone_shows_the_answer_before_the_first_question(page):
    page.set_viewport_size(PHONE)
    page.goto("/")
    expect(page.locator("#glance")).to_be_in_viewport(ratio=1)
    page.get_by_label("使いたいサービス").select_option("phone")
    expect(page.locator("#glance")).to_contain_text("ずっとギガ得プラン")


def test_the_first_load_is_small_and_all_our_own(page, live_server):
    page.set_viewport_size(DESKTOP)
    requests = []
    page.on("requestfinished", lambda request: requests.append(request))
    page.goto("/", wait_until="networkidle")
    assert all(request.url.startswith(live_server) for request in requests)
    assert any("htmx" in request.url for request in requests)
    assert sum(request.sizes()["responseBodySize"] for request in requests) <= 70_000
