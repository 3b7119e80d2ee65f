"""A restore does not undo erasures or changes to credentials."""

import pytest
from sqlalchemy import select, update
from werkzeug.security import generate_password_hash

from tests.support.accounts import add_shop, add_user
from tests.support.commands import webquote
from tests.support.counter import issue
from webquote.store import carry_over
from webquote.store.accounts import Role, Shop, User, find_user
from webquote.store.quotes import IssuedQuote

NEW_PASSWORD = "a password set later"
NEW_HASH = generate_password_hash(NEW_PASSWORD, method="pbkdf2:sha256:1")


@pytest.fixture
def file(tmp_path):
    return tmp_path / "webquote.backup"


def change(store, row, **values):
    with store.writing() as session:
        session.execute(update(type(row)).filter_by(id=row.id).values(values))


def standing(store, name):
    with store.reading() as session:
        user = find_user(session, name)
    return user.active, user.role, user.shop and user.shop.name


@pytest.mark.both_databases
def test_a_name_erased_since_the_backup_stays_erased(store, signed_in, file, today, monkeypatch):
    monkeypatch.setattr(carry_over, "_BATCH", 1)
    staff = signed_in()
    issue(staff, addressee="佐藤")
    number = issue(staff, addressee="髙橋", note="合鍵あり")
    webquote("backup", file)
    staff.post(f"/staff/quotes/{number}/erase")
    erased_at = today.now
    today.advance(days=3)

    result = webquote("restore", file, "--force")
    assert ("and kept so: 1." in result.stdout, result.stderr) == (True, "")
    with store.reading() as session:
        kept, erased = session.scalars(select(IssuedQuote).order_by(IssuedQuote.id))
    assert (kept.addressee, kept.erased_at) == ("佐藤", None)
    assert (erased.addressee, erased.name_key, erased.note) == ("", "", "")
    assert erased.erased_at == erased_at


@pytest.mark.both_databases
def test_a_replaced_password_stays_replaced_even_for_a_renamed_user(store, client, file):
    sato, suzuki = add_user(store, name="sato"), add_user(store, name="suzuki")
    add_user(store, name="unchanged")
    webquote("backup", file)
    change(store, sato, password_hash=NEW_HASH)
    change(store, suzuki, password_hash=NEW_HASH, name="tanaka")

    assert "was kept: sato, suzuki." in webquote("restore", file, "--force").stdout
    for name in ("sato", "suzuki"):
        assert client.sign_in(name).status_code == 422
        assert client.sign_in(name, NEW_PASSWORD).status_code == 303
        client.post("/account/sign-out")


@pytest.mark.both_databases
def test_nobody_gets_back_what_was_taken_from_them(store, file):
    left, moved, stayed = (add_user(store, name=name) for name in ("left", "moved", "stayed"))
    demoted = add_user(store, "admin", name="demoted")
    other = add_shop(store, "刈谷店")
    webquote("backup", file)
    change(store, left, active=False)
    change(store, demoted, role=Role.STAFF, shop_id=other.id)
    change(store, moved, shop_id=add_shop(store, "新しい店").id)
    change(store, Shop(id=stayed.shop_id), name="新宿西口店")

    webquote("restore", file, "--force")
    assert standing(store, "left") == (False, Role.STAFF, "新宿店")
    assert standing(store, "demoted") == (True, Role.STAFF, "刈谷店")
    assert standing(store, "moved") == (False, Role.STAFF, "新宿店")
    assert standing(store, "stayed") == (True, Role.STAFF, "新宿店")


def test_what_the_database_cannot_vouch_for_is_warned_of(signed_in, file, tmp_path):
    staff = signed_in(name="sato")
    issue(staff, addressee="髙橋")
    issue(staff)
    webquote("backup", file)
    result = webquote("restore", file, env={"WEBQUOTE_DATA_DIR": str(tmp_path / "new")})
    assert (result.exit_code, "Everyone is signed out" in result.stdout) == (0, True)
    assert "Erase those again. Quotes: 1." in result.stderr
    assert "Users: sato." in result.stderr


def test_someone_else_with_the_same_id_passes_nothing_on(store, file):
    user = add_user(store, name="sato")
    webquote("backup", file)
    stranger = {"name": "kanri", "display_name": "管理者", "password_hash": NEW_HASH}
    change(store, User(id=user.id), role=Role.ADMIN, **stranger)
    assert "Users: sato." in webquote("restore", file, "--force").stderr
    assert standing(store, "sato") == (True, Role.STAFF, "新宿店")
