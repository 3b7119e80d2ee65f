"""Whether leaving a present contract for a new line pays."""

from flask import Blueprint, Response, request

from webquote import figures
from webquote.comparison.switch import advice
from webquote.web.compare import public_stage
from webquote.web.live import render_live, wants_fragment
from webquote.web.switch.page import SwitchPage

blueprint = Blueprint("switch", __name__)


@blueprint.get("/switch")
def index() -> Response:
    page = SwitchPage(public_stage(), request.script_root + request.path, request.args)
    response = render_live(
        "switch/page.html",
        "switch/result.html",
        200 if page.switch else 422,
        page=page,
        advice=advice,
        exit_cost=figures.exit_cost,
        area_changed=request.args.get("area-shown") != page.new.area_key,
    )
    if wants_fragment():
        response.headers["HX-Push-Url"] = page.url
    return response
