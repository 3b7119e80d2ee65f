"""A site's data in the second format. Every release must open it: never rewrite it."""

import shutil
from pathlib import Path

import pytest

from tests.support.commands import webquote
from tests.support.counter import issue, staff_page
from tests.support.pdfs import pages_of
from tests.support.prices import compared
from webquote.store.database import SQLITE_FILE

FIXTURE = Path(__file__).with_name("format-2")
PRINTED_LINK = "/q/XgbWDq3gobMTFFAU1G_o5g"
QUOTES = {
    "20261220-01-001": [
        "Dvořák",
        "新居の光回線",
        "見本商事株式会社",
        "239,777円",
        "45,980円",
        "0120-000-000",
    ],
    "20261220-01-002": ["髙橋", "5,940円5,478円5,720円＋不明な費用"],
    "20261220-01-003": ["2027年1月31日に解約して5,500円", "17,480円安い"],
}


@pytest.fixture
def second_database(data_dir):
    shutil.copy(FIXTURE / "database.db", data_dir / SQLITE_FILE)


def check_site(app):
    admin, visitor = app.test_client(), app.test_client()
    assert admin.sign_in("admin").status_code == 303
    for number, expected in QUOTES.items():
        printed = "".join(pages_of(staff_page(admin, number, "/quote.pdf")))
        assert [words for words in expected if words not in printed] == []
    assert "239,777円" in visitor.get(PRINTED_LINK).text
    assert "1件（33.3%）" in admin.get("/marketing/orders").text
    plans = compared(visitor, code="spring")
    # 5,610円, revised by 440円, less the coded campaign's 1,000円.
    assert plans["auひかり ホーム1ギガ ずっとギガ得プラン"]["monthly"] == 5050
    assert plans["ほしぞら光 ホーム"]["monthly"] == 4400
    assert "auひかり ホーム1ギガ ギガ得プラン" not in plans
    assert not compared(visitor, prefecture="27")["eo光 1ギガ"]["reported"]
    assert issue(admin) == "20261220-01-004"


def test_the_second_database_opens_whole(second_database, app):
    check_site(app)


@pytest.mark.both_databases
def test_its_backup_restores_whole(app):
    assert webquote("restore", FIXTURE / "backup.jsonl.gz").exit_code == 0
    check_site(app)
