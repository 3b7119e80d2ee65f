"""Issues quotes as staff do, through the form."""

import html
import re
from urllib.parse import urlsplit

from sqlalchemy import insert, select

from webquote.counter.issuing import open_quote
from webquote.counter.snapshot import Snapshot
from webquote.store.quote_search import name_key
from webquote.store.quotes import IssuedQuote

# On the terms' basis, so that amounts can be worked from the terms alone.
HOUSE = "basis=terms&prefecture=13&start=2027-01-15&x-works-payment=instalments&plan=au-home-1g-3y"
KATCH = "prefecture=23&city=23210&start=2027-01-15&months=24&plan=katch-house-1g-2y"


def form_in(page: str) -> tuple[str, dict[str, str]]:
    """The issue form's action, and what a browser would send from it."""
    action, form = re.search(r'action="([^"]+)"[^>]* id="issue"(.*?)</form>', page, re.S).groups()
    entries = dict(re.findall(r'<input[^>]* name="([^"]+)" value="([^"]*)"', form))
    entries["note"] = re.search(r"<textarea[^>]*>(.*?)</textarea>", form, re.S)[1]
    return html.unescape(action), {name: html.unescape(text) for name, text in entries.items()}


def open_form(client, query=HOUSE):
    return form_in(client.get(f"/staff/quotes/new?{query}", follow_redirects=True).text)


def number_in(location: str) -> str:
    return urlsplit(location).path.rpartition("/")[2]


def issue(client, query=HOUSE, **entries) -> str:
    """The new quote's number."""
    action, given = open_form(client, query)
    response = client.post(action, data=given | entries)
    assert response.status_code == 303, response.text
    return number_in(response.location)


def staff_page(client, number, suffix=""):
    return client.get(f"/staff/quotes/{number}{suffix}", follow_redirects=True)


def customer_path(client, number) -> str:
    return urlsplit(re.search('data-link="([^"]+)"', staff_page(client, number).text)[1]).path


def stored(store, number) -> Snapshot:
    with store.reading() as session:
        record = session.scalars(select(IssuedQuote).filter_by(number=number)).one()
        return open_quote(session, record).snapshot


def numbers(store) -> list[str]:
    with store.reading() as session:
        return list(session.scalars(select(IssuedQuote.number).order_by(IssuedQuote.id)))


def add_listed(store, user, entries):
    """Rows for the list alone, from (day, addressee) pairs. They have no snapshot to open."""
    rows = [
        {
            "number": f"{day:%Y%m%d}-{user.shop_id:02}-{serial:03}",
            "token": f"{user.shop_id}-{serial}",
            "submission": f"{serial:064}",
            "shop_id": user.shop_id,
            "user_id": user.id,
            "issued_on": day,
            "expires_on": day,
            "staff_name": user.display_name,
            "plan_name": "見本ひかり ホーム1ギガ 三年プラン",
            "months": 36,
            "tax": 20_000,
            "total": 220_000,
            "unpriced": "",
            "addressee": addressee,
            "name_key": name_key(addressee),
            "note": "",
        }
        for serial, (day, addressee) in enumerate(entries, 1)
    ]
    for first in range(0, len(rows), 5000):
        with store.writing() as session:
            session.execute(insert(IssuedQuote), rows[first : first + 5000])
