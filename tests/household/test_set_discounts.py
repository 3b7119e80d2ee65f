"""Mobile set discounts, over 36 months. Each is taken from the second month, so 35 times."""

import pytest

from tests.support.cards import cards, says
from tests.support.pdfs import pages_of

AU, DOCOMO = "au-home-1g-3y", "docomo-house-1g-2y"


@pytest.fixture
def plans(client):
    return lambda query="": {
        plan["id"]: plan for plan in client.get(f"/api/v1/compare?{query}").json["plans"]
    }


def of(plans, tariff):
    return next(plan for plan in plans.values() if plan["tariff"].startswith(tariff))


def test_three_au_lines_save_3300_and_add_the_phone(client, plans):
    plan, with_phone = plans("mobile=au&mobile-lines=3")[AU], plans("service=phone")[AU]
    assert plan["set_discount"] == 35 * 3300
    assert (plan["monthly"], plan["total"]) == (with_phone["monthly"], with_phone["total"])
    page = client.get("/?mobile=au&mobile-lines=3")
    assert says(cards(page)[AU], "携帯3回線の料金から月3,300円引き")
    assert says(cards(page)[AU], "auひかり電話（月770円）を加えています")
    assert says(page.text, "ご家庭全体の負担で並べています")


@pytest.mark.parametrize(
    ("query", "tariff", "monthly"),
    [
        ("mobile=docomo", "docomo", 1210),
        ("mobile=docomo&mobile-lines=2&mobile-older-lines=1", "docomo", 2 * 1210 + 550),
        ("mobile=docomo", "kddi", 0),
        ("mobile=softbank&mobile-lines=2", "softbank", 2200),
        ("mobile=ymobile", "softbank", 1650),
        ("mobile=uq&mobile-lines=2", "biglobe", 2200),
        ("mobile=au&mobile2=uq&mobile2-lines=0&mobile2-older-lines=1", "kddi", 1100 + 638),
        # Ten lines at most, and more than the line's own bill.
        ("mobile=au&mobile-lines=12", "kddi", 11000),
        ("mobile=au&basis=terms", "kddi", 0),
    ],
)
def test_each_carriers_discount(plans, query, tariff, monthly):
    assert of(plans(query), tariff)["set_discount"] == 35 * monthly


def test_the_softbank_pack_is_on_the_lines_bill(plans):
    assert of(plans("mobile=softbank"), "softbank")["monthly"] == 6050 + 550


def test_rakuten_gives_points_to_the_home_and_no_discount(plans):
    before, after = (of(plans(query), "rakuten") for query in ("", "mobile=rakuten&mobile-lines=3"))
    assert (after["set_discount"], after["total"]) == (0, before["total"])
    assert after["rewards"] - before["rewards"] == 35 * 1000


def test_the_households_cost_decides_the_winner(plans):
    first = next(iter(plans("mobile=docomo&mobile-lines=4").values()))
    assert (first["tariff"], first["cheapest"]) == ("docomo-hikari", True)


def test_the_pdf_shows_the_discount_apart(client):
    text = "".join(pages_of(client.get(f"/quote.pdf?mobile=au&mobile-lines=3&open={AU}")))
    assert "115,500円" in text
    assert "auスマートバリュー" in text


def test_a_phone_is_added_only_where_it_pays(plans):
    # With the works paid at once, the phone brings no works offset.
    lump, standard = "x-works-payment=lump", "au-home-1g-std"
    query = f"{lump}&mobile=au&mobile-lines=0&mobile-older-lines=1"
    # 550円 does not pay for a 770円 phone, unless the phone is wanted anyway.
    plan = plans(query)[standard]
    assert (plan["set_discount"], plan["total"]) == (0, plans(lump)[standard]["total"])
    assert plans(f"{query}&service=phone")[standard]["set_discount"] == 35 * 550
