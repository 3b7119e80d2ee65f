"""What every response gets: security headers, a cache policy and compression."""

from flask import Flask, Response, request

from webquote.ui.compression import GZIPPED, gzipped
from webquote.ui.context import in_workspace
from webquote.web import caching

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
_SECURITY_HEADERS = (
    ("Content-Security-Policy", _POLICY),
    ("X-Content-Type-Options", "nosniff"),
    ("X-Frame-Options", "DENY"),
    ("Referrer-Policy", "same-origin"),
    ("Cross-Origin-Opener-Policy", "same-origin"),
    ("Permissions-Policy", "camera=(), geolocation=(), microphone=()"),
)
_COMPRESSIBLE = ("text/html", "application/json", "text/csv", "image/svg+xml")
_SMALLEST_WORTH_COMPRESSING = 1024


def init_app(app: Flask) -> None:
    app.before_request(caching.note_day)
    app.after_request(_finish)


def accepts_gzip() -> bool:
    offered = request.environ.get("HTTP_ACCEPT_ENCODING", "")
    # Parsing is slow, and only needed when the client gives weights.
    return request.accept_encodings["gzip"] > 0 if "q=" in offered else "gzip" in offered


def _finish(response: Response) -> Response:
    headers = response.headers
    headers.extend(_SECURITY_HEADERS)
    if request.is_secure:
        headers.add("Strict-Transport-Security", "max-age=31536000")
    if in_workspace(request.path):
        headers["Cache-Control"] = "no-store"
        headers["X-Robots-Tag"] = "noindex"
        # Another site that can both trigger a request and see its size could read secrets (BREACH).
        if request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site"):
            return response
    elif "Cache-Control" not in headers:
        caching.share(response)
    if response.is_sequence and request.endpoint != "static":
        _compress(response)
    return response


def _compress(response: Response) -> None:
    body, headers = response.get_data(), response.headers
    if len(body) < _SMALLEST_WORTH_COMPRESSING or "Content-Encoding" in headers:
        return
    if not headers.get("Content-Type", "").startswith(_COMPRESSIBLE):
        return
    vary = headers.get("Vary")
    headers["Vary"] = f"{vary}, Accept-Encoding" if vary else "Accept-Encoding"
    if response.status_code != 304 and accepts_gzip():
        response.set_data(request.environ.get(GZIPPED) or gzipped(body))
        headers.add("Content-Encoding", "gzip")
