"""Generated requests, sent in process: no server error, and every answer fits the description."""

from random import Random

import pytest
import schemathesis
from hypothesis import HealthCheck, given, settings, strategies
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from tests.tariffs.reference import ethernet, gl_hikari, katch, kddi_ftth

CHECKS = [
    not_a_server_error,
    status_code_conformance,
    content_type_conformance,
    response_schema_conformance,
]
seeded = settings(
    max_examples=40,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)


def status_of(case):
    # The in-process client asks for gzip but does not undo it.
    return case.call_and_validate(
        headers={"Accept-Encoding": "identity"}, checks=CHECKS
    ).status_code


@pytest.fixture
def schema(app):
    return schemathesis.openapi.from_wsgi("/api/v1/openapi.json", app)


@pytest.mark.parametrize("mode", list(schemathesis.GenerationMode), ids=lambda mode: mode.value)
def test_generated_bodies(schema, mode):
    @seeded
    @given(schema["/api/v1/quote"]["POST"].as_strategy(generation_mode=mode))
    def send(case):
        status_of(case)

    send()


def test_the_list_of_tariffs(schema):
    assert status_of(schema["/api/v1/tariffs"]["GET"].Case()) == 200


@pytest.mark.parametrize(
    "reference", [kddi_ftth, katch, gl_hikari, ethernet], ids=lambda m: m.__name__
)
def test_real_requests_with_one_answer_changed(schema, client, reference):
    """A generated body seldom names a tariff, so these go deeper."""
    request = reference.random_request(Random(1))
    tariffs = client.get("/api/v1/tariffs").json["tariffs"]
    [tariff] = [tariff for tariff in tariffs if tariff["id"] == request["tariff"]]

    def send(body):
        case = schema["/api/v1/quote"]["POST"].Case(body=body, media_type="application/json")
        return status_of(case)

    @seeded
    @given(strategies.data())
    def change_and_send(data):
        entry_choices = [choice for entries in tariff["lists"] for choice in entries["choices"]]
        choice = data.draw(strategies.sampled_from(tariff["choices"] + entry_choices))
        values = [value["id"] for value in choice["values"]] or ["0", "1", str(choice["max"])]
        change = {choice["id"]: data.draw(strategies.sampled_from(values) | strategies.text())}
        if choice in entry_choices:
            name = tariff["lists"][0]["id"]
            first, *others = request.get(name, [{}])
            send(request | {name: [first | change, *others]})
        else:
            send(request | {"choices": request["choices"] | change})

    assert send(request) == 200
    change_and_send()
