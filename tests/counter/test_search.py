import html
import re
from datetime import date, timedelta

import pytest

from tests.support.counter import add_listed
from webquote.store import quote_search
from webquote.store.quote_search import name_key

DAY = date(2026, 12, 1)
NAMES = ["髙橋 花子", "ﾀｶﾊｼ ｼﾞﾛｳ", "𠮷田", "100%商事", "Ｓｍｉｔｈ"]


@pytest.fixture
def staff(signed_in):
    return signed_in("staff")


def search(staff, **terms):
    return staff.post("/staff/quotes", data=terms, follow_redirects=True)


def serials(response):
    return [int(n) for n in re.findall(r'href="/staff/quotes/\d+-\d+-(\d+)', response.text)]


def link(response, pattern):
    return html.unescape(re.search(pattern + r'[^>]* href="([^"]+)"', response.text)[1])


@pytest.mark.parametrize(
    "spellings",
    [
        ("ｻｲﾄｳ ｷｮｳｺ", "サイトウ　キヨウコ", "さいとうきょうこ"),
        ("渡邊", "渡邉", "渡辺", "渡辺\U000e0101"),
        ("ジョン・スミス", "ｼﾞｮﾝ ｽﾐｽ", "シ\u3099ョンスミス"),
        ("ミヅキ", "みずき"),
    ],
)
def test_spellings_of_one_name_share_a_key(spellings):
    assert len(set(map(name_key, spellings))) == 1
    assert name_key(spellings[0]) != name_key("佐藤")


@pytest.mark.both_databases
def test_quotes_are_found_by_name_number_and_date(staff, store):
    add_listed(store, staff.user, [(DAY + timedelta(n), name) for n, name in enumerate(NAMES)])
    by_words = {
        "高橋花子様": [1],
        "たかはし": [2],
        "吉田": [3],
        "%": [4],
        "_": [],
        "SMITH": [5],
        "２０２６１２０３ー０１ー００３": [3],
        "-004": [4],
        "": [5, 4, 3, 2, 1],
    }
    assert {words: serials(search(staff, words=words)) for words in by_words} == by_words
    assert serials(search(staff, since="2026/12/2", until="令和8年12月3日")) == [3, 2]
    assert serials(search(staff, words="吉田", since="2026-12-04")) == []


def test_a_serial_is_not_found_across_a_hyphen(staff, store):
    add_listed(store, staff.user, [(date(2026, 12, 20), name) for name in NAMES])
    assert serials(search(staff, words="001")) == [1]
    assert serials(search(staff, words="01002")) == [2]


@pytest.mark.both_databases
def test_pages_and_the_export_keep_the_search_without_a_name_in_any_url(staff, store, monkeypatch):
    monkeypatch.setattr(quote_search, "_BATCH", 7)
    add_listed(store, staff.user, [(DAY + timedelta(n // 9), NAMES[n % 2]) for n in range(60)])
    first = search(staff, words="髙橋")
    second = staff.get(link(first, 'rel="next"'))
    assert serials(first) + serials(second) == list(range(59, 0, -2))
    assert 'rel="next"' not in second.text
    assert serials(staff.get(first.request.url + "&page=" + "9" * 30)) == serials(second)
    assert not re.search('(href|action)="[^"]*(%E|髙)', first.text)

    export = html.unescape(re.search(r'href="(/staff/quotes.csv[^"]+)"', first.text)[1])
    rows = staff.get(export).data.decode("utf-8-sig").splitlines()
    assert [int(row.split(",")[0][-4:-1]) for row in rows[1:]] == list(range(59, 0, -2))


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"since": "きのう"}, "日付として読み取れません"),
        ({"since": "2026-12-02", "until": "2026-12-01"}, "以降の日付にしてください"),
        ({"words": "a\0"}, "制御文字"),
    ],
)
def test_a_bad_search_is_explained(staff, terms, message):
    response = search(staff, **terms)
    assert response.status_code == 422
    assert message in response.text
