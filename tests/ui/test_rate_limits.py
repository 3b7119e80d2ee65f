import pytest
from sqlalchemy import select

from webquote.store import StoreUnavailable
from webquote.store.rate_counters import RateCounter
from webquote.ui.errors import Refusal
from webquote.ui.rate_limits import rate_limit


def with_limited_views(app):
    app.add_url_rule("/limited", "public", rate_limit("sample", 2)(lambda: "ok"))
    app.add_url_rule("/staff/limited", "private", rate_limit("sample", 2)(lambda: "ok"))

    @app.get("/refused/<int:status>")
    @rate_limit("sample", 2)
    def refused(status):
        raise Refusal(status, "見本", "見本") if status else StoreUnavailable("away")

    return app


@pytest.fixture
def app(app):
    return with_limited_views(app)


def statuses(client, times, path="/limited", address="192.0.2.1"):
    return [
        client.get(path, environ_base={"REMOTE_ADDR": address}).status_code for _ in range(times)
    ]


@pytest.mark.both_databases
def test_the_limit_holds_across_nodes_until_the_window_closes(client, make_app, today):
    other_node = with_limited_views(make_app()).test_client()
    assert statuses(client, 1) + statuses(other_node, 2) == [200, 200, 429]
    today.advance(seconds=45)
    refused = client.get("/limited", environ_base={"REMOTE_ADDR": "192.0.2.1"})
    assert (refused.headers["Retry-After"], "15秒ほど待って" in refused.text) == ("15", True)
    today.advance(seconds=15)
    assert statuses(client, 1) == [200]


def test_each_address_has_its_own_allowance_and_none_is_stored(client, store):
    assert statuses(client, 2) + statuses(client, 2, address="192.0.2.2") == [200] * 4
    assert statuses(client, 1, address="::ffff:192.0.2.2") == [429]
    with store.reading() as session:
        keys = session.scalars(select(RateCounter.key)).all()
    assert len(keys) == 2
    assert "192.0.2" not in str(keys)


def test_only_a_503_costs_nothing(client):
    assert statuses(client, 3, "/refused/503") + statuses(client, 3, "/refused/0") == [503] * 6
    assert statuses(client, 1, "/refused/422") + statuses(client, 2) == [422, 200, 429]


def test_colleagues_behind_one_address_each_have_their_own(signed_in):
    assert statuses(signed_in(name="one"), 3, "/staff/limited") == [200, 200, 429]
    assert statuses(signed_in(name="other"), 1, "/staff/limited") == [200]


@pytest.mark.postgresql
def test_a_public_view_is_still_served_and_limited_during_an_outage(client, postgres, today):
    with postgres.stopped():
        assert statuses(client, 3, "/refused/503") == [503] * 3
        assert statuses(client, 3) == [200, 200, 429]
        today.advance(minutes=1)
        assert statuses(client, 1) == [200]
