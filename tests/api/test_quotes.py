"""The JSON API, over HTTP and through `webquote quote`."""

import json
import re

import pytest

from tests.support.commands import webquote

URL = "/api/v1/quote"
JAPANESE = re.compile("[ぁ-ん]")
REQUEST = {
    "tariff": "kddi-ftth",
    "choices": {
        "type": "1",
        "category": "2",
        "plan": "3",
        "speed": "1g",
        "works-payment": "instalments",
    },
    "start": "2027-01-15",
    "months": 36,
}
CANCELLED = {key: value for key, value in REQUEST.items() if key != "months"}


def fields_refused(response):
    assert response.status_code in (400, 422)
    errors = response.json["errors"]
    assert all(JAPANESE.search(error["message"]) for error in errors)
    return [error["field"] for error in errors]


def test_a_quote_has_its_bills_exits_and_edition(client):
    quote = client.post(URL, json=REQUEST).json
    first = quote["bills"][0]
    assert (first["month"], first["tax"], first["total"]) == ("2027-01", 558, 6141)
    assert first["lines"][0] == {
        "kind": "monthly",
        "label": "インターネット基本利用料",
        "amount": 2683,
        "taxable": True,
        "source": "料金表 第1 2(1)ア",
        "working": "5,200円 × 16日 ÷ 31日",
    }
    assert (len(quote["bills"]), quote["total"], quote["unpriced"]) == (36, 239777, [])
    # 4,300 and the last of 35 instalments, with tax.
    assert quote["exits"][34]["charges"] == 5908
    assert quote["exits"][35] == {"date": "2029-12-31", "charges": 0, "total": 239777}
    assert quote["edition"] == "2024-03-04"


def test_the_application_date_is_today_unless_given(client):
    closed = {"tariff": "katch", "choices": {"building": "house", "speed": "300m", "term": "none"}}
    request = REQUEST | closed
    assert fields_refused(client.post(URL, json=request)) == ["choices.speed"]
    assert client.post(URL, json=request | {"applied": "2022-06-30"}).status_code == 200


@pytest.mark.parametrize(
    "body",
    [
        b"",
        b"{",
        b"[]",
        b"null",
        b"\xff\x00\xfe",
        b'{"tariff": "\\ud800"}',
        b"[" * 100_000,
        b'{"choices":' * 9000,
    ],
    ids=lambda body: ascii(body[:24]),
)
def test_a_body_that_is_no_json_object_is_refused(client, body):
    response = client.post(URL, data=body)
    assert (response.status_code, fields_refused(response)) == (400, ["body"])


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"tariff": "nobody"}, "tariff"),
        ({"tariff": None}, "tariff"),
        ({"surprise": 1}, "surprise"),
        *(({"months": months}, "months") for months in (None, 0, 121, 10**30, 1.5, "12", True)),
        *(
            ({"start": start}, "start")
            for start in ("2027-02-29", "20270115", "0001-01-01", "9999-12-31", "", 20270115)
        ),
        ({"applied": "1999-12-31"}, "applied"),
        ({"end": "2027-06-30"}, "months"),
        ({"months": None, "end": "2027-01-14"}, "end"),
        ({"months": None, "end": "9999-12-31"}, "end"),
        ({"choices": ["1"]}, "choices"),
        ({"choices": {"type": 1}}, "choices.type"),
        ({"choices": {"type": "\x00"}}, "choices.type"),
        ({"choices": {"type": "3", "category": "4", "units": "9" * 5000}}, "choices.units"),
        *(
            ({"options": {"phone": count}}, "options.phone")
            for count in (-1, 10**30, 1.0, "1", True)
        ),
        (
            {"options": {"phone": 1}, "calls": [{"to": "directory", "count": 10**30}]},
            "calls.0.count",
        ),
        ({"calls": [{"to": {"deeper": []}}]}, "calls.0.to"),
        ({"lines": [{"kind": "access"}]}, "lines"),
        ({"prefecture": "東京"}, "prefecture"),
        ({"declared": ["nothing"]}, "declared"),
    ],
    ids=lambda value: ascii(value)[:50],
)
def test_a_bad_value_is_refused_at_its_field(client, change, field):
    assert fields_refused(client.post(URL, json=REQUEST | change)) == [field]


def test_the_longest_stays_are_quoted(client):
    kept = client.post(URL, json=REQUEST | {"start": "2060-12-31", "months": 120})
    cancelled = client.post(URL, json=CANCELLED | {"end": "2066-12-31"})
    assert (len(kept.json["bills"]), len(cancelled.json["bills"])) == (120, 480)


def test_a_refusal_is_short_however_much_is_wrong(client):
    options = {f"{number}{'x' * 100}": 1 for number in range(2000)}
    assert len(fields_refused(client.post(URL, json=REQUEST | {"options": options}))) <= 20


@pytest.mark.parametrize(
    ("method", "path", "body", "status"),
    [("POST", URL, b" " * 300_000, 413), ("GET", URL, b"", 405), ("GET", "/api/v1/none", b"", 404)],
    ids=["too large", "wrong method", "unknown path"],
)
def test_other_failures_are_json_too(client, method, path, body, status):
    response = client.open(path, method=method, data=body)
    assert response.status_code == status
    assert JAPANESE.search(response.json["errors"][0]["message"])


def test_every_listed_plan_can_be_quoted(client):
    tariffs = {tariff["id"]: tariff for tariff in client.get("/api/v1/tariffs").json["tariffs"]}
    assert {
        name: tariff["edition"] for name, tariff in tariffs.items() if not tariff["reported"]
    } == {
        "kddi-ftth": "2024-03-04",
        "katch": "2022-08-01",
        "gl-hikari": "2021-03-15",
        "kddi-area-ethernet": "2016-05-21",
    }
    assert "tv-stb" in [option["id"] for option in tariffs["kddi-ftth"]["options"]]
    plans = [(name, plan) for name, tariff in tariffs.items() for plan in tariff["plans"]]
    for name, plan in plans:
        options = {"phone": 1} if plan["choices"].get("service") == "phone" else {}
        asked = {"tariff": name, "choices": plan["choices"], "options": options, "months": 1}
        assert client.post(URL, json=REQUEST | asked).status_code == 200, plan["id"]


def test_the_command_prints_what_the_api_answers(client, tmp_path):
    file = tmp_path / "request.json"
    file.write_text(json.dumps(REQUEST))
    expected = client.post(URL, json=REQUEST).json
    assert json.loads(webquote("quote", file).stdout) == expected
    assert json.loads(webquote("quote", "-", input=file.read_text()).stdout) == expected


def test_the_command_prints_a_refusal_and_fails():
    result = webquote("quote", "-", input=json.dumps(REQUEST | {"months": 0}))
    assert (result.exit_code, json.loads(result.stdout)["errors"][0]["field"]) == (1, "months")


def test_the_command_names_a_missing_file(tmp_path):
    result = webquote("quote", tmp_path / "none.json")
    assert result.exit_code == 2
    assert "none.json" in result.stderr


@pytest.mark.parametrize(("end", "status"), [("2037-04-01", 200), ("2037-05-01", 422)])
def test_a_network_is_quoted_for_ten_years_at_most(client, end, status):
    lines = [{"kind": "access", "speed": "1m", "prefecture": "04"}]
    network = {"tariff": "kddi-area-ethernet", "choices": {"term": "1y"}, "lines": lines}
    answer = client.post(URL, json=network | {"start": "2027-04-01", "end": end})
    assert answer.status_code == status
