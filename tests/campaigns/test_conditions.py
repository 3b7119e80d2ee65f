"""Which orders a campaign applies to, and how several stack."""

import json
from dataclasses import replace
from datetime import date

import pytest

from tests.support.campaigns import campaign, home_request, offering, taken_off
from tests.support.quoting import answer
from webquote.api.requests import read_request


def applied(campaigns, **request):
    return [c["id"] for c in answer(home_request(**request), offering(*campaigns))["campaigns"]]


@pytest.mark.parametrize(
    ("conditions", "met", "unmet"),
    [
        ({}, {"applied": "2027-02-01"}, {"applied": "2027-01-31"}),
        ({}, {"applied": "2027-03-31"}, {"applied": "2027-04-01"}),
        ({"choices": {"speed": ["5g", "10g"]}}, {"choices": {"speed": "10g"}}, {}),
        ({"choices": {"payment": "auto"}}, {}, {"choices": {"payment": "counter"}}),
        ({"plans": ["au-home-1g-3y"]}, {}, {"choices": {"plan": "2"}}),
        ({"prefectures": ["23"]}, {"prefecture": "23"}, {"prefecture": "13"}),
        ({"prefectures": ["23"]}, {"city": "23210"}, {}),
        ({"cities": ["23210"]}, {"prefecture": "23", "city": "23210"}, {"prefecture": "23"}),
        ({"options": ["phone"]}, {"options": {"phone": 2}}, {"options": {"phone": 0}}),
        ({"declared": ["switching", "mobile"]}, {"declared": ["mobile", "switching"]}, {"declared": ["mobile"]}),
        ({"not_declared": ["mobile"]}, {}, {"declared": ["mobile"]}),
        ({"start_within_months": 2}, {"start": "2027-04-30"}, {"start": "2027-05-01"}),
    ],
)  # fmt: skip
def test_each_condition(conditions, met, unmet):
    offer = [campaign(**conditions)]
    assert (applied(offer, **met), applied(offer, **unmet)) == (["spring-750"], [])


def test_a_draft_and_another_tariffs_campaign_never_apply():
    assert applied([campaign(status="draft"), campaign(id="other", tariff="katch")]) == []


def test_a_shop_campaign_is_not_given_on_the_web():
    prices, request = (
        offering(campaign(channels=["shop"])),
        read_request(json.dumps(home_request())).request,
    )
    assert not prices.quote(request).campaigns
    assert prices.quote(replace(request, channel="shop")).campaigns


def test_a_phone_only_contract_is_not_the_internet_plan_that_it_resembles():
    sign_up = [{"kind": "waiver", "target": "sign-up"}]
    prices = offering(campaign(plans=["au-home-shared"], benefits=sign_up))
    request = home_request(options={"phone": 1})
    for service, count in (("internet", 1), ("phone", 0)):
        request["choices"] = {"type": "1", "category": "3", "service": service}
        assert len(answer(request, prices)["campaigns"]) == count


@pytest.mark.parametrize(("order", "half_off"), [(1, 2600), (200, 2225)])
def test_a_later_campaign_takes_from_what_an_earlier_one_leaves(order, half_off):
    benefit = {"kind": "monthly-discount", "target": "internet", "percent": 50}
    half = campaign(id="half", name="半額", order=order, benefits=[benefit])
    quote = answer(home_request(), offering(half, campaign()))
    assert (taken_off(quote)[1], taken_off(quote, "半額")[1]) == (750, half_off)


@pytest.mark.parametrize(
    ("first", "second", "kept"),
    [
        ({}, {}, ["a", "b", "c"]),
        ({"excludes": ["b"]}, {}, ["a", "c"]),
        ({}, {"excludes": ["a"]}, ["a", "c"]),
        ({"exclusive": True}, {}, ["a"]),
        ({}, {"exclusive": True}, ["a", "c"]),
        ({"exclusive": True, "benefits": [{"kind": "works-offset"}]}, {}, ["b", "c"]),
    ],
)
def test_of_two_that_cannot_be_combined_the_first_that_gives_something_wins(first, second, kept):
    offers = [
        campaign(id="c", order=3),
        campaign(id="b", order=2, **second),
        campaign(id="a", order=1, **first),
    ]
    assert applied(offers) == kept


def test_the_form_asks_only_what_an_open_campaign_needs():
    prices = offering(
        campaign(declared=["switching"], channels=["shop"]),
        campaign(id="draft", status="draft", declared=["mobile"]),
    )
    assert [d.id for d in prices.declarations_in_use(date(2027, 2, 1), "shop")] == ["switching"]
    assert prices.declarations_in_use(date(2027, 2, 1), "web") == []
    assert prices.declarations_in_use(date(2027, 4, 1), "shop") == []
