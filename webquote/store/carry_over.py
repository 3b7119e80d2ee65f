"""What a restore must not undo: erasures, and changes to who may sign in and as what."""

from dataclasses import dataclass, field

from sqlalchemy import Connection, bindparam, select, update
from sqlalchemy.orm import Session

from webquote.store import quotes
from webquote.store.accounts import Role, User, all_users, find_shop
from webquote.store.quotes import IssuedQuote

_BATCH = 500


@dataclass
class CarriedOver:
    """The unknown are in the backup alone, so nothing says what has become of them since."""

    erasures: int = 0
    unknown_quotes: int = 0
    changed_users: list[str] = field(default_factory=list)
    unknown_users: list[str] = field(default_factory=list)


def carry_over(present: Connection, staged: Connection) -> CarriedOver:
    """Changes the staged backup, so that an erased name never touches the database again."""
    carried = CarriedOver()
    with Session(present) as now, Session(staged) as then:
        _carry_erasures(now, then, carried)
        _carry_credentials(now, then, carried)
        then.commit()
    return carried


def _carry_erasures(now: Session, then: Session, carried: CarriedOver) -> None:
    # By token: after an earlier restore, one id or number may have gone to another quote.
    tokens = then.scalars(select(IssuedQuote.token)).all()
    dating = (
        update(IssuedQuote)
        .where(IssuedQuote.token == bindparam("which"))
        .values(erased_at=bindparam("moment"))
    )
    for first in range(0, len(tokens), _BATCH):
        batch = tokens[first : first + _BATCH]
        known = select(IssuedQuote.token, IssuedQuote.erased_at).where(IssuedQuote.token.in_(batch))
        erased_at = {token: moment for token, moment in now.execute(known)}  # noqa: C416
        if erased := [token for token, moment in erased_at.items() if moment]:
            carried.erasures += quotes.erase_details(then, IssuedQuote.token.in_(erased), _BATCH)
            dates = [{"which": token, "moment": erased_at[token]} for token in erased]
            then.connection().execute(dating, dates)
        if unknown := set(batch) - erased_at.keys():
            carried.unknown_quotes += quotes.count_with_details(
                then, IssuedQuote.token.in_(unknown)
            )


def _carry_credentials(now: Session, then: Session, carried: CarriedOver) -> None:
    present = all_users(now)
    by_id, by_name = {user.id: user for user in present}, {user.name: user for user in present}
    for user in all_users(then):
        latest = by_id.get(user.id)
        if latest is None or not _is_same_person(user, latest):
            latest = by_name.get(user.name)
        if latest is None:
            if user.active and user.password_hash:
                carried.unknown_users.append(user.name)
            continue
        before = _credentials(user)
        shop_id = _shop_in_backup(then, user, latest)
        user.password_hash = latest.password_hash or user.password_hash
        if latest.role is Role.STAFF and shop_id is None:
            # Their shop is newer than the backup. Their old role or shop would open too much.
            user.active = False
        else:
            user.active, user.role, user.shop_id = latest.active, latest.role, shop_id
        if _credentials(user) != before:
            carried.changed_users.append(user.name)


def _is_same_person(user: User, latest: User) -> bool:
    """A user can be renamed, and in a database made anew the same id is someone else's."""
    same_password = user.password_hash is not None and user.password_hash == latest.password_hash
    return same_password or user.name == latest.name or user.display_name == latest.display_name


def _shop_in_backup(then: Session, user: User, latest: User) -> int | None:
    if latest.shop is None:
        return None
    if shop := find_shop(then, latest.shop.name):
        return shop.id
    # It may only have been renamed.
    return user.shop_id if user.shop_id == latest.shop_id else None


def _credentials(user: User) -> tuple[object, ...]:
    return user.password_hash, user.active, user.role, user.shop_id
