import csv
import html
import io
import re
from datetime import date

import pytest

from tests.support.cards import HTMX
from tests.support.commands import webquote
from tests.support.counter import (
    HOUSE,
    customer_path,
    form_in,
    issue,
    number_in,
    numbers,
    open_form,
    staff_page,
    stored,
)
from tests.support.pdfs import pages_of, squeezed
from webquote.counter import erasure


@pytest.fixture
def staff(signed_in):
    return signed_in("staff")


def exported(client):
    text = client.get("/staff/quotes.csv", follow_redirects=True).data.decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text)))


def test_the_customers_link_needs_no_account_and_shows_no_name_or_note(staff, client):
    link = customer_path(staff, issue(staff, addressee="𠮷田", note="合鍵あり"))
    assert re.fullmatch(r"/q/[\w-]{22}", link)
    page, pdf = client.get(f"{link}?lang=en"), client.get(f"{link}/quote.pdf")
    for response, text in ((page, page.text), (pdf, "".join(pages_of(pdf)))):
        assert "239,777円" in text
        assert not re.search("𠮷田|合鍵|太郎", text)
        assert "noindex" in response.headers["X-Robots-Tag"]
        assert response.cache_control.no_store
        assert "Set-Cookie" not in response.headers


@pytest.mark.both_databases
def test_only_the_whole_token_opens_a_quote(staff, client):
    number = issue(staff)
    for path in (customer_path(staff, number)[:-1], f"/q/{number}", "/q/%25", "/q/%00"):
        assert client.get(path).status_code == 404


def test_the_link_is_on_the_public_address(make_app, staff):
    elsewhere = make_app(base_url="https://quote.example").test_client()
    elsewhere.sign_in(staff.user.name)
    assert 'data-link="https://quote.example/q/' in staff_page(elsewhere, issue(staff)).text


def test_one_shop_cannot_reach_anothers_quotes(signed_in, staff, store, today):
    number = issue(staff, addressee="髙橋")
    today.advance(days=2)
    other = signed_in("admin", shop="刈谷店")
    for suffix in ("", "/quote.pdf", "/recalculate", "/erase"):
        assert staff_page(other, number, suffix).status_code == 404
    assert other.post(f"/staff/quotes/{number}/erase").status_code == 404
    action, entries = open_form(other)
    assert other.post(f"{action}&replaces={number}", data=entries).status_code == 404
    assert (
        "（0件）" in other.post("/staff/quotes", data={"words": number}, follow_redirects=True).text
    )
    assert exported(other) == []
    other.post("/staff/quotes/erase", data={"days": "0"})
    assert [row["宛名"] for row in exported(signed_in("staff"))] == ["髙橋"]


@pytest.mark.parametrize(
    ("name", "in_a_sheet"),
    [
        ("𠮷田 髙橋", "𠮷田 髙橋"),
        ('<img src=x>{{7*7}}"; DROP--', '<img src=x>{{7*7}}"; DROP--'),
        ('#panic("x") *a* $b$ \\ ]', '#panic("x") *a* $b$ \\ ]'),
        ("=SUM(A1)&{total}%s", "'=SUM(A1)&{total}%s"),
    ],
)
def test_a_name_is_plain_text_everywhere(staff, name, in_a_sheet):
    number = issue(staff, addressee=name, note=name)
    found = staff.post("/staff/quotes", data={"words": name}, follow_redirects=True)
    assert number in found.text
    for page in (found, *(staff_page(staff, number, at) for at in ("", "/erase", "/recalculate"))):
        assert name in html.unescape(page.text)
        assert "<img" not in page.text
    assert pages_of(staff_page(staff, number, "/quote.pdf"))[0].count(squeezed(name)) == 2
    (row,) = exported(staff)
    assert (row["宛名"], row["備考"], row["合計（税込）"]) == (in_a_sheet, in_a_sheet, "239777")


def test_after_the_next_customer_every_earlier_url_leads_to_the_empty_counter(staff, store):
    number = issue(staff, addressee="髙橋")
    action, entries = open_form(staff)
    search = staff.post("/staff/quotes", data={"words": "髙橋"}).location
    paths = ["/staff/?months=7", f"/staff/quotes/{number}", f"/staff/quotes/{number}/quote.pdf"]
    history = [search, action, *(staff.get(path).location for path in paths)]
    assert [staff.get(url).status_code for url in history] == [200] * 5

    staff.post("/staff/next")
    assert [staff.get(url).location for url in history] == ["/staff/"] * 5
    assert staff.get(history[2], headers=HTMX).headers["HX-Redirect"] == "/staff/"
    assert staff.post(action, data=entries).location == "/staff/"
    assert numbers(store) == [number]
    with staff.session_transaction("/staff/") as session:
        assert "髙橋" not in str(dict(session))


@pytest.mark.both_databases
def test_erasing_takes_the_details_of_a_quote_and_its_reissues_only(staff, store):
    first = issue(staff, addressee="髙橋", note="合鍵あり")
    action, entries = form_in(staff_page(staff, first, "/recalculate").text)
    second = number_in(staff.post(action, data=entries).location)
    issue(staff, addressee="佐藤")
    snapshot = stored(store, first)
    assert first in staff_page(staff, second, "/erase").text

    page = staff.post(f"/staff/quotes/{second}/erase", follow_redirects=True).text
    assert "2件の見積書から、宛名と備考を消去しました" in page
    assert [(row["宛名"], row["備考"]) for row in exported(staff)] == [
        ("佐藤", ""),
        *[("", "")] * 2,
    ]
    assert (
        "（0件）" in staff.post("/staff/quotes", data={"words": "高橋"}, follow_redirects=True).text
    )
    assert stored(store, first) == snapshot


def test_an_erased_name_is_in_none_of_the_databases_files(staff, data_dir):
    def on_disk():
        return b"".join(path.read_bytes() for path in data_dir.glob("webquote.sqlite3*"))

    number = issue(staff, addressee="勅使河原")
    assert "勅使河原".encode() in on_disk()
    staff.post(f"/staff/quotes/{number}/erase")
    assert "勅使河原".encode() not in on_disk()


@pytest.fixture
def three_days(signed_in, today):
    """A quote on each of 20, 21 and 22 December. It is now the 23rd."""
    for name in ("一郎", "二郎", "三郎"):
        issue(signed_in("staff"), HOUSE, addressee=name)
        today.advance(days=1)
    assert today.now.date() == date(2026, 12, 23)
    return signed_in("staff")


@pytest.mark.both_databases
def test_erasing_by_age_counts_first_and_keeps_the_newer(database, three_days, monkeypatch):
    monkeypatch.setattr(erasure, "_BATCH", 1)
    assert (
        "2件を消去する" in three_days.get("/staff/quotes/erase?days=1", follow_redirects=True).text
    )
    for missing in ({}, {"days": "-1"}, {"days": "9" * 12}):
        assert three_days.post("/staff/quotes/erase", data=missing).status_code == 422
    three_days.post("/staff/quotes/erase", data={"days": "1"})
    assert [row["宛名"] for row in exported(three_days)] == ["三郎", "", ""]


def test_the_command_erases_by_age(three_days):
    assert "to erase: 3." in webquote("quotes", "erase", "--older-than", 0, "--dry-run").output
    assert "erased: 1." in webquote("quotes", "erase", "--older-than", 2).output
    assert [row["宛名"] for row in exported(three_days)] == ["三郎", "二郎", ""]
