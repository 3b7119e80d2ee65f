from contextlib import ExitStack

import pytest

from tests.support.business import different_sites
from tests.support.cards import HTMX
from webquote.business.pages import views
from webquote.ui.turns import LONGEST_QUEUE

LARGE = f"/business?{different_sites(21)}"


@pytest.fixture
def spent(client, monkeypatch):
    monkeypatch.setattr(views, "LARGE_UPDATES_A_MINUTE", 2)
    assert [client.get(LARGE, headers=HTMX).status_code for _ in range(2)] == [200, 200]


@pytest.mark.usefixtures("spent")
def test_a_network_is_large_by_its_lines_however_they_are_entered(client, today):
    by_hand = "at=04&l=ethernet-10m&n=2&intra-04-lines=150"
    for query in (different_sites(21), "at=04&l=ethernet-0.5m&n=21", by_hand):
        refused = client.get(f"/business?{query}")
        assert (refused.status_code, refused.headers["Retry-After"]) == (429, "60")
    assert client.get(f"/business?{different_sites(20)}").status_code == 200
    assert client.get(LARGE, environ_base={"REMOTE_ADDR": "192.0.2.2"}).status_code == 200
    today.advance(minutes=1)
    assert client.get(LARGE).status_code == 200


@pytest.mark.usefixtures("spent")
@pytest.mark.parametrize("suffix", ["", "&open=usual"])
def test_an_update_past_the_limit_says_why_in_place_of_the_prices(client, suffix):
    refused = client.get(LARGE + suffix, headers=HTMX)
    assert (refused.status_code, refused.headers["Cache-Control"]) == (422, "no-store")
    assert "60秒ほど待って" in refused.text
    assert "円" not in refused.text


def test_a_full_queue_refuses_only_large_networks_and_costs_nothing(client, monkeypatch):
    monkeypatch.setattr(views, "LARGE_UPDATES_A_MINUTE", 1)
    with ExitStack() as others:
        for _ in range(LONGEST_QUEUE):
            others.enter_context(views._large.place())
        assert client.get(LARGE).status_code == 503
        assert "混み合っています" in client.get(LARGE, headers=HTMX).text
        assert client.get("/business").status_code == 200
    assert client.get(LARGE).status_code == 200
