import threading
from concurrent.futures import ThreadPoolExecutor, as_completed
from itertools import islice

from tests.support.counter import issue, staff_page
from webquote.documents import pdf
from webquote.ui import pdf_responses
from webquote.ui.auth import known_user
from webquote.ui.turns import LONGEST_QUEUE


def test_staff_never_wait_behind_visitors_whose_refusals_cost_nothing(app, signed_in, monkeypatch):
    staff, release = signed_in(), threading.Event()
    number = issue(staff)

    def render_slowly_for_visitors(paper):
        assert known_user() or release.wait(60)
        return b"%PDF"

    def visit():
        return app.test_client().get("/quote.pdf")

    monkeypatch.setattr(pdf, "render", render_slowly_for_visitors)
    monkeypatch.setattr(pdf_responses, "PDFS_A_MINUTE", LONGEST_QUEUE + 1)
    with ThreadPoolExecutor(12) as pool:
        answers = (done.result() for done in as_completed([pool.submit(visit) for _ in range(12)]))
        try:
            for refused in islice(answers, 12 - LONGEST_QUEUE):
                assert (refused.status_code, refused.headers["Retry-After"]) == (503, "5")
                assert "混み合っています" in refused.text
            assert staff_page(staff, number, "/quote.pdf").status_code == 200
        finally:
            release.set()
        assert [answer.status_code for answer in answers] == [200] * LONGEST_QUEUE
    assert [visit().status_code for _ in range(2)] == [200, 429]


def test_a_pdf_that_takes_too_long_costs_nothing(client, monkeypatch):
    monkeypatch.setattr(pdf, "_LONGEST_SECONDS", 0)
    monkeypatch.setattr(pdf_responses, "PDFS_A_MINUTE", 1)
    assert [client.get("/quote.pdf").status_code for _ in range(2)] == [503, 503]
