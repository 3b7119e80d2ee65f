"""Whether leaving a present contract for a new line pays."""

from flask import Blueprint, Response, request

from webquote.household.pages.views import public_setup
from webquote.switching import advice
from webquote.switching.pages.page import SwitchPage
from webquote.ui.live import render_live, wants_fragment

blueprint = Blueprint("switching", __name__)


@blueprint.get("/switch")
def index() -> Response:
    page = SwitchPage(public_setup(), request.script_root + request.path, request.args)
    response = render_live(
        "switching/page.html",
        "switching/result.html",
        200 if page.switch else 422,
        page=page,
        advice=advice,
        area_changed=request.args.get("area-shown") != page.new.area_key,
    )
    if wants_fragment():
        response.headers["HX-Push-Url"] = page.url
    return response
