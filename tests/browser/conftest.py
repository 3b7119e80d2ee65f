import threading

import pytest
from flask import got_request_exception
from playwright.sync_api import expect
from werkzeug.serving import make_server

from tests.support.accessibility import VIEWPORTS
from tests.support.accounts import SHOP
from tests.support.chromium import chromium_on_path

_DEFAULTS = {"locale": "ja-JP", "timezone_id": "Asia/Tokyo", "viewport": VIEWPORTS["desktop"]}
_REPORT_VIOLATIONS = """document.addEventListener("securitypolicyviolation", (event) =>
  console.error(`Content Security Policy: ${event.violatedDirective} ${event.blockedURI}`))"""

# On a busy machine an update can take most of the usual five seconds.
expect.set_options(timeout=20_000)


@pytest.fixture(scope="session")
def browser_type_launch_args(browser_type_launch_args):
    """A Chromium on PATH, else Playwright's own. With neither, the launch fails the test."""
    return {**browser_type_launch_args, "executable_path": chromium_on_path()}


@pytest.fixture(scope="session")
def base_url():
    """Each test has its own server. This replaces a plugin fixture that pytest warns about."""


@pytest.fixture
def live_server(app):
    """The site's base URL. It runs in this process, so that the `today` fixture holds for it."""
    crashes = []
    server = make_server("127.0.0.1", 0, app, threaded=True)
    thread = threading.Thread(target=server.serve_forever, kwargs={"poll_interval": 0.01})
    thread.start()
    with got_request_exception.connected_to(lambda _, exception: crashes.append(exception), app):
        yield f"http://127.0.0.1:{server.server_port}"
    server.shutdown()
    thread.join()
    if crashes:
        raise crashes[0]


@pytest.fixture
def new_context(new_context, live_server):
    """Contexts that take paths for URLs, and fail the test on a script error or CSP violation."""
    faults = []

    def note_violation(message):
        if "Content Security Policy" in message.text:
            faults.append(message.text)

    def watched(**options):
        context = new_context(**{"base_url": live_server, **_DEFAULTS, **options})
        context.add_init_script(_REPORT_VIOLATIONS)
        context.on("console", note_violation)
        context.on("weberror", lambda event: faults.append(str(event.error)))
        return context

    yield watched
    assert not faults


@pytest.fixture(params=VIEWPORTS)
def viewport(request, page):
    """Runs a test with `page` at each of the three sizes."""
    page.set_viewport_size(VIEWPORTS[request.param])
    return VIEWPORTS[request.param]


@pytest.fixture
def sign_in(signed_in, live_server):
    """`sign_in(page, "staff")` gives the page's context a new sign-in, and returns the user."""

    def sign_in(page, role="staff", shop=SHOP, **details):
        client = signed_in(role, shop, **details)
        cookie = client.get_cookie("webquote_session")
        page.context.add_cookies([{"name": cookie.key, "value": cookie.value, "url": live_server}])
        return client.user

    return sign_in
