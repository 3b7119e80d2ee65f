"""PostgreSQL, with deadlines: a request must fail quickly when the server is gone or frozen."""

from typing import Any, TypeVar

import psycopg
from psycopg.abc import PQGen
from psycopg.pq import TransactionStatus
from sqlalchemy import Engine, create_engine

_CONTACT_SECONDS = 2
_STATEMENT_SECONDS = 10

_T = TypeVar("_T")


class _ImpatientConnection(psycopg.Connection[Any]):
    """A frozen server enforces no timeout of its own, so the client keeps one too.

    No libpq setting covers a server whose kernel still answers. `wait` is internal to psycopg, which
    is therefore pinned to one version.
    """

    def wait(self, gen: PQGen[_T], interval: float = 0.1, timeout: float | None = None) -> _T:
        # Only the pool's ping runs in autocommit.
        deadline = _CONTACT_SECONDS if self.autocommit else _STATEMENT_SECONDS + _CONTACT_SECONDS
        try:
            return super().wait(gen, interval, timeout or deadline)
        except psycopg.OperationalError:
            if self.pgconn.transaction_status == TransactionStatus.ACTIVE:
                self.close()
            raise


def open_engine(url: str, patient: bool, **options: Any) -> Engine:
    def connect() -> psycopg.Connection[Any]:
        try:
            connection = (psycopg.Connection if patient else _ImpatientConnection).connect(
                "postgresql://" + url.partition("://")[2],
                connect_timeout=_CONTACT_SECONDS,
                client_encoding="utf8",
                application_name="webquote",
            )
        except psycopg.ProgrammingError:
            # The driver's message would quote the URL, password included.
            raise psycopg.OperationalError("WEBQUOTE_DATABASE_URL is not a valid URL") from None
        if not patient:
            try:
                connection.execute(f"SET statement_timeout = '{_STATEMENT_SECONDS}s'")
                connection.commit()
            except psycopg.Error:
                connection.close()
                raise
        return connection

    return create_engine("postgresql+psycopg://", creator=connect, pool_pre_ping=True, **options)
