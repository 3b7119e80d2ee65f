import re

import pytest

from tests.price_tables.support import rule
from tests.support.cards import HTMX
from tests.support.tables import rows


def page(client, **query):
    response = client.get("/tariffs/kddi-ftth", query_string=query)
    assert response.status_code == 200
    return response.text


def shown(html):
    return set(re.findall(r'<tbody id="([^"]+)"', html))


@pytest.mark.parametrize(
    ("words", "found", "absent"),
    [
        ("工事費", "works", "internet"),
        ("違約金", "three-year-term", "works"),
        ("ｗｉｆｉ", "wifi", "internet"),
        ("48950", "works", "sign-up"),
        ("ずっとギガ得　月額", "internet", "works"),
    ],
)
def test_words_find_their_rows_unfolded(client, words, found, absent):
    html = page(client, q=words)
    assert (found in shown(html), absent in shown(html)) == (True, False)
    assert "<details>" not in html[: html.rindex("<tbody id=")]


def test_a_plan_shows_only_what_it_can_be_charged(client):
    html = page(client, plan="au-v16-2y")
    assert {"internet", "works", "sign-up", "phone-first"} <= shown(html)
    assert not {"building", "three-year-term", "removal", "refund"} & shown(html)
    found = rows(rule(client, "kddi-ftth?plan=au-v16-2y", "internet"))
    assert [cells[1] for cells in found if cells[1:]] == ["3,850円"]


@pytest.mark.parametrize(
    "query",
    [{}, {"basis": "terms"}, {"q": "電話"}, {"q": "エリア"}, {"plan": "au-home-10g-3y", "q": "円"}],
    ids=str,
)
def test_every_link_within_the_page_has_its_target(client, query):
    html = page(client, **query)
    assert set(re.findall(r'href="#([^"]+)"', html)) <= set(re.findall(r' id="([^"]+)"', html))


def test_nothing_found_says_so_and_keeps_the_words(client):
    html = page(client, q='"><b>{0}\0', basis="terms")
    assert "あてはまる料金はありません" in html
    assert 'value="&#34;&gt;&lt;b&gt;{0}' in html
    assert '<a href="/tariffs/kddi-ftth?basis=terms">絞り込みをやめる' in html


def test_a_withdrawn_plan_shows_everything(client):
    html = page(client, plan="gone")
    assert "ご指定のプランは一覧にない" in html
    assert shown(html) == shown(page(client))


def test_a_live_update_is_the_result_alone(client):
    html = client.get("/tariffs/kddi-ftth?q=登録料", headers=HTMX).text
    assert "sign-up" in shown(html)
    assert "<form" not in html
