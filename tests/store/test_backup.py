import gzip
import json
import shutil
import stat
from contextlib import closing
from dataclasses import replace
from datetime import UTC, date, datetime

import pytest
from sqlalchemy import MetaData, Table, select, text

from tests.support.accounts import add_shop, add_user
from tests.support.commands import webquote
from webquote.settings import Settings
from webquote.store import Store, access, archive, backup, migrations
from webquote.store.accounts import all_shops, all_users

# A later release, with a table of every kind of column and a row of its own.
LATER_MIGRATION = """
import sqlalchemy as sa
from alembic import op

revision = "9000"
down_revision = "{previous}"

def upgrade():
    op.add_column("shops", sa.Column("fax", sa.Text, nullable=False, server_default="none"))
    samples = op.create_table(
        "samples",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("follows", sa.Integer, sa.ForeignKey("samples.id")),
        sa.Column("moment", sa.DateTime(timezone=True)),
        sa.Column("day", sa.Date),
        sa.Column("yen", sa.BigInteger),
        sa.Column("flag", sa.Boolean),
        sa.Column("document", sa.JSON),
        sa.Column("blob", sa.LargeBinary),
    )
    op.bulk_insert(samples, [{{"flag": True}}])
"""
SAMPLE = {
    "follows": 1,
    "moment": datetime(2026, 12, 31, 15, 30, 0, 123456, tzinfo=UTC),
    "day": date(2028, 2, 29),
    "yen": 2**40,
    "flag": False,
    "document": {"z": ["𠮷田", None], "a": 1},
    "blob": b"\0\xff",
}


@pytest.fixture
def file(tmp_path):
    return tmp_path / "webquote.backup"


@pytest.fixture
def release_later(tmp_path, monkeypatch):
    def release():
        folder = shutil.copytree(migrations._HERE, tmp_path / "migrations")
        script = LATER_MIGRATION.format(previous=migrations.revisions()[-1])
        (folder / "versions" / "9000_later.py").write_text(script)
        monkeypatch.setattr(migrations, "_HERE", folder)
        migrations.revisions.cache_clear()

    yield release
    migrations.revisions.cache_clear()


def shop_names(store):
    with store.reading() as session:
        return [shop.name for shop in all_shops(session)]


def lines_of(file):
    return [json.loads(line) for line in gzip.decompress(file.read_bytes()).splitlines()]


def packed(lines):
    return gzip.compress("".join(json.dumps(line) + "\n" for line in lines).encode())


@pytest.mark.both_databases
def test_a_backup_restores_into_a_new_data_directory(store, file, tmp_path):
    user = add_user(store, "staff", "髙橋店", display_name="𠮷田")
    assert webquote("backup", file).exit_code == 0
    assert stat.S_IMODE(file.stat().st_mode) == 0o600

    elsewhere = {"WEBQUOTE_DATA_DIR": str(tmp_path / "new"), "WEBQUOTE_DATABASE_URL": None}
    assert webquote("restore", file, env=elsewhere).exit_code == 0
    with closing(Store(Settings(tmp_path / "new"))) as restored, restored.reading() as session:
        [copy] = all_users(session)
    assert (copy.display_name, copy.shop.name, copy.active) == ("𠮷田", "髙橋店", True)
    assert copy.password_hash == user.password_hash


@pytest.mark.both_databases
def test_restore_overwrites_only_when_told_to_and_signs_everyone_out(store, file, signed_in):
    client = signed_in("admin", "新宿店")
    webquote("backup", file)
    add_shop(store, "刈谷店")

    refused = webquote("restore", file)
    assert (refused.exit_code, "--force" in refused.stderr) == (1, True)
    assert len(shop_names(store)) == 2

    assert webquote("restore", file, "--force").exit_code == 0
    assert shop_names(store) == ["新宿店"]
    assert client.get("/account/password").status_code == 303
    assert client.sign_in("admin").status_code == 303


@pytest.mark.both_databases
def test_a_site_that_has_only_been_started_counts_as_empty(store, file, release_later):
    release_later()
    with store.writing() as session:
        access.first_admin_link(session)
    webquote("backup", file)
    assert webquote("restore", file).exit_code == 0


