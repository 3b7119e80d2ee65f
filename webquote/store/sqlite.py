"""The embedded database: WAL, so that readers never wait, with every commit flushed to disk."""

import sqlite3
import time
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event

from webquote.settings import SettingsError

# The first with RETURNING.
_OLDEST_VERSION = (3, 35)
_WAIT_SECONDS = 5
_PATIENT_WAIT_SECONDS = 600


def check_version() -> None:
    if sqlite3.sqlite_version_info < _OLDEST_VERSION:
        oldest = ".".join(map(str, _OLDEST_VERSION))
        raise SettingsError(
            f"webquote needs SQLite {oldest} or later, and this Python has {sqlite3.sqlite_version}. "
            "Use a newer Python build, or PostgreSQL (WEBQUOTE_DATABASE_URL)."
        )


def flush_log(path: Path, seconds: float) -> bool:
    """Moves the write-ahead log into the file and empties it. False if a reader still needs it.

    It asks again and again instead of waiting, since a checkpoint that waits shuts out writers.
    """
    deadline = time.monotonic() + seconds
    with suppress(sqlite3.Error, OSError):
        log = path.with_name(f"{path.name}-wal")
        if not (log.exists() and log.stat().st_size):
            return True
        with closing(sqlite3.connect(path, timeout=0)) as connection:
            while connection.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]:
                if time.monotonic() > deadline:
                    return False
                time.sleep(0.05)
        return True
    return False


def open_engine(path: Path, patient: bool, **options: Any) -> Engine:
    wait = _PATIENT_WAIT_SECONDS if patient else _WAIT_SECONDS

    def connect() -> sqlite3.Connection:
        connection = None
        try:
            _create_private(path)
            # No isolation level: `_begin` starts transactions, so that they cover DDL too.
            connection = sqlite3.connect(
                path, timeout=wait, isolation_level=None, check_same_thread=False
            )
            _enter_wal(connection)
            connection.execute("PRAGMA synchronous = FULL")
            connection.execute("PRAGMA foreign_keys = ON")
            # Erased personal details must not linger in free pages.
            connection.execute("PRAGMA secure_delete = ON")
        except sqlite3.Error:
            if connection:
                connection.close()
            raise
        return connection

    engine = create_engine(URL.create("sqlite", database=str(path)), creator=connect, **options)
    event.listen(engine, "begin", _begin)
    return engine


def _create_private(path: Path) -> None:
    try:
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not path.exists():
            path.touch(mode=0o600)
    except OSError as error:
        raise sqlite3.OperationalError(f"cannot create {path}: {error.strerror}") from None


def _enter_wal(connection: sqlite3.Connection) -> None:
    """The first switch to WAL does not wait for a lock, so processes that start together retry."""
    deadline = time.monotonic() + _WAIT_SECONDS
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.01)


def _begin(connection: Connection) -> None:
    # A writer takes the lock first: one that upgrades from reading fails instead of waiting.
    writes = connection.get_execution_options().get("writes")
    connection.exec_driver_sql("BEGIN IMMEDIATE" if writes else "BEGIN")
