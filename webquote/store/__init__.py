"""The database: SQLite with no set-up, or PostgreSQL for several nodes."""

from webquote.store.database import Store, StoreUnavailable
from webquote.store.schema import Base

__all__ = ["Base", "Store", "StoreUnavailable"]
