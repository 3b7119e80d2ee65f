"""Each kind of benefit, on a start of 15 February 2027: month 1 bills 13 of 28 days, 2,414円."""

from datetime import date

import pytest

from tests.support.campaigns import SPRING, campaign, home_request, offering, taken_off
from tests.support.quoting import answer
from webquote.campaigns.model import Campaign

INSTALMENTS = {"works-payment": "instalments"}


def quoted(*benefits, **request):
    return answer(home_request(**request), offering(campaign(benefits=benefits)))


def monthly(**fields):
    return {"kind": "monthly-discount", "target": "internet", **fields}


def test_the_documented_campaign_takes_750_yen_off_months_2_to_31():
    quote = answer(home_request(), offering(Campaign.model_validate(SPRING)))
    assert taken_off(quote) == [0] + [750] * 30 + [0] * 5
    assert [quote["bills"][n]["total"] for n in (1, 12, 30, 31)] == [4785, 4675, 4565, 5390]


def test_a_discount_never_exceeds_its_fee_and_leaves_nothing_for_the_payment_discount():
    quote = quoted(monthly(amount=99_999, months=2), months=3)
    assert taken_off(quote) == [2414, 5200, 0]
    assert [bill["total"] for bill in quote["bills"][1:]] == [0, 5610]


def test_a_percentage_is_rounded_down_and_follows_the_price_steps():
    off = taken_off(quoted(monthly(percent=15, months=13)))
    assert (off[0], off[1], off[12], off[13]) == (362, 780, 765, 0)


def test_a_discount_with_no_months_never_ends():
    quote = quoted(monthly(amount=100), months=120)
    assert taken_off(quote) == [100] * 120
    assert quote["campaigns"][0]["last_month"] is None


def test_a_special_price_is_prorated_like_the_fee_it_replaces():
    benefit = {"kind": "special-price", "target": "internet", "amount": 2800, "months": 2}
    assert taken_off(quoted(benefit, months=3)) == [2414 - 1300, 5200 - 2800, 0]


def test_months_can_count_from_the_billing_month():
    by_start = monthly(amount=500, from_month=2, months=1)
    by_billing = by_start | {"counted_from": "billing-month"}
    assert taken_off(quoted(by_start, start="2027-02-28", months=3)) == [0, 500, 0]
    assert taken_off(quoted(by_billing, start="2027-02-28", months=3)) == [0, 0, 500]


@pytest.mark.parametrize(("on_leaving", "off"), [("whole", 750), ("prorated", 242), ("none", 0)])
def test_the_month_of_cancelling(on_leaving, off):
    quote = quoted(monthly(amount=750, months=9, on_leaving=on_leaving), end="2027-05-10")
    assert taken_off(quote)[-2:] == [750, off]


def test_waived_works_leave_no_instalment_and_no_balance():
    quote = quoted({"kind": "waiver", "target": "works"}, choices=INSTALMENTS)
    assert taken_off(quote) == [37_500] + [0] * 35
    assert quote["bills"][0]["total"] == (2414 - 100 + 3000) * 11 // 10
    assert quote["bills"][1]["total"] == 5610
    assert quote["exits"][5]["charges"] == 4730


def test_waived_works_settle_a_balance_that_the_terms_leave_unpriced():
    request = home_request() | {"tariff": "gl-hikari"}
    request["choices"] = {"area": "east", "building": "house", "line": "giga", **INSTALMENTS}

    def is_balance_unpriced(**limit):
        waiver = {"kind": "waiver", "target": "works", **limit}
        prices = offering(campaign(tariff="gl-hikari", choices={}, benefits=[waiver]))
        return any("残債" in item["label"] for item in answer(request, prices)["unpriced"])

    assert is_balance_unpriced(amount=1000)
    assert not is_balance_unpriced()


def test_a_partial_waiver_spreads_only_the_rest():
    quote = quoted({"kind": "waiver", "target": "works", "amount": 2500}, choices=INSTALMENTS)
    assert taken_off(quote)[0] == 2500
    assert quote["bills"][1]["total"] == 5610 + 1100
    assert quote["exits"][5]["charges"] == 4730 + 30 * 1100


