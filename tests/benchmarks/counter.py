"""PDFs from a real worker, and searching one shop's 100,000 quotes."""

import os
import random
import re
import statistics
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from datetime import date, timedelta
from pathlib import Path
from unittest import mock

from sqlalchemy import text

from tests.benchmarks.site import largest_worker_megabytes
from tests.support.accounts import Visitor, add_user
from tests.support.counter import add_listed, form_in
from tests.support.nodes import Browser, Node
from tests.support.postgres import Cluster, server_programs
from webquote.settings import Settings
from webquote.store import Store
from webquote.web import create_app

QUOTES, ROUNDS = 100_000, 5
LONGEST = "comparison, every apartment plan for ten years"
# All the rounds together stay within one minute's allowance of PDFs.
PAPERS = {
    "comparison": "/quote.pdf?months={months}",
    LONGEST: "/quote.pdf?prefecture=23&city=23210&building=apartment&speed=any&months={decade}",
    "owners": "/owners/quote.pdf?months={months}",
    "business": "/business/quote.pdf?months={months}",
}
SEARCHES = {
    "newest page": {},
    "a common name": {"words": "ﾀｶﾊｼ"},
    "a name that no quote has": {"words": "勅使河原"},
    "a number": {"words": "20240105-01-201"},
    "one month": {"since": "2025-03-01", "until": "2025-03-31"},
}


def median_ms(action):
    times = []
    for turn in range(ROUNDS):
        began = time.perf_counter()
        action(turn)
        times.append((time.perf_counter() - began) * 1000)
    return f"{statistics.median(times):.0f} ms"


def fetch(client, url):
    response = client.get(url)
    assert response.status_code == 200, (url, response.status_code)
    return response


@contextmanager
def one_worker():
    with tempfile.TemporaryDirectory() as folder:
        with closing(Store(Settings(Path(folder)))) as store:
            user = add_user(store)
        elsewhere = {k: v for k, v in os.environ.items() if not k.startswith("WEBQUOTE_")}
        with mock.patch.dict(os.environ, elsewhere, clear=True):
            node = Node(Path(folder), {"WEBQUOTE_DATA_DIR": folder})
        try:
            yield node.wait_until_ready(), user
        finally:
            node.kill()


def pdf_figures():
    with one_worker() as (node, user), Browser() as browser:
        fetch(browser, f"{node.url}/quote.pdf")
        for name, path in PAPERS.items():
            urls = [node.url + path.format(months=36 + n, decade=120 - n) for n in range(ROUNDS)]
            yield f"PDF, {name}", median_ms(lambda turn, urls=urls: fetch(browser, urls[turn]))
        browser.sign_in(node, user.name)
        form = fetch(browser, f"{node.url}/staff/quotes/new?service=phone&plan=au-home-1g-3y")
        action, entries = form_in(form.text)
        quotes = [
            browser.post(node.url + action, entries | {"addressee": f"客{n}"}).url
            for n in range(ROUNDS)
        ]
        urls = [url.replace("?", "/quote.pdf?") for url in quotes]
        yield "PDF, issued quote", median_ms(lambda turn: fetch(browser, urls[turn]))
        yield "worker's peak memory after those", f"{largest_worker_megabytes(node.process):.0f} MB"
        longest = node.url + PAPERS[LONGEST].format(decade=120)
        yield (
            "typesetter's peak memory, for the longest PDF",
            f"{typesetter_megabytes(node, browser, longest):.0f} MB",
        )


def typesetter_megabytes(node, browser, url):
    """The peak of the process that a worker starts for one PDF, watched while it lives."""
    peak = 0
    with ThreadPoolExecutor(1) as pool:
        fetching = pool.submit(fetch, browser, url)
        while not fetching.done():
            with suppress(OSError):
                for worker in children(node.process.pid):
                    for child in children(worker):
                        if b"typeset" in Path(f"/proc/{child}/cmdline").read_bytes():
                            status = Path(f"/proc/{child}/status").read_text()
                            peak = max([peak, *map(int, re.findall(r"VmHWM:\s*(\d+)", status))])
            time.sleep(0.002)
        fetching.result()
    return peak / 1024


def children(pid):
    tasks = Path(f"/proc/{pid}/task").iterdir()
    return [child for task in tasks for child in (task / "children").read_text().split()]


def customers(chance):
    surnames = [
        "佐藤",
        "鈴木",
        "髙橋",
        "タカハシ",
        "田中",
        "渡邊",
        "伊藤",
        "𠮷田",
        "やまだ",
        "Smith",
    ]
    given = ["太郎", "花子", "一郎", "さくら", "ケンジ", "美咲", "翔", "結衣"]
    for serial in range(QUOTES):
        day = date(2024, 1, 1) + timedelta(days=serial // 50)
        yield day, f"{chance.choice(surnames)} {chance.choice(given)}"


def search_figures(name, database_url=None):
    """Whole pages through the app. Snapshots have a table of their own, which no search reads."""
    with tempfile.TemporaryDirectory() as folder:
        app = create_app(Settings(Path(folder), database_url))
        app.test_client_class = Visitor
        with closing(app.extensions["store"]) as store:
            user, client = add_user(store), app.test_client()
            add_listed(store, user, customers(random.Random(5)))
            if database_url:
                with store.writing() as session:
                    session.execute(text("ANALYZE"))  # As its autovacuum soon would.
            client.sign_in(user.name)
            label = f"{name}, {QUOTES:,} quotes"
            for what, terms in SEARCHES.items():
                url = client.post("/staff/quotes", data=terms).location
                yield f"{label}: {what}", median_ms(lambda _, url=url: fetch(client, url))
            url = client.get(f"/staff/quotes?page={QUOTES}").location
            yield f"{label}: last page", median_ms(lambda _: fetch(client, url))
            began = time.perf_counter()
            export = client.get("/staff/quotes.csv", follow_redirects=True).data
            assert export.count(b"\n") == QUOTES + 1
            yield f"{label}: CSV of all", f"{time.perf_counter() - began:.1f} s"


def postgresql_figures():
    if (programs := server_programs()) is None:
        return [("PostgreSQL", "not installed")]
    cluster = Cluster(programs)
    cluster.start()
    try:
        return list(search_figures("PostgreSQL", cluster.url(cluster.create_database())))
    finally:
        cluster.remove()


def measure() -> list[tuple[str, str]]:
    return [*pdf_figures(), *search_figures("SQLite"), *postgresql_figures()]
