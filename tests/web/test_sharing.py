"""OGP tags, and the offer of English."""

import re
from html import unescape

import pytest

from tests.support.site import set_details

OFFER = "View in English"


def tags_of(page):
    found = re.findall(r'<meta (?:property="og:|name=")(\w+)" content="([^"]*)">', page.text)
    return [(name, unescape(content)) for name, content in found]


@pytest.mark.parametrize(("query", "locale"), [("months=24", "ja_JP"), ("lang=en", "en_GB")])
def test_a_shared_link_has_its_pages_own_words(make_app, signed_in, query, locale):
    set_details(signed_in("admin"))
    page = make_app(base_url="https://quote.example.jp").test_client().get(f"/?{query}&sort=exit")
    _viewport, (_, description), *tags = tags_of(page)
    title = unescape(re.search(r"<title>(.*) \| 見本電器</title>", page.text)[1])
    assert dict(tags) == {
        "title": title,
        "description": description,
        "site_name": "見本電器",
        "type": "website",
        "url": f"https://quote.example.jp/?{query}&sort=exit",
        "locale": locale,
    }


def test_a_query_stays_text_in_the_tags(client):
    page = client.get("/tariffs", environ_overrides={"QUERY_STRING": 'a="><b>'})
    assert ("url", 'http://localhost/tariffs?a="><b>') in tags_of(page)


@pytest.mark.parametrize("path", ["/account/sign-in", "/none"])
def test_private_and_error_pages_have_no_tags(client, path):
    assert "og:" not in client.get(path).text


@pytest.mark.parametrize(
    ("accepted", "offered"),
    [
        ("en-US,en;q=0.9,ja;q=0.8", True),
        ("EN-gb", True),
        ("fr,en;q=0.5", True),
        ("ja;q=0.2,en;q=0.7", True),
        ("en,ja", True),
        ("ja,en", False),
        ("ja-JP,en-US;q=0.9,en;q=0.8", False),
        ("zh,ja;q=0.9,en;q=0.8", False),
        ("en;q=0", False),
        ("fr", False),
        ("*", False),
        ("", False),
        (";;q=x,\xff", False),
    ],
)
def test_english_is_offered_to_a_browser_that_puts_it_first(client, accepted, offered):
    page = client.get("/tariffs", headers={"Accept-Language": accepted})
    assert (page.status_code, OFFER in page.text) == (200, offered)
    assert '<html lang="ja">' in page.text
    assert "Accept-Language" in page.vary


@pytest.mark.parametrize("path", ["/", "/switch", "/owners", "/business", "/none"])
def test_the_offer_leads_to_the_same_page(client, path):
    page = client.get(f"{path}?months=24", headers={"Accept-Language": "en"})
    assert re.search(f'href="\\?months=24&amp;lang=en"><span[^>]*>{OFFER}', page.text)
    assert {"Accept-Language", "Accept-Encoding"} <= set(page.vary)


@pytest.mark.parametrize("url", ["/tariffs?lang=ja", "/tariffs?lang=en", "/account/sign-in"])
def test_there_is_no_offer_where_the_language_is_settled(client, url):
    page = client.get(url, headers={"Accept-Language": "en"})
    assert OFFER not in page.text
    assert "Accept-Language" not in page.vary
