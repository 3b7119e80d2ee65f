"""`webquote users`."""

import codecs
import sys

import click
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from webquote.commands._store import link_url, open_store, read_settings
from webquote.store import access, accounts, passwords
from webquote.store.accounts import LONGEST_NAME, Role, Shop, User

_FIRST_SHOP = "本店"
_DEFAULT_URL = "http://127.0.0.1:8000"
_WEAKNESSES = {
    passwords.Weakness.LENGTH: f"must have {passwords.SHORTEST} to {passwords.LONGEST} characters",
    passwords.Weakness.GUESSABLE: "is too easy to guess: only digits, repetitive, or the user's name",
}

_password_stdin = click.option(
    "--password-stdin",
    is_flag=True,
    help="Read the password from standard input, instead of printing a link that sets it.",
)


def _checked_name(
    context: click.Context, parameter: click.Parameter, text: str | None
) -> str | None:
    if text is None:
        return None
    name = accounts.sign_in_name(text) if parameter.name == "name" else text.strip()
    if not 0 < len(name) <= LONGEST_NAME or not accounts.is_one_line(name):
        raise click.BadParameter(f"must be one line of 1 to {LONGEST_NAME} characters")
    return name


@click.group()
def command() -> None:
    """Manage the people who sign in."""


@command.command()
@click.argument("name", callback=_checked_name)
@click.option("--role", type=click.Choice([role.value for role in Role]), required=True)
@click.option("--display-name", callback=_checked_name, help="Printed on quotes. Default: NAME.")
@click.option(
    "--shop", callback=_checked_name, help="The shop's name. Staff default to the only one."
)
@click.option("--new-shop", is_flag=True, help="Create the shop that --shop names.")
@click.option(
    "--prefecture",
    type=click.IntRange(1, 47),
    help="A new shop's JIS prefecture code. Without it, the counter says that it is missing.",
)
@_password_stdin
def add(
    name: str,
    role: str,
    display_name: str | None,
    shop: str | None,
    new_shop: bool,
    prefecture: int | None,
    password_stdin: bool,
) -> None:
    """Add a user who signs in as NAME."""
    if new_shop and not shop:
        raise click.UsageError("--new-shop needs --shop.")
    user = User(name=name, display_name=display_name or name, role=Role(role), shop=None)
    user.password_hash = _read_password(name) if password_stdin else None
    try:
        with open_store() as store, store.writing() as session:
            if shop or user.role is Role.STAFF:
                user.shop = _choose_shop(session, shop, new_shop, prefecture)
            session.add(user)
            session.flush()
            token = None if password_stdin else access.password_link(session, user)
    except IntegrityError:
        raise click.ClickException(f"There is already a user named {name}.") from None
    click.echo(f"Added {name} as {role}" + (f" at {user.shop.name}." if user.shop else "."))
    if token:
        _print_link(token)


@command.command()
@click.argument("name", callback=_checked_name)
@_password_stdin
def reset(name: str, password_stdin: bool) -> None:
    """Give NAME a new password, as when the only admin has forgotten theirs."""
    password_hash = _read_password(name) if password_stdin else None
    with open_store() as store, store.writing() as session:
        user = accounts.find_user(session, name)
        if user is None or not user.active:
            raise click.ClickException(f"There is no active user named {name}.")
        if password_hash:
            access.set_password(session, user, password_hash)
        token = None if password_hash else access.password_link(session, user)
    if token:
        _print_link(token)
    else:
        click.echo(f"Changed the password of {name}.")


@command.command("list")
def list_users() -> None:
    """Print each user's name, role, shop and state, separated by tabs."""
    with open_store() as store, store.reading() as session:
        users = accounts.all_users(session)
    for user in users:
        state = "deactivated" if not user.active else "active" if user.password_hash else "invited"
        click.echo("\t".join([user.name, user.role, user.shop.name if user.shop else "-", state]))


def _choose_shop(session: Session, name: str | None, create: bool, prefecture: int | None) -> Shop:
    if name and (shop := accounts.find_shop(session, name)):
        return shop
    shops = accounts.all_shops(session)
    if create or not shops:
        return Shop(name=name or _FIRST_SHOP, prefecture=f"{prefecture:02}" if prefecture else "")
    if name is None and len(shops) == 1:
        return shops[0]
    names = ", ".join(shop.name for shop in shops)
    raise click.ClickException(f"Give --shop one of: {names}. Add --new-shop to create another.")


def _read_password(name: str) -> str:
    try:
        if sys.stdin.isatty():
            password = click.prompt("Password", hide_input=True, confirmation_prompt=True)
        else:
            password = _first_line(sys.stdin.buffer.read())
    except UnicodeDecodeError:
        raise click.ClickException("The password must be UTF-8 text.") from None
    if not accounts.is_one_line(password):
        raise click.ClickException("The password must be UTF-8 text without control characters.")
    if weakness := passwords.weakness(password, name):
        raise click.ClickException(f"The password {_WEAKNESSES[weakness]}.")
    return passwords.hashed(password)


def _first_line(content: bytes) -> str:
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return content.decode("utf-16" if is_utf16 else "utf-8-sig").partition("\n")[0].rstrip("\r")


def _print_link(token: str) -> None:
    base_url = read_settings().base_url
    click.echo(f"This link sets the password (once, within {access.LINK_HOURS} hours):")
    click.echo(link_url(base_url or _DEFAULT_URL, token))
    if base_url is None:
        click.echo(
            "If the site is at another address, change it in the link or set WEBQUOTE_BASE_URL."
        )
