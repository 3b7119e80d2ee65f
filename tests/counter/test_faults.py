"""Issuing from several processes, and while the server or the database fails."""

import itertools
import random
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
import requests
from sqlalchemy import event, func, select

from tests.support.accounts import add_user
from tests.support.counter import KATCH, form_in, number_in, numbers, open_form, stored
from tests.support.network import wait_until
from tests.support.nodes import Browser
from webquote.store.quotes import IssuedQuote, QuoteSerial, QuoteSnapshot

# Nodes run on the real clock, so the query names no date.
FORM = "/staff/quotes/new?prefecture=13&plan=au-home-1g-3y"


class Tablet:
    """One signed-in form, to be sent to any node from any thread."""

    def __init__(self, node, store):
        with Browser() as browser:
            browser.sign_in(node, add_user(store).name)
            self._action, self._entries = form_in(browser.get(node.url + FORM).text)
            self._cookies = browser.cookies.get_dict()

    def issue(self, node, name) -> str:
        response = node.post(
            self._action,
            data=self._entries | {"addressee": name},
            cookies=self._cookies,
            allow_redirects=False,
        )
        assert response.status_code == 303, response.text
        return number_in(response.headers["Location"])


def whole_quotes(store) -> dict[str, str]:
    """Numbers by addressee, once it is checked that no part of any quote is missing or spare."""
    with store.reading() as session:
        records = session.scalars(select(IssuedQuote)).all()
        assert session.scalar(select(func.count(QuoteSnapshot.quote_id))) == len(records)
        assert (session.scalar(select(func.sum(QuoteSerial.serial))) or 0) == len(records)
    for record in records:
        assert stored(store, record.number).offer.total == record.total
    assert len({record.addressee for record in records}) == len(records)
    return {record.addressee: record.number for record in records}


@pytest.mark.both_databases
def test_two_nodes_never_repeat_a_number_nor_issue_a_double_tap_twice(start_node, store):
    nodes = [start_node(workers=2, wait=False), start_node(wait=False)]
    for node in nodes:
        node.wait_until_ready()
    tablet = Tablet(nodes[0], store)
    taps = [(node, f"客{n}") for n in range(20) for node in nodes]
    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(lambda tap: tablet.issue(*tap), taps))
    issued = whole_quotes(store)
    assert answers == [issued[name] for _, name in taps]
    assert len(set(answers)) == 20


@pytest.mark.both_databases
def test_killing_the_server_loses_no_acknowledged_quote_and_leaves_none_in_part(start_node, store):
    node = start_node()
    tablet, names = Tablet(node, store), map("客{}".format, itertools.count())
    acknowledged, chance = {}, random.Random(5)

    def keep_issuing(node, name):
        """Begins by sending again what the last kill cut off."""
        with suppress(requests.RequestException):
            while True:
                acknowledged[name] = tablet.issue(node, name)
                name = next(names)
        return name

    interrupted = [next(names) for _ in range(4)]
    for _ in range(8):
        enough = len(acknowledged) + 4
        with ThreadPoolExecutor(4) as pool:
            tapping = [pool.submit(keep_issuing, node, name) for name in interrupted]
            try:
                wait_until(lambda enough=enough: len(acknowledged) >= enough, "some quotes")
                time.sleep(chance.uniform(0, 0.05))
            finally:
                node.kill()
        interrupted = [tap.result() for tap in tapping]
        node = start_node()
    assert acknowledged.items() <= whole_quotes(store).items()


@pytest.mark.both_databases
def test_a_failure_between_the_writes_leaves_nothing(signed_in, store):
    def fail(*_):
        raise OSError("the disk is gone")

    staff = signed_in("staff")
    action, entries = open_form(staff)
    event.listen(QuoteSnapshot, "before_insert", fail)
    try:
        with pytest.raises(OSError, match="disk"):
            staff.post(action, data=entries)
    finally:
        event.remove(QuoteSnapshot, "before_insert", fail)
    assert whole_quotes(store) == {}


@pytest.mark.postgresql
def test_with_the_database_down_the_form_stays_and_can_be_sent_again(signed_in, store, postgres):
    staff = signed_in("staff")
    action, entries = open_form(staff, KATCH)
    entries |= {"addressee": "髙橋", "note": "午前\n希望", "amount-works": "15,000"}
    with postgres.stopped():
        refused = staff.post(action, data=entries)
        assert staff.get("/staff/quotes").status_code == 503
        assert staff.get("/quote.pdf").mimetype == "application/pdf"
    assert refused.status_code == 503
    assert "データベースに接続できないため、見積書の発行を完了できませんでした" in refused.text
    kept_action, kept = form_in(refused.text)
    assert (kept_action, kept | {"csrf_token": ""}) == (action, entries | {"csrf_token": ""})
    number = number_in(staff.post(kept_action, data=kept).location)
    assert (numbers(store), stored(store, number).offer.total) == ([number], 146_678)
