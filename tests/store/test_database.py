import sqlite3
import stat
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import exc, func, select, text

from tests.support.accounts import add_shop
from webquote.clock import JAPAN
from webquote.settings import Settings, SettingsError
from webquote.store import Store, StoreUnavailable, migrations, postgresql, rate_counters
from webquote.store.accounts import Role, Shop, User, all_shops, find_shop
from webquote.store.database import SQLITE_FILE
from webquote.store.schema import all_models


def shop_count(store):
    with store.reading() as session:
        return session.scalar(select(func.count(Shop.id)))


@pytest.mark.both_databases
def test_the_migrations_build_exactly_the_models(store):
    with store.maintenance(writes=False) as connection:
        assert compare_metadata(MigrationContext.configure(connection), all_models()) == []
        assert migrations.revision_of(connection) == migrations.revisions()[-1]


@pytest.mark.both_databases
def test_a_block_that_raises_writes_nothing(store):
    def add_then_fail():
        with store.writing() as session:
            session.add(Shop(name="刈谷店"))
            session.flush()
            raise KeyError

    with pytest.raises(KeyError):
        add_then_fail()
    assert shop_count(store) == 0


@pytest.mark.both_databases
def test_a_reading_block_commits_nothing(store):
    with store.reading() as session:
        session.add(Shop(name="刈谷店"))
        session.flush()
    assert shop_count(store) == 0


@pytest.mark.both_databases
def test_text_that_a_database_cannot_hold_is_replaced_and_the_rest_kept(store):
    add_shop(store, "𠮷田\0髙橋\ud800")
    with store.reading() as session:
        assert [shop.name for shop in all_shops(session)] == ["𠮷田\ufffd髙橋\ufffd"]
        assert find_shop(session, "\0") is None


@pytest.mark.both_databases
def test_times_come_back_in_japan_time(store):
    with store.writing() as session:
        moment = datetime(2026, 12, 31, 15, 30, tzinfo=UTC)
        session.add(rate_counters.RateCounter(key="k", count=1, expires_at=moment))
    with store.reading() as session:
        stored = session.scalar(select(rate_counters.RateCounter.expires_at))
    assert (stored, stored.tzinfo) == (datetime(2027, 1, 1, 0, 30, tzinfo=JAPAN), JAPAN)


@pytest.mark.both_databases
@pytest.mark.parametrize("shop_id", [None, 999])
def test_staff_need_a_shop_that_exists(store, shop_id):
    user = User(name="a", display_name="a", role=Role.STAFF, shop_id=shop_id)
    with pytest.raises(exc.IntegrityError), store.writing() as session:
        session.add(user)


@pytest.mark.both_databases
def test_simultaneous_hits_are_each_counted_once(store):
    def hit(_):
        with store.writing() as session:
            return rate_counters.hit(session, "key", timedelta(minutes=1))[0]

    with ThreadPoolExecutor(8) as pool:
        assert sorted(pool.map(hit, range(40))) == list(range(1, 41))


@pytest.mark.both_databases
def test_a_counter_starts_again_when_its_window_closes_and_old_ones_go(store, today):
    with store.writing() as session:
        for key in ("one", "one", "other"):
            rate_counters.hit(session, key, timedelta(minutes=1))
        today.advance(minutes=1)
        assert rate_counters.hit(session, "one", timedelta(minutes=1))[0] == 1
        assert session.scalars(select(rate_counters.RateCounter.key)).all() == ["one"]


@pytest.mark.both_databases
def test_a_fault_in_our_sql_is_not_called_an_outage(store):
    with pytest.raises(exc.DBAPIError), store.reading() as session:
        session.execute(text("SELECT * FROM no_such_table"))


@pytest.mark.both_databases
def test_a_database_from_a_newer_release_is_left_alone(store):
    with store.maintenance(writes=True) as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(StoreUnavailable, match="newer release"):
        shop_count(store)


def test_sqlite_needs_no_set_up_and_is_private_and_durable(tmp_path):
    with closing(Store(Settings(tmp_path / "new"))) as store, store.reading() as session:
        assert session.scalar(text("PRAGMA journal_mode")) == "wal"
        assert session.scalar(text("PRAGMA synchronous")) == 2  # FULL
    assert stat.S_IMODE((tmp_path / "new" / SQLITE_FILE).stat().st_mode) == 0o600


def test_stores_that_open_a_new_sqlite_file_together_all_succeed(tmp_path):
    def open_and_write(number):
        with closing(Store(Settings(tmp_path))) as store:
            return add_shop(store, f"店{number}").id

    with ThreadPoolExecutor(6) as pool:
        assert sorted(pool.map(open_and_write, range(6))) == [1, 2, 3, 4, 5, 6]


def test_a_sqlite_writer_does_not_hold_up_readers(store, data_dir):
    add_shop(store)
    with closing(sqlite3.connect(data_dir / SQLITE_FILE)) as writer:
        writer.execute("BEGIN EXCLUSIVE")
        assert shop_count(store) == 1


def test_a_damaged_sqlite_file_is_an_outage(store, data_dir):
    (data_dir / SQLITE_FILE).write_bytes(b"not a database " * 100)
    with pytest.raises(StoreUnavailable, match=r"not a database.*aside, and restore"):
        shop_count(store)


@pytest.mark.postgresql
def test_the_store_reports_an_outage_and_recovers(store, postgres):
    add_shop(store)
    with postgres.stopped(), pytest.raises(StoreUnavailable):
        shop_count(store)
    assert shop_count(store) == 1


@pytest.mark.postgresql
def test_a_frozen_server_is_given_up_on_and_then_not_waited_for(store, postgres):
    add_shop(store)
    with postgres.frozen():
        with pytest.raises(StoreUnavailable, match="timeout"):
            shop_count(store)
        with pytest.raises(StoreUnavailable, match="a moment ago"):
            shop_count(store)


@pytest.mark.postgresql
def test_a_server_that_freezes_within_a_transaction_is_given_up_on(store, postgres, monkeypatch):
    """This rests on an internal of psycopg. It must pass before the pin on psycopg moves."""

    def freeze_and_ask():
        with store.reading() as session:
            session.execute(text("SELECT 1"))
            monkeypatch.setattr(postgresql, "_STATEMENT_SECONDS", 0)
            with postgres.frozen():
                session.execute(text("SELECT 2"))

    with pytest.raises(StoreUnavailable, match="timeout"):
        freeze_and_ask()
    assert shop_count(store) == 0


def test_too_old_a_sqlite_stops_the_start_unless_postgresql_is_used(make_app, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    monkeypatch.setattr(sqlite3, "sqlite_version", "3.34.1")
    with pytest.raises(SettingsError, match=r"SQLite 3\.35 or later, and this Python has 3\.34\.1"):
        make_app()
    assert make_app(database_url="postgresql://127.0.0.1/unused").test_client().get("/healthz").json


def test_a_malformed_url_is_reported_without_its_password(settings):
    store = Store(replace(settings, database_url="postgresql://user:s3cret%zz@127.0.0.1/db"))
    with pytest.raises(StoreUnavailable, match="not a valid URL") as raised:
        shop_count(store)
    assert "s3cret" not in str(raised.value)
