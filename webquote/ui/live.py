"""Pages whose form updates a result: a fragment for htmx, else the whole page."""

from flask import Response, make_response, render_template, request


def wants_fragment() -> bool:
    """A history restore comes from htmx too, but must get the whole page."""
    return "HX-Request" in request.headers and "HX-History-Restore-Request" not in request.headers


def render_live(page: str, fragment: str, status: int = 200, /, **context: object) -> Response:
    as_fragment = wants_fragment()
    html = render_template(fragment if as_fragment else page, as_fragment=as_fragment, **context)
    response = make_response(html, status)
    # The fragment shares the page's URL, so no cache may give one for the other, on Back least of all.
    response.headers["Vary"] = "HX-Request, HX-History-Restore-Request"
    return response
