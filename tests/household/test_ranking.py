"""Who wins today, through the API. Amounts are worked from the reported figures and the terms.

The usual start is Monday 4 January 2027, so the first month has 28 of its 31 days.
"""

import pytest

from tests.support.cards import cards, figure

KARIYA, FLAT = "prefecture=23&city=23210", "building=apartment&wiring=fibre&size=16-"


def first_month(before_tax):
    return before_tax * 28 // 31 * 11 // 10


# The last of 36 instalments is still owed when month 36 ends.
BIGLOBE_HOUSE = 3300 + first_month(4980) + 35 * 5478 + 28600 // 36
BIGLOBE_FLAT = 3300 + first_month(3980) + 35 * 4378 + 28600 // 36
EO = 3300 + first_month(5000) + 35 * 5500 - 12 * 2220


@pytest.fixture
def compared(client):
    return lambda query="": client.get(f"/api/v1/compare?{query}").json


def by_id(answer):
    return {plan["id"]: plan for plan in answer["plans"]}


def cheapest(answer):
    return [(plan["id"], plan["total"]) for plan in answer["plans"] if plan["cheapest"]]


@pytest.mark.parametrize(
    ("place", "house"),
    [
        ("prefecture=13", ("biglobe-house-1g-3y", BIGLOBE_HOUSE)),
        ("prefecture=27", ("eo-house-1g-2y", EO)),
        (KARIYA, ("biglobe-house-1g-3y", BIGLOBE_HOUSE)),
        ("prefecture=47", ("biglobe-house-1g-3y", BIGLOBE_HOUSE)),
    ],
)
def test_the_winner_for_a_house_and_an_apartment(compared, place, house):
    assert cheapest(compared(place)) == [house]
    assert cheapest(compared(f"{place}&{FLAT}")) == [("biglobe-apartment-1g-3y", BIGLOBE_FLAT)]


