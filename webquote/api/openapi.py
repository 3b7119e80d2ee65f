"""Describes the HTTP API, from the same types that read and write it."""

from functools import cache
from importlib.metadata import version
from typing import Any

from pydantic import TypeAdapter

from webquote.api.quotes import ErrorsJson, QuoteJson
from webquote.api.requests import QuoteBody
from webquote.api.tariffs import TariffsJson


@cache
def openapi_json() -> dict[str, Any]:
    types: tuple[type, ...] = (QuoteBody, QuoteJson, ErrorsJson, TariffsJson)
    references, definitions = TypeAdapter.json_schemas(
        [(kind, "validation", TypeAdapter(kind)) for kind in types],
        ref_template="#/components/schemas/{model}",
    )

    def content(kind: type, description: str) -> dict[str, Any]:
        schema = references[kind, "validation"]
        return {"description": description, "content": {"application/json": {"schema": schema}}}

    return {
        "openapi": "3.1.0",
        "info": {"title": "webquote", "version": version("webquote")},
        "paths": {
            "/api/v1/quote": {
                "post": {
                    "operationId": "quote",
                    "summary": "Every bill of a contract, and the cost of leaving it",
                    "requestBody": {"required": True, **content(QuoteBody, "What to quote.")},
                    "responses": {
                        "200": content(QuoteJson, "The quote. Money is integer yen."),
                        "400": content(ErrorsJson, "The body is malformed."),
                        "413": content(ErrorsJson, "The body is too large."),
                        "422": content(ErrorsJson, "It names something unknown, or not offered."),
                    },
                }
            },
            "/api/v1/tariffs": {
                "get": {
                    "operationId": "tariffs",
                    "summary": "Every tariff, with its choices, options and edition",
                    "responses": {"200": content(TariffsJson, "The tariffs.")},
                }
            },
        },
        "components": {"schemas": definitions["$defs"]},
    }
