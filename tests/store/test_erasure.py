"""Erasing while something else reads the SQLite file."""

import sqlite3
import subprocess
import time
from contextlib import closing, contextmanager

import pytest

from tests.support.commands import webquote
from tests.support.counter import issue, staff_page
from tests.support.network import wait_until
from webquote.store.database import SQLITE_FILE

NAME = "勅使河原"


@pytest.fixture
def staff(signed_in):
    return signed_in()


@pytest.fixture
def is_on_disk(data_dir):
    """Asks from another process: closing the file in this one would drop its SQLite locks."""

    def ask():
        found = subprocess.run(["grep", "-rqF", NAME, data_dir], check=False)
        return found.returncode == 0

    return ask


@contextmanager
def reader(data_dir):
    with closing(sqlite3.connect(data_dir / SQLITE_FILE)) as connection:
        connection.execute("BEGIN")
        connection.execute("SELECT count(*) FROM quotes").fetchall()
        yield


def test_an_erasure_is_called_pending_until_a_running_site_finishes_it(
    staff, data_dir, start_node, is_on_disk
):
    start_node()
    number = issue(staff, addressee=NAME)
    with reader(data_dir):
        page = staff.post(f"/staff/quotes/{number}/erase", follow_redirects=True).text
        assert "まだ完了していません" in page
        assert "備考を消去しました" not in page
        assert NAME not in staff_page(staff, number).text
        assert is_on_disk()
    wait_until(lambda: not is_on_disk(), "the erasure to finish")


def test_writers_are_not_shut_out_while_an_erasure_waits(staff, data_dir, monkeypatch):
    number, sleep, issued = issue(staff, addressee=NAME), time.sleep, []

    def issue_meanwhile(seconds):
        if not issued:
            issued.append(issue(staff))
        sleep(seconds)

    with reader(data_dir):
        monkeypatch.setattr(time, "sleep", issue_meanwhile)
        staff.post(f"/staff/quotes/{number}/erase")
    assert issued == ["20261220-01-002"]


def test_the_command_says_so_too_and_finishes_when_run_again(staff, data_dir, today, is_on_disk):
    issue(staff, addressee=NAME)
    today.advance(days=2)
    with reader(data_dir):
        assert "pending" in webquote("quotes", "erase", "--older-than", 1).stderr
    assert webquote("quotes", "erase", "--older-than", 1).stderr == ""
    assert not is_on_disk()
