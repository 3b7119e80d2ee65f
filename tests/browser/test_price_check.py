from playwright.sync_api import expect

from tests.support.accessibility import assert_accessible
from tests.support.campaigns import campaign, publish, save_draft
from tests.support.sheets import HEADER, csv_rows, delimited, pdf, workbook

PLAN = "auひかり ホーム1ギガ ずっとギガ得プラン"
FLYER = [
    ["春のチラシ"],
    HEADER,
    [PLAN, "令和9年3月31日", "月額", "4,785円"],
    [PLAN, "令和9年4月1日", "月額", "4,785円"],
    [PLAN, "令和9年4月1日", "総額（24か月）", "170,000円"],
    ["KATCH ネクスト 1Gbpsコース", "2027/4/1", "初期費用", "880円"],
    ["KATCH ネクスト 1Gbpsコース", "2027/4/1", "工事費", "無料"],
    ["マンション タイプG お得プラン", "2027/4/1", "月額", "4,180円"],
]


def upload(page, data, name):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    page.get_by_label("価格表").set_input_files(file)


def test_choosing_a_draft_shows_before_and_after(page, sign_in, store, viewport):
    save_draft(store, campaign(status="draft"))
    sign_in(page, "marketing")
    page.goto("/marketing/matrix?basis=terms")
    row = page.locator("#plan-au-home-1g-3y")
    expect(row.locator("[data-figure=monthly-2]")).to_have_text("5,610円")

    page.get_by_label("キャンペーン", exact=True).select_option("spring-750")
    expect(row.locator("[data-figure=monthly-2]")).to_have_text("適用前 5,610円適用後 4,785円")
    expect(row.locator("[data-figure=cost]")).to_have_text("22,500円")
    expect(row.locator("[data-figure=rank]")).to_contain_text("1位")
    assert_accessible(page)

    with page.expect_download() as download:
        page.get_by_role("link", name="CSVで保存").click()
    rows = csv_rows(download.value.path().read_bytes())
    assert [row[2] for row in rows if row[0] == PLAN] == ["適用前", "適用後"]


def test_an_uploaded_flyer_shows_what_to_mend(page, sign_in, store, viewport):
    publish(store, campaign())
    sign_in(page, "marketing")
    page.goto("/marketing/sheets?basis=terms")
    assert_accessible(page)
    upload(page, workbook(FLYER), "春のチラシ.xlsx")
    page.get_by_role("button", name="確認する").click()

    expired = page.locator("[data-row='4']")
    expect(expired.locator("[data-figure=right]")).to_have_text("5,610円")
    expect(expired).to_contain_text("終了したキャンペーン「春の割引」")
    expect(expired.get_by_role("link", name="料金表 第1 2(1)ア")).to_be_visible()
    expect(page.locator("[data-row='7'] [data-figure=right]")).to_have_text("不明")
    expect(page.get_by_text("8行目 A列（プラン）")).to_be_visible()
    assert_accessible(page)


def test_a_flyers_pdf_is_checked_mended_and_checked_again(page, sign_in, store, viewport):
    publish(store, campaign())
    sign_in(page, "marketing")
    page.goto("/marketing/")
    page.get_by_role("link", name="チラシのチェック").click()
    assert_accessible(page)
    flyer = pdf(f"{PLAN}\n\n月額4,785円 解除料4,300円")
    file = {"name": "春.pdf", "mimeType": "application/pdf", "buffer": flyer}
    page.get_by_label("またはPDF").set_input_files(file)
    page.get_by_label("申込日", exact=True).fill("令和9年2月1日")
    page.get_by_label("料金の基準").select_option("terms")
    page.get_by_role("button", name="確認する").click()

    wrong = page.locator("[data-verdict=wrong]")
    expect(wrong.locator("mark")).to_have_text("4,300円")
    expect(wrong.locator("[data-figure=right]")).to_have_text("4,730円")
    expect(wrong).to_contain_text("税抜の金額です")
    expect(page.locator("[data-verdict=right] mark")).to_have_text("4,785円")
    assert_accessible(page)

    text = page.get_by_label("チラシの文章")
    text.fill(text.input_value().replace("4,300", "4,730"))
    page.get_by_role("button", name="確認する").click()
    expect(page.get_by_text("すべて一致しました")).to_be_visible()


def test_the_pages_work_without_javascript(new_context, sign_in, store):
    publish(store, campaign())
    page = new_context(java_script_enabled=False).new_page()
    sign_in(page, "marketing")
    page.goto("/marketing/matrix?basis=terms")
    page.get_by_label("キャンペーン", exact=True).select_option("spring-750")
    page.get_by_role("button", name="この条件で計算する").click()
    expect(page.locator("#plan-au-home-1g-3y [data-figure=cost]")).to_have_text("22,500円")

    page.goto("/marketing/sheets?basis=terms")
    upload(page, delimited(FLYER[:3], "cp932"), "チラシ.csv")
    page.get_by_role("button", name="確認する").click()
    expect(page.get_by_text("すべての金額が一致しました")).to_be_visible()

    page.goto("/marketing/flyer")
    page.get_by_label("チラシの文章").fill("解除料 4,460円")
    page.get_by_text("プランと条件を指定する").click()
    page.get_by_text("auひかり", exact=True).click()
    page.get_by_label(PLAN).check()
    page.get_by_role("button", name="確認する").click()
    expect(page.locator("[data-figure=right]")).to_have_text("4,730円")
