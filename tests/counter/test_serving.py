"""What the counter shows, and for whom."""

from sqlalchemy import text

from tests.support.accounts import PASSWORD, add_shop
from tests.support.campaigns import campaign, publish
from tests.support.cards import cards, says
from tests.support.counter import HOUSE, open_form
from tests.support.forms import fields_of


def counter(client, query=""):
    return client.get(f"/staff/?{query}", follow_redirects=True)


def test_the_list_starts_with_what_this_shop_sells(store, signed_in):
    add_shop(store, "本店", unsold="biglobe-hikari")
    staff = signed_in("staff", shop="本店")
    page = counter(staff)
    assert list(cards(page))[-1].startswith("biglobe")
    assert "見積書を作成" not in page.text.partition('id="not-sold"')[2].partition("</details>")[0]
    refused = staff.get("/staff/quotes/new?plan=biglobe-house-1g-3y", follow_redirects=True)
    assert (refused.status_code, "取り扱っていません" in refused.text) == (422, True)


def test_the_admin_says_what_a_shop_does_not_sell_and_must_say_where_it_is(signed_in):
    admin = signed_in("admin")
    form = fields_of(admin.get("/admin/shops/new").text) | {"name": "新店", "not_sold": "katch"}
    assert "都道府県を選んでください" in admin.post("/admin/shops/new", data=form).text
    assert admin.post("/admin/shops/new", data=form | {"prefecture": "23"}).status_code == 303
    page = counter(signed_in("staff", shop="新店"), "city=23210").text
    assert 'id="plan-katch' in page.partition('id="not-sold"')[2]


def test_a_campaign_within_reach_is_shown_with_its_answer(store, signed_in):
    offset = {"benefits": [{"kind": "works-offset"}], "choices": {"works-payment": ["instalments"]}}
    publish(store, campaign(apply_from="2026-12-01", **offset))
    card = cards(counter(signed_in("staff"), "basis=terms&x-works-payment=lump"))["au-home-1g-3y"]
    assert says(card, "「分割」にすると「春の割引」41,2")
    assert 'data-answer="x-works-payment" data-value="instalments"' in card


def test_the_next_customer_is_cleared_even_when_the_sign_in_has_lapsed(store, signed_in):
    staff = signed_in("staff")
    action, _ = open_form(staff, HOUSE)
    staff.post("/staff/quotes", data={"words": "山田"})
    with store.writing() as session:
        name = session.scalar(text("SELECT name FROM users"))
        session.execute(text("DELETE FROM sign_ins"))
    cleared = staff.post("/staff/next")
    assert (cleared.status_code, cleared.location) == (303, "/account/sign-in")
    assert staff.sign_in(name, PASSWORD).status_code == 303
    assert staff.get(action).location == "/staff/"
    assert "山田" not in staff.get("/staff/quotes?found=1", follow_redirects=True).text
