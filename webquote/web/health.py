"""`/healthz`. It leaves the database alone: a node without one still serves the public pages."""

from flask import Blueprint, Response

blueprint = Blueprint("health", __name__)


@blueprint.get("/healthz")
def alive() -> Response:
    return Response(
        b'{"status":"ok"}\n', content_type="application/json", headers={"Cache-Control": "no-store"}
    )
