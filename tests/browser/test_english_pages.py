"""English is longer than Japanese, so its layouts are checked apart."""

import pytest

from tests.support.accessibility import VIEWPORTS, assert_accessible


@pytest.mark.parametrize(
    "url",
    [
        "/?building=apartment&pin=au-home-1g-3y&open=gl-east-mansion-giga&lang=en",
        "/switch?lang=en",
        "/owners?lang=en",
        "/business?lang=en",
        "/tariffs?lang=en",
        "/tariffs/gl-hikari?lang=en",
    ],
)
def test_an_english_page_is_accessible_at_every_size(page, url):
    assert page.goto(url).ok
    for size in VIEWPORTS.values():
        page.set_viewport_size(size)
        assert_accessible(page)
