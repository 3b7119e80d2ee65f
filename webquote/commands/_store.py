"""What the commands that use the database share."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

import click

from webquote.settings import Settings, SettingsError
from webquote.store import Store, StoreUnavailable
from webquote.store.database import SQLITE_FILE


def read_settings() -> Settings:
    try:
        return Settings.from_environment()
    except SettingsError as error:
        raise click.ClickException(str(error)) from None


def has_database(settings: Settings) -> bool:
    """False where opening the store would create one."""
    return settings.database_url is not None or (settings.data_dir / SQLITE_FILE).exists()


@contextmanager
def open_store() -> Iterator[Store]:
    """A bad setting or an unreachable database ends the command with a message."""
    try:
        with closing(Store(read_settings())) as store:
            yield store
    except StoreUnavailable as error:
        raise click.ClickException(f"Cannot use the database: {error}") from None


def link_url(base_url: str, token: str) -> str:
    """Where `webquote.accounts` opens a one-time link."""
    return f"{base_url}/account/link/{token}"
