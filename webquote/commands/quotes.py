"""`webquote quotes`."""

import click

from webquote.commands._store import open_store
from webquote.counter import erasure
from webquote.store import quotes


@click.group()
def command() -> None:
    """Look after issued quotes."""


@command.command()
@click.option(
    "--older-than",
    "days",
    type=click.IntRange(0, erasure.OLDEST_DAYS),
    required=True,
    metavar="DAYS",
    help="Quotes issued more than this many days ago.",
)
@click.option("--dry-run", is_flag=True, help="Only count them.")
def erase(days: int, dry_run: bool) -> None:
    """Erase the addressee and note of every shop's old quotes. Their figures stay."""
    before = erasure.cut_off(days)
    pending = False
    with open_store() as store:
        if dry_run:
            with store.reading() as session:
                count = quotes.count_with_details(session, quotes.issued_before(before, None))
        else:
            count, pending = erasure.erase_older(store, before, None)
    outcome = "to erase" if dry_run else "erased"
    click.echo(f"Quotes issued before {before} with personal details {outcome}: {count:,}.")
    if pending:
        click.echo(
            "Warning: the erasure is pending. A reader, such as a backup, keeps the old text in "
            "SQLite's files. A running site clears it once that ends; otherwise run this again.",
            err=True,
        )
