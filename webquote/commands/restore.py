"""`webquote restore`."""

from pathlib import Path

import click

from webquote.commands._store import open_store
from webquote.store.archive import BadBackup
from webquote.store.backup import HoldsData, restore


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--force", is_flag=True, help="Replace the data that the database already holds.")
def command(file: Path, force: bool) -> None:
    """Load the backup FILE. Safe while the site is running; everyone is signed out."""
    try:
        with open_store() as store:
            rows = restore(store, file, overwrite=force)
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
    click.echo(f"Restored {rows:,} rows from {file}.")
