import resource
from contextlib import contextmanager

from tests.support.counter import issue, numbers, open_form


@contextmanager
def full_disk():
    """No file can be written to, by anything in this process."""
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (0, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


def test_staff_can_read_and_lose_nothing_typed(app, signed_in, store, today):
    app.jinja_env.bytecode_cache = None
    staff = signed_in()
    number = issue(staff)
    action, entries = open_form(staff)
    today.advance(minutes=5)
    paths = ["/staff/", "/staff/quotes", f"/staff/quotes/{number}", "/staff/quotes.csv", "/"]
    with full_disk():
        statuses = [staff.get(path, follow_redirects=True).status_code for path in paths]
        refused = staff.post(action, data=entries | {"addressee": "髙橋"})
    assert statuses == [200] * len(paths)
    assert (refused.status_code, 'value="髙橋"' in refused.text) == (503, True)
    assert numbers(store) == [number]
    assert staff.post(action, data=entries).status_code == 303
