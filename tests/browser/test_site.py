import pytest
from playwright.sync_api import expect

from tests.support.accessibility import PHONE, VIEWPORTS, assert_accessible
from tests.support.site import IMAGES, set_details, set_logo
from webquote.accounts.accent import nearest_readable

LONGEST_NAME = "見本電器グループの光回線くらべてナットク相談カウンター本店舗"


def test_an_admin_sets_up_the_site_without_javascript(new_context, sign_in):
    page = new_context(java_script_enabled=False, viewport=PHONE).new_page()
    sign_in(page, "admin")
    save = page.get_by_role("button", name="保存する")
    page.goto("/admin/")
    page.get_by_role("link", name="サイト名・色・リンク").click()
    page.get_by_label("サイト名").fill("見本電器")
    page.get_by_label("テーマカラー").fill("#a4161a")
    save.click()

    page.get_by_role("link", name="回線の取り扱い").click()
    page.get_by_role("group", name="KATCH").get_by_label("非表示").check()
    save.click()
    expect(page.get_by_role("link", name="回線の取り扱い")).to_contain_text("非表示 1件")

    page.get_by_role("link", name="ロゴ").click()
    page.get_by_label("画像ファイル").set_input_files(IMAGES / "alpha.webp")
    save.click()

    page.goto("/")
    brand = page.get_by_role("banner").get_by_role("link", name="見本電器")
    expect(brand).to_have_css("color", "rgb(164, 22, 26)")
    expect(brand.locator("img")).to_have_js_property("naturalWidth", 192)


def test_no_name_logo_or_offer_of_english_makes_the_header_taller(new_context, signed_in):
    def heights(page):
        for size in [*VIEWPORTS.values(), {"width": 320, "height": 640}]:
            page.set_viewport_size(size)
            yield page.get_by_role("banner").bounding_box()["height"]

    plain, branded = new_context().new_page(), new_context(locale="en-US").new_page()
    plain.goto("/tariffs")
    admin = signed_in("admin")
    set_details(admin, name=LONGEST_NAME)
    set_logo(admin)
    branded.goto("/tariffs")
    expect(branded.get_by_role("banner")).to_contain_text(LONGEST_NAME)
    assert list(heights(branded)) == list(heights(plain))
    assert_accessible(branded)

    branded.get_by_role("link", name="View in English").click()
    expect(branded.locator("html")).to_have_attribute("lang", "en")


@pytest.mark.parametrize("hue", ["#ff0000", "#00ff00"])
def test_the_lightest_accent_that_is_accepted_can_be_read(page, signed_in, hue):
    assert set_details(signed_in("admin"), accent=nearest_readable(hue)).status_code == 303
    for path in ("/", "/owners", "/tariffs"):
        page.goto(path)
        assert_accessible(page)


def test_the_settings_pages_are_accessible(page, viewport, sign_in, signed_in):
    admin = signed_in("admin")
    set_details(admin, name=LONGEST_NAME)
    set_logo(admin)
    sign_in(page, "admin")
    for path in ("/admin/site/", "/admin/site/carriers", "/admin/site/logo"):
        page.goto(path)
        assert_accessible(page)
