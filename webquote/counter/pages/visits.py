"""One customer's time at the counter.

Every page that can show something of a customer has the visit's id in its URL. 次のお客様 changes
the id, so whatever the browser's history still holds leads to an empty counter.
"""

import secrets
from typing import Any
from urllib.parse import urlencode

from flask import redirect, request, session, url_for
from werkzeug import Response

from webquote.ui.live import wants_fragment

VISIT = "visit"


def current_visit() -> str:
    visit: str = session.get(VISIT) or _begin()
    return visit


def _begin() -> str:
    visit = session[VISIT] = secrets.token_hex(4)
    return visit


def remember(name: str, value: dict[str, str]) -> None:
    """Keeps something for this visit that must not stand in a URL."""
    session["visit-memory"] = {name: value}


def recall(name: str) -> dict[str, str]:
    value: dict[str, str] = session.get("visit-memory", {}).get(name, {})
    return value


def end_visit() -> None:
    session.pop("visit-memory", None)
    _begin()


def tag_urls(endpoint: str, values: dict[str, Any]) -> None:
    if endpoint != "counter.counter" or values:
        values.setdefault(VISIT, current_visit())


def turn_away_past_visits() -> Response | None:
    if (visit := request.args.get(VISIT)) is None:
        return _tagged()
    if visit == current_visit():
        return None
    if wants_fragment():
        return Response(status=204, headers={"HX-Redirect": url_for("counter.counter")})
    return redirect(url_for("counter.counter"), 303)


def _tagged() -> Response | None:
    """A bookmark or a typed address joins the visit before it enters the history."""
    is_empty_counter = request.endpoint == "counter.counter" and not request.args
    if request.method != "GET" or wants_fragment() or is_empty_counter:
        return None
    query = urlencode([*request.args.items(multi=True), (VISIT, current_visit())])
    path = url_for(request.endpoint or "", **(request.view_args or {}), visit=None)
    return redirect(f"{path}?{query}", 303)
