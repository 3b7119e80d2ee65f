"""Shops and the people who sign in. Neither is ever deleted: issued quotes refer to them."""

import unicodedata
from collections.abc import Sequence
from enum import StrEnum

from sqlalchemy import CheckConstraint, Enum, ForeignKey, select
from sqlalchemy.orm import Mapped, Session, mapped_column, relationship

from webquote import typed
from webquote.store.schema import Base

LONGEST_NAME = 60

# Controls, lone surrogates, and line and paragraph breaks.
_NOT_TEXT = frozenset({"Cc", "Cs", "Zl", "Zp"})


class Role(StrEnum):
    STAFF = "staff"
    MARKETING = "marketing"
    ADMIN = "admin"


class Shop(Base):
    __tablename__ = "shops"

    id: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str] = mapped_column(unique=True)
    address: Mapped[str] = mapped_column(default="")
    phone: Mapped[str] = mapped_column(default="")
    # As a qualified invoice issuer: T and 13 digits, or empty.
    registration_number: Mapped[str] = mapped_column(default="")
    # The area that the counter opens on, as JIS codes. Empty until someone has said.
    prefecture: Mapped[str] = mapped_column(default="")
    city: Mapped[str | None]
    company: Mapped[str] = mapped_column(default="", server_default="")
    hours: Mapped[str] = mapped_column(default="", server_default="")
    # The ids of the tariffs that the site sells and this shop does not, with spaces between.
    unsold: Mapped[str] = mapped_column(default="", server_default="")


class User(Base):
    __tablename__ = "users"
    __table_args__ = (
        CheckConstraint("role <> 'staff' OR shop_id IS NOT NULL", name="staff_have_a_shop"),
    )

    id: Mapped[int] = mapped_column(primary_key=True)
    # What they sign in with, as `sign_in_name` spells it.
    name: Mapped[str] = mapped_column(unique=True)
    display_name: Mapped[str]
    role: Mapped[Role] = mapped_column(
        Enum(Role, native_enum=False, length=16, values_callable=lambda roles: [*map(str, roles)])
    )
    shop_id: Mapped[int | None] = mapped_column(ForeignKey("shops.id"))
    shop: Mapped[Shop | None] = relationship(lazy="joined")
    password_hash: Mapped[str | None]
    active: Mapped[bool] = mapped_column(default=True)

    def may_act_as(self, *roles: str) -> bool:
        return self.role is Role.ADMIN or self.role in roles


def is_one_line(text: str) -> bool:
    return _NOT_TEXT.isdisjoint(map(unicodedata.category, text))


def sign_in_name(text: str) -> str:
    """Width, case and spacing do not tell two users apart."""
    return " ".join(typed.normalise(text).casefold().split())


def find_user(session: Session, name: str) -> User | None:
    return session.scalar(select(User).where(User.name == sign_in_name(name)))


def find_shop(session: Session, name: str) -> Shop | None:
    return session.scalar(select(Shop).where(Shop.name == name))


def all_users(session: Session) -> Sequence[User]:
    return session.scalars(select(User).order_by(User.active.desc(), User.name)).all()


def all_shops(session: Session) -> Sequence[Shop]:
    return session.scalars(select(Shop).order_by(Shop.prefecture, Shop.name)).all()


def has_admin(session: Session) -> bool:
    admins = select(User.id).where(User.role == Role.ADMIN, User.active)
    return session.scalar(admins.limit(1)) is not None
