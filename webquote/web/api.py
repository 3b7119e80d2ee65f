"""The JSON API."""

from flask import Blueprint, Response, request
from pydantic_core import to_json

from webquote.api.openapi import openapi_json
from webquote.api.quotes import errors_json, quote_json
from webquote.api.requests import read_request
from webquote.api.tariffs import tariffs_json
from webquote.catalog.request import Refused
from webquote.ui.prices import current_catalog, current_prices

blueprint = Blueprint("api", __name__, url_prefix="/api/v1")


def _json(answer: object, status: int = 200) -> Response:
    return Response(to_json(answer), status, content_type="application/json")


@blueprint.post("/quote")
def quote() -> Response:
    try:
        asked = read_request(request.get_data())
    except Refused as refusal:
        return _json(errors_json(refusal), 400)
    try:
        return _json(quote_json(current_prices().quote(asked)))
    except Refused as refusal:
        return _json(errors_json(refusal), 422)


@blueprint.get("/tariffs")
def tariffs() -> Response:
    return _json(tariffs_json(current_catalog()))


@blueprint.get("/openapi.json")
def openapi() -> Response:
    return _json(openapi_json())
