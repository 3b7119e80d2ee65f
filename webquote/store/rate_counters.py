"""Counters that every node shares. A counter's window opens with its first hit."""

from datetime import datetime, timedelta

from sqlalchemy import bindparam, delete, select, text, update
from sqlalchemy.orm import Mapped, Session, mapped_column

from webquote import clock
from webquote.store.schema import TRANSIENT, Base


class RateCounter(Base):
    __tablename__ = "rate_counters"
    __table_args__ = TRANSIENT

    key: Mapped[str] = mapped_column(primary_key=True)
    count: Mapped[int]
    expires_at: Mapped[datetime] = mapped_column(index=True)


# One statement, so that simultaneous hits are all counted. Both databases spell it alike.
_HIT = (
    text(
        """INSERT INTO rate_counters (key, count, expires_at) VALUES (:key, 1, :expires_at)
        ON CONFLICT (key) DO UPDATE SET count = rate_counters.count + 1
        RETURNING count, expires_at"""
    )
    .bindparams(bindparam("expires_at", type_=RateCounter.expires_at.type))
    .columns(RateCounter.count, RateCounter.expires_at)
)


def hit(session: Session, key: str, window: timedelta) -> tuple[int, datetime]:
    """The hits in the current window, this one included, and when that window closes."""
    now = clock.now()
    expired = RateCounter.expires_at <= now
    session.execute(delete(RateCounter).where(RateCounter.key == key, expired))
    count, expires_at = session.execute(_HIT, {"key": key, "expires_at": now + window}).one()
    # Skipping locked rows keeps two nodes that tidy up at once from deadlocking.
    stale = select(RateCounter.key).where(expired).with_for_update(skip_locked=True)
    session.execute(delete(RateCounter).where(RateCounter.key.in_(stale)))
    return count, expires_at


def take_back(session: Session, key: str) -> None:
    counted = update(RateCounter).where(RateCounter.key == key, RateCounter.count > 0)
    session.execute(counted.values(count=RateCounter.count - 1))


def reset(session: Session, key: str) -> None:
    session.execute(delete(RateCounter).where(RateCounter.key == key))