def test_every_kind_of_value_moves_to_postgresql_and_back(
    settings, postgres, file, release_later, monkeypatch
):
    release_later()
    monkeypatch.setenv("PGTZ", "America/New_York")
    on_postgresql = replace(settings, database_url=postgres.url(postgres.create_database()))
    with closing(Store(settings)) as source, closing(Store(on_postgresql)) as target:
        add_user(source)
        with source.writing() as session:
            samples = Table("samples", MetaData(), autoload_with=session.connection())
            session.execute(samples.insert(), SAMPLE)
        backup.back_up(source, file)
        original = lines_of(file)

        backup.restore(target, file, overwrite=False)
        with target.reading() as session:
            samples = Table("samples", MetaData(), autoload_with=session.connection())
            moved = session.execute(samples.select().where(samples.c.id == 2)).mappings().one()
            assert moved == {"id": 2, **SAMPLE}
            assert session.scalars(select(samples.c.id).filter_by(document=None)).all() == [1]
        backup.back_up(target, file)
        assert lines_of(file) == original
        assert add_shop(target, "次の店").id == 2


@pytest.mark.both_databases
def test_an_older_backup_is_migrated_as_it_is_restored(store, file, release_later):
    add_shop(store, "新宿店")
    webquote("backup", file)
    release_later()
    assert webquote("restore", file, "--force").exit_code == 0
    with store.reading() as session:
        assert session.execute(text("SELECT name, fax FROM shops")).all() == [("新宿店", "none")]


@pytest.mark.both_databases
def test_a_backup_is_of_one_moment_and_does_not_hold_up_writers(store, file, monkeypatch):
    add_user(store, name="before")
    read_rows = backup._rows

    def read_after_a_write(connection, table):
        add_user(store, shop=f"{table.name}の店", name=table.name)
        return read_rows(connection, table)

    with monkeypatch.context() as patch:
        patch.setattr(backup, "_rows", read_after_a_write)
        backup.back_up(store, file)
    backup.restore(store, file, overwrite=True)
    with store.reading() as session:
        assert [user.name for user in all_users(session)] == ["before"]


@pytest.mark.both_databases
def test_readers_see_the_old_data_until_a_restore_is_complete(store, file, monkeypatch):
    webquote("backup", file)
    add_shop(store, "新宿店")
    seen = []
    monkeypatch.setattr(backup, "_continue_sequences", lambda *_: seen.append(shop_names(store)))
    backup.restore(store, file, overwrite=True)
    assert (seen, shop_names(store)) == ([["新宿店"]], [])


@pytest.mark.both_databases
def test_another_programs_table_is_neither_copied_nor_emptied(store, file):
    with store.writing() as session:
        session.execute(text("CREATE TABLE theirs AS SELECT 7 AS number"))
    webquote("backup", file)
    assert "theirs" not in str(lines_of(file))
    assert webquote("restore", file).exit_code == 0
    with store.reading() as session:
        assert session.scalar(text("SELECT number FROM theirs")) == 7


def flip_a_bit(file):
    content = bytearray(file.read_bytes())
    content[len(content) // 2] ^= 1
    return bytes(content)


def without_the_shop(file):
    *lines, footer = [line for line in lines_of(file) if "新宿店" not in line]
    return packed([*lines, {"rows": footer["rows"] - 1}])


DAMAGE = {
    "empty": (lambda file: b"", "not a webquote backup"),
    "unpacked": (lambda file: gzip.decompress(file.read_bytes()), "unpacked"),
    "another archive": (lambda file: packed([[1]]), "not a webquote backup"),
    "cut short": (lambda file: file.read_bytes()[:-5], "damaged"),
    "one bit": (flip_a_bit, "damaged"),
    "no last line": (lambda file: packed(lines_of(file)[:-1]), "rows are missing"),
    "a lost parent row": (without_the_shop, "do not fit together"),
    "an unknown table": (lambda file: packed([lines_of(file)[0], {"table": "x"}]), "damaged"),
    "newer": (lambda file: packed([lines_of(file)[0] | {"revision": "9999"}]), "newer release"),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_changes_nothing(store, file, damage):
    add_user(store, shop="新宿店")
    webquote("backup", file)
    add_shop(store, "池袋店")
    spoil, message = DAMAGE[damage]
    file.write_bytes(spoil(file))

    result = webquote("restore", file, "--force")
    assert result.exit_code == 1
    assert message in result.stderr
    assert shop_names(store) == ["新宿店", "池袋店"]


def test_a_failed_backup_leaves_the_earlier_one(store, file, monkeypatch):
    webquote("backup", file)
    earlier = file.read_bytes()

    def fill_the_disk(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(archive, "write", fill_the_disk)
    assert "No space left" in webquote("backup", file).stderr
    assert [path.read_bytes() for path in file.parent.iterdir()] == [earlier]


def test_a_backup_never_replaces_another_kind_of_file(store, data_dir):
    add_shop(store, "新宿店")
    assert "is not a backup" in webquote("backup", data_dir / "webquote.sqlite3").stderr
    assert shop_names(store) == ["新宿店"]


def test_a_mistyped_data_directory_is_not_backed_up_as_empty(file):
    assert "There is no database" in webquote("backup", file).stderr
    assert not file.exists()