def test_a_plans_figures(compared):
    plan = by_id(compared())["au-home-1g-3y"]
    first = (5500 * 27 // 31 - 100) * 11 // 10
    assert {
        name: plan[name]
        for name in ("monthly", "initial", "termination_fee", "worst_exit", "total")
    } == {
        "monthly": 5940,
        "initial": 4950 + 48950,
        "termination_fee": 4730,
        "worst_exit": 4730,
        "total": 53900 + first + 11 * 5940 + 12 * 5830 + 12 * 5720,
    }


@pytest.mark.parametrize(
    "query", ["", KARIYA, "building=apartment&sort=monthly", "basis=terms&service=phone"]
)
def test_the_api_gives_the_pages_plans_in_its_order(client, compared, query):
    rows = cards(client.get(f"/?{query}"))
    assert [(id, figure(row, "total"), figure(row, "termination")) for id, row in rows.items()] == [
        (plan["id"], plan["total"], plan["termination_fee"]) for plan in compared(query)["plans"]
    ]


@pytest.mark.parametrize("basis", ["terms", "current"])
@pytest.mark.parametrize("prefecture", ["27", "23", "47"])
def test_a_plan_that_is_not_sold_there_is_excluded_with_the_reason(compared, prefecture, basis):
    answer = compared(f"prefecture={prefecture}&basis={basis}&speed=any")
    assert not any(id.startswith("au-home") for id in by_id(answer))
    reasons = {plan["id"]: plan["reason"] for plan in answer["excluded"]}
    assert reasons["au-home-1g-3y"] == "提供エリアは関西・東海・沖縄を除く地域です。"


def test_parts_of_an_area_are_a_condition(compared):
    assert "au-home-10g-3y" not in by_id(compared("prefecture=01&speed=fast"))
    fast = by_id(compared("speed=fast"))
    for id in ("au-home-10g-3y", "docomo-house-10g-2y"):
        assert "東京都では一部の地域だけの提供です。" in fast[id]["conditions"]


def test_the_terms_basis_has_no_reported_plan_or_price(compared):
    plans = compared("basis=terms")["plans"]
    assert {plan["tariff"] for plan in plans} == {"kddi-ftth", "gl-hikari"}
    assert not any(plan["reported"] or plan["assumptions"] for plan in plans)
    assert (plans[0]["id"], plans[0]["monthly"], plans[0]["cheapest"]) == (
        "au-home-1g-3y",
        5610,
        True,
    )


def test_silence_does_not_win_and_its_break_even_is_stated(client, compared):
    answer = compared("basis=terms")
    silent, winner = by_id(answer)["gl-east-house-giga"], answer["plans"][0]
    assert silent["total"] < winner["total"]
    assert not silent["cheapest"]
    assert [entry["label"] for entry in silent["unpriced"]] == ["プロバイダ料金"]
    assert "プロバイダ料金が月376円未満なら最も安くなります" in client.get("/?basis=terms").text


@pytest.mark.parametrize(("typed", "wins"), [(0, True), (375, True), (376, False)])
def test_an_amount_that_the_visitor_knows_is_counted(compared, typed, wins):
    before = by_id(compared("basis=terms"))["gl-east-house-giga"]
    after = by_id(compared(f"basis=terms&known-gl-hikari.provider={typed}"))["gl-east-house-giga"]
    assert (after["total"], after["monthly"]) == (before["total"] + 36 * typed, 5720 + typed)
    assert (after["unpriced"], after["cheapest"]) == ([], wins)


def test_one_off_and_exit_amounts_and_a_missing_service_can_be_entered(compared):
    known = "known-katch.works=22,000&known-katch.restoration=5000"
    plan = by_id(compared(f"{KARIYA}&{known}"))["katch-house-1g-2y"]
    before = by_id(compared(KARIYA))["katch-house-1g-2y"]
    assert (plan["initial"], plan["total"]) == (before["initial"] + 22000, before["total"] + 27000)
    with_tv = by_id(compared("service=tv&known-docomo-hikari.lacking_tv=990"))["docomo-house-1g-2y"]
    assert (with_tv["monthly"], with_tv["unpriced"]) == (5720 + 990, [])


def test_totals_within_one_percent_are_about_the_same(compared):
    answer = compared("basis=terms&known-gl-hikari.provider=400")
    assert [plan["id"] for plan in answer["plans"] if plan["about_the_same"]] == [
        "gl-east-house-giga"
    ]


def test_each_plan_takes_its_cheaper_way_of_paying_unless_one_is_chosen(compared):
    def initial(query, id):
        return by_id(compared(query))[id]["initial"]

    assert initial("", "softbank-house-1g-2y") == 4950
    assert initial("x-works-payment=lump", "softbank-house-1g-2y") == 4950 + 47520
    assert initial("service=phone", "au-home-1g-3y") == 4950
    assert initial("", "au-home-1g-3y") == 53900
    assert initial("x-works-payment=instalments", "au-home-1g-3y") == 4950


def test_one_answer_transfers_every_service_that_shares_the_line(compared):
    plans = by_id(compared("x-works=transfer"))
    ids = ("docomo-house-1g-2y", "rakuten-house-1g-2y", "gl-east-house-giga", "au-home-1g-3y")
    assert [plans[id]["initial"] for id in ids] == [4950, 1980, 3300, 53900]


def test_points_are_outside_the_total_until_the_switch_ranks_with_them(compared):
    plain, counted = compared(), compared("rewards=1")
    total = 880 + 22000 + 35 * 5280 + 5280
    assert (by_id(plain)["rakuten-house-1g-2y"]["total"], cheapest(counted)) == (
        total,
        [("rakuten-house-1g-2y", total)],
    )
    assert by_id(plain)["rakuten-house-1g-2y"]["rewards"] == 22000
    assert by_id(compared("months=19"))["docomo-house-1g-2y"]["rewards"] == 28600 // 2


def test_a_plan_that_needs_unknown_wiring_is_never_crowned(compared):
    assert cheapest(compared("building=apartment&basis=terms")) == []
    answer = compared("building=apartment&months=24&service=phone")
    assert answer["plans"][0]["tariff"] == "kddi-ftth"
    assert [id for id, _ in cheapest(answer)] == ["docomo-apartment-1g-2y"]


@pytest.mark.parametrize(
    ("query", "field"),
    [
        ("months=0", "months"),
        ("basis=today", "basis"),
        ("known-katch.works=abc", "known-katch.works"),
    ],
)
def test_an_unreadable_answer_is_refused_by_name(client, query, field):
    response = client.get(f"/api/v1/compare?{query}")
    assert (response.status_code, response.json["errors"][0]["field"]) == (422, field)
