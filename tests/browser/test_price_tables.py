import pytest
from playwright.sync_api import expect

from tests.support.accessibility import PHONE, assert_accessible


def test_the_index_leads_to_an_accessible_price_table(page, viewport):
    page.goto("/tariffs")
    assert_accessible(page)
    page.get_by_role("link", name="GLひかりの料金表を見る").click()
    page.get_by_text("プランの区分を見る").click()
    assert_accessible(page)


@pytest.mark.parametrize("tariff", ["kddi-ftth", "katch", "kddi-area-ethernet"])
def test_every_table_is_accessible_on_a_phone(page, tariff):
    page.set_viewport_size(PHONE)
    page.goto(f"/tariffs/{tariff}")
    assert_accessible(page)


def test_a_clause_in_a_quote_opens_its_row_under_the_headings(page):
    page.goto("/owners")
    page.get_by_role("link", name="料金表 第4 2(1)イ").click()
    target = page.locator(":target")
    expect(target.get_by_text("回線の新設工事費（全戸分）")).to_be_in_viewport()
    expect(target).to_contain_text("450,000円")
    expect(page.locator("#about_initial thead th").first).to_be_in_viewport()
