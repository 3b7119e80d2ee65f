"""`webquote restore`."""

from pathlib import Path

import click

from webquote.commands._store import open_store
from webquote.store.archive import BadBackup
from webquote.store.backup import HoldsData, restore
from webquote.store.carry_over import CarriedOver


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--force", is_flag=True, help="Replace the data that the database already holds.")
def command(file: Path, force: bool) -> None:
    """Load the backup FILE. Safe while the site is running; everyone is signed out.

    Names erased since the backup stay erased, and users keep their present passwords and roles.
    """
    try:
        with open_store() as store:
            rows, carried = restore(store, file, overwrite=force)
    except BadBackup as error:
        raise click.ClickException(
            f"Cannot restore {file}: {error}. Nothing was changed."
        ) from None
    except HoldsData:
        raise click.ClickException(
            "The database already holds data. Nothing was changed. Add --force to replace it."
        ) from None
    except OSError as error:
        raise click.ClickException(f"Cannot restore {file}: {error.strerror}.") from None
    click.echo(f"Restored {rows:,} rows from {file}. Everyone is signed out.")
    _report(carried)


def _report(carried: CarriedOver) -> None:
    if carried.erasures:
        click.echo(f"Quotes erased since the backup, and kept so: {carried.erasures:,}.")
    if carried.changed_users:
        names = ", ".join(carried.changed_users)
        click.echo(f"Users whose present password, role, shop or suspension was kept: {names}.")
    if carried.unknown_quotes:
        click.echo(
            "Warning: the database had no record of some quotes, so any name erased from them "
            f"since the backup is back. Erase those again. Quotes: {carried.unknown_quotes:,}.",
            err=True,
        )
    if carried.unknown_users:
        click.echo(
            "Warning: the database had no record of some users, so their passwords and roles are "
            "those of the backup. Repeat any change (`webquote users reset`) or suspension made "
            f"since. Users: {', '.join(carried.unknown_users)}.",
            err=True,
        )
