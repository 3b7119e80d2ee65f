"""Walks the URL map, so that every page, present or future, is checked."""

import re

import pytest
from flask import request
from sqlalchemy import event

from tests.support.accounts import add_user, csrf_token_in
from webquote.store.accounts import Role
from webquote.ui.auth import require_role

AREAS = ("staff", "marketing", "admin")


def routes(app, *areas):
    """Every (method, path) in the areas, with 1 for each variable part."""
    return [
        (method, re.sub(r"<[^>]+>", "1", rule.rule))
        for rule in app.url_map.iter_rules()
        if rule.rule.split("/")[1] in areas
        for method in sorted(rule.methods - {"HEAD", "OPTIONS"})
    ]


@pytest.fixture
def app(app):
    for area in AREAS:
        app.add_url_rule(f"/{area}/echo", area, lambda: dict(request.form), methods=["GET", "POST"])
    app.add_url_rule("/staff/admins-only", "narrowed", require_role(Role.ADMIN)(lambda: "ok"))
    return app


def test_every_protected_route_sends_strangers_to_sign_in(client, app):
    client.open_form("/account/sign-in")
    protected = [*routes(app, *AREAS), ("GET", "/account/password"), ("POST", "/account/password")]
    assert ("POST", "/admin/users/1/link") in protected
    for method, path in protected:
        response = client.open(path, method=method)
        assert response.status_code == 303, (method, path)
        assert response.location.startswith("/account/sign-in"), (method, path)


@pytest.mark.parametrize("role", ["staff", "marketing"])
def test_every_protected_route_refuses_the_wrong_role(app, signed_in, role):
    client = signed_in(role)
    for method, path in routes(app, *(area for area in AREAS if area != role)):
        response = client.open(path, method=method)
        assert response.status_code == 403, (method, path)
        assert "権限がありません" in response.text


@pytest.mark.parametrize("path", ["//admin/", "/admin", "/admin//users/1"])
def test_another_spelling_of_a_path_is_no_way_in(signed_in, path):
    response = signed_in("staff").get(environ_overrides={"PATH_INFO": path})
    assert response.status_code == 403


@pytest.mark.parametrize("area", AREAS)
def test_the_right_role_and_an_admin_get_in_and_nothing_is_cached(signed_in, area):
    for role in (area, "admin"):
        response = signed_in(role).post(f"/{area}/echo", data={"a": "1"})
        assert (response.json, response.headers["Cache-Control"]) == ({"a": "1"}, "no-store")


def test_a_view_can_ask_for_more_than_its_area(signed_in):
    assert signed_in("staff").get("/staff/admins-only").status_code == 403
    assert signed_in("admin").get("/staff/admins-only").status_code == 200


def test_every_post_needs_this_sessions_csrf_token(app, signed_in):
    client, other = signed_in("admin"), signed_in("admin")
    del client.environ_base["HTTP_X_CSRFTOKEN"]
    for token in ("", "偽物", other.environ_base["HTTP_X_CSRFTOKEN"]):
        for method, path in routes(app, *AREAS, "account"):
            if method != "GET":
                response = client.open(path, method=method, data={"csrf_token": token})
                assert response.status_code == 400, (method, path)


@pytest.mark.parametrize(
    ("role", "links"),
    [
        ("staff", ["/staff/", "/staff/quotes"]),
        ("marketing", ["/marketing/", "/marketing/orders"]),
        ("admin", ["/staff/", "/staff/quotes", "/marketing/", "/marketing/orders", "/admin/"]),
    ],
)
def test_the_menu_offers_what_the_role_may_open(signed_in, role, links):
    menu = re.search("<nav.*?</nav>", signed_in(role).get("/account/password").text, re.S)[0]
    assert re.findall('href="([^"]+)"', menu) == links


def test_an_htmx_request_after_a_lapse_moves_the_whole_page_to_sign_in(client):
    headers = {"HX-Request": "true", "HX-Current-URL": "http://localhost/staff/?months=24"}
    response = client.get("/staff/echo", headers=headers)
    assert response.status_code == 403
    assert response.headers["HX-Redirect"] == "/account/sign-in?next=/staff/?months%3D24"


def held_entries(response):
    form = re.search('<form method="post" class="cluster">.*?</form>', response.text, re.S)[0]
    return dict(re.findall(r'name="([^"]+)" value="([^"]*)"', form))


@pytest.mark.parametrize(("returning", "status"), [("staff", 200), ("colleague", 400)])
def test_a_form_sent_after_a_lapse_is_kept_for_the_same_user_only(
    signed_in, store, today, returning, status
):
    add_user(store, name="colleague")
    client = signed_in("staff")
    entries = {"note": "髙橋様", "csrf_token": client.environ_base.pop("HTTP_X_CSRFTOKEN")}
    today.advance(hours=1)
    lapsed = client.post("/staff/echo", data=entries)
    assert (lapsed.status_code, held_entries(lapsed)) == (403, entries)

    client.sign_in(returning)
    del client.environ_base["HTTP_X_CSRFTOKEN"]
    assert client.post("/staff/echo", data=entries).status_code == status


@pytest.mark.postgresql
def test_a_form_sent_during_an_outage_is_kept_and_can_be_sent_again(signed_in, postgres):
    client = signed_in("staff")
    entries = {"note": "髙橋様", "csrf_token": csrf_token_in(client.get("/account/password").text)}
    with postgres.stopped():
        refused = client.post("/staff/echo", data=entries)
        password = client.post("/account/sign-in", data={"name": "a", "password": "never shown"})
    assert (refused.status_code, password.status_code) == (503, 503)
    assert "データベースに接続できません" in refused.text
    assert "never shown" not in password.text
    assert client.post("/staff/echo", data=held_entries(refused)).json == entries


@pytest.mark.parametrize("path", ["/", "/healthz", "/api/v1/tariffs", "/static/site.css", "/none"])
def test_public_pages_neither_set_nor_depend_on_the_cookie(app, signed_in, path):
    for client in (app.test_client(), signed_in()):
        response = client.get(path)
        assert "Set-Cookie" not in response.headers
        assert "Cookie" not in response.vary


@pytest.mark.parametrize("path", ["/healthz", "/static/site.css", "/none"])
def test_the_hooks_leave_the_database_alone_outside_the_workspace(app, signed_in, path):
    client, connections = signed_in(), []
    event.listen(app.extensions["store"]._engine, "engine_connect", connections.append)
    client.get(path)
    assert connections == []
    client.get("/account/password")
    assert connections