def test_two_waivers_together_never_exceed_the_fee():
    waiver = {"kind": "waiver", "target": "works", "amount": 30_000}
    for choices in ({}, INSTALMENTS):
        quote = quoted(waiver, waiver, choices=choices)
        assert sum(taken_off(quote)) == 37_500
        assert quote["exits"][0]["charges"] == 4730


def test_an_offset_cancels_each_instalment_but_leaves_the_balance():
    quote = quoted({"kind": "works-offset"}, choices=INSTALMENTS, months=12)
    assert taken_off(quote) == [0, 1086] + [1071] * 10
    assert {bill["total"] for bill in quote["bills"][1:]} == {5610}
    assert quote["exits"][-1]["charges"] == (4300 + 24 * 1071) * 11 // 10
    assert quote["campaigns"][0]["forfeits"]["works_balance"] == 24 * 1071 * 11 // 10


def test_an_offset_gives_nothing_for_works_paid_at_once():
    assert quoted({"kind": "works-offset"})["campaigns"] == []


def test_a_campaign_cannot_price_what_is_unpriced():
    request = home_request() | {"tariff": "katch"}
    request["choices"] = {"building": "house", "speed": "1g", "term": "none"}
    free = campaign(tariff="katch", choices={}, benefits=[{"kind": "waiver", "target": "works"}])
    quote = answer(request, offering(free))
    assert quote == answer(request)
    assert "工事費" in [item["label"] for item in quote["unpriced"]]


@pytest.mark.parametrize(("months", "received"), [(10, 0), (11, 30_000)])
def test_cashback_needs_a_stay_into_its_claim_window_and_is_in_no_bill(months, received):
    cashback = {"kind": "cashback", "amount": 30_000, "from_month": 11, "months": 2}
    quote = quoted(cashback, months=months)
    assert quote["bills"] == answer(home_request(months=months))["bills"]
    assert quote["cashback"] == received
    (offer,) = quote["campaigns"]
    assert offer["forfeits"]["cashback"] == 30_000 - received
    assert offer["cashback"] == [
        {"amount": 30_000, "claim_from": "2027-12-01", "claim_to": "2028-01-31"}
    ]


@pytest.mark.parametrize("stay", [{"months": 12}, {"end": "2028-01-31"}])
def test_a_short_stay_still_learns_the_price_afterwards_and_what_it_forfeits(stay):
    (offer,) = answer(home_request(**stay), offering(campaign()))["campaigns"]
    assert (offer["last_month"], offer["total_after"]) == (31, 5390)
    assert offer["forfeits"]["discounts"] == 19 * 825


@pytest.mark.parametrize("start", ["2027-02-01", "2027-02-15", "2027-02-28"])
@pytest.mark.parametrize("tariff", ["kddi-ftth", "gl-hikari"])
def test_each_exit_equals_cancelling_on_that_day(tariff, start):
    request = home_request(start=start, months=8, choices=INSTALMENTS) | {"tariff": tariff}
    if tariff == "gl-hikari":
        request["choices"] = {"area": "west", "building": "house", "line": "giga", **INSTALMENTS}
    benefits = [
        monthly(amount=310, months=5, on_leaving="none"),
        monthly(amount=620, from_month=2, months=5, on_leaving="prorated"),
        {"kind": "special-price", "target": "internet", "amount": 3000, "months": 3},
        {"kind": "waiver", "target": "works", "amount": 5000},
        {"kind": "works-offset", "amount": 200},
    ]
    prices = offering(campaign(tariff=tariff, choices={}, benefits=benefits))
    for leaving in answer(request, prices)["exits"]:
        cancelled = answer(request | {"months": None, "end": leaving["date"]}, prices)
        assert cancelled["total"] == leaving["total"], leaving["date"]


def test_the_phase_follows_the_date():
    days = [date(2027, 1, 31), date(2027, 2, 1), date(2027, 3, 31), date(2027, 4, 1)]
    assert [campaign().phase(day) for day in days] == ["scheduled", *["published"] * 2, "ended"]
    assert campaign(status="draft").phase(days[1]) == "draft"
