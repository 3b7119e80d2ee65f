import re

import pytest

from tests.support.accounts import PASSWORD, add_shop, add_user
from tests.support.commands import webquote
from webquote.store.accounts import all_shops, all_users

pytestmark = pytest.mark.usefixtures("database")


def link_path(result):
    return re.search(r"/account/link/\S+", result.stdout)[0]


def use_link(client, path, password=PASSWORD):
    client.open_form(path)
    return client.post(path, data={"password": password, "repeated": password})


@pytest.mark.both_databases
def test_with_no_terminal_a_link_sets_the_password_once(app):
    path = link_path(webquote("users", "add", "Hanako", "--role", "marketing"))
    assert use_link(app.test_client(), path).location == "/marketing/"
    assert app.test_client().sign_in("hanako").status_code == 303
    assert app.test_client().get(path).status_code == 404


def test_the_link_is_on_the_public_base_url_and_lasts_three_days(client, today):
    environment = {"WEBQUOTE_BASE_URL": "https://quote.example.jp/"}
    result = webquote("users", "add", "a", "--role", "admin", env=environment)
    assert "\nhttps://quote.example.jp/account/link/" in result.stdout
    today.advance(hours=71)
    assert client.get(link_path(result)).status_code == 200
    today.advance(hours=1)
    assert "このリンクは使えません" in client.get(link_path(result)).text


@pytest.mark.parametrize(
    "line", [PASSWORD, f"{PASSWORD}\n", f"\ufeff{PASSWORD}\r\n", f"{PASSWORD}\r\n".encode("utf-16")]
)
def test_a_password_can_come_from_standard_input(client, line):
    result = webquote("users", "add", "taro", "--role", "staff", "--password-stdin", input=line)
    assert result.stdout == "Added taro as staff at 本店.\n"
    assert client.sign_in("taro").status_code == 303


@pytest.mark.parametrize(
    ("arguments", "line", "message"),
    [
        (["TARO", "--role", "admin"], None, "already a user named taro"),
        ([" ", "--role", "admin"], None, "1 to 60 characters"),
        (["a\x1b[2J", "--role", "admin"], None, "one line"),
        (["b", "--role", "owner"], None, "'owner' is not one of"),
        (["b", "--role", "staff"], None, "Give --shop one of: 新宿店, 刈谷店"),
        (["b", "--role", "staff", "--shop", "新宿"], None, "Add --new-shop"),
        (["b", "--role", "staff", "--new-shop"], None, "needs --shop"),
        (["b", "--role", "admin", "--password-stdin"], "", "10 to 128 characters"),
        (["b", "--role", "admin", "--password-stdin"], ("合言葉" * 4).encode("cp932"), "UTF-8"),
    ],
)
def test_a_mistake_is_named_and_adds_nothing(store, arguments, line, message):
    add_user(store, name="taro")
    add_shop(store, "刈谷店", prefecture="23")
    result = webquote("users", "add", *arguments, input=line)
    assert result.exit_code != 0
    assert message in result.stderr
    with store.reading() as session:
        assert (len(all_users(session)), len(all_shops(session))) == (1, 2)


def test_staff_join_the_only_shop_or_the_one_named(store):
    add_shop(store, "新宿店")
    webquote("users", "add", "a", "--role", "staff")
    webquote("users", "add", "b", "--role", "staff", "--shop", "刈谷店", "--new-shop")
    webquote("users", "add", "c", "--role", "admin", "--password-stdin", input=PASSWORD)
    assert webquote("users", "list").stdout.splitlines() == [
        "a\tstaff\t新宿店\tinvited",
        "b\tstaff\t刈谷店\tinvited",
        "c\tadmin\t-\tactive",
    ]


def test_a_reset_link_replaces_the_last_and_lets_a_locked_out_admin_in(app, client, signed_in):
    old_device = signed_in("admin")
    for _ in range(5):
        client.sign_in("admin", "forgotten")
    first, second = (link_path(webquote("users", "reset", "admin")) for _ in range(2))
    assert client.get(first).status_code == 404
    assert use_link(client, second, "a new pass phrase").location == "/admin/"
    assert old_device.get("/account/password").status_code == 303


def test_a_reset_can_take_the_password_from_standard_input(client, store):
    add_user(store, "admin")
    webquote("users", "reset", "admin", "--password-stdin", input="a new pass phrase")
    assert client.sign_in("admin", "a new pass phrase").status_code == 303
    assert "no active user" in webquote("users", "reset", "nobody").stderr


@pytest.mark.postgresql
def test_an_outage_is_one_line_not_a_traceback(postgres):
    with postgres.stopped():
        result = webquote("users", "list")
    assert result.exit_code == 1
    assert re.fullmatch("Error: Cannot use the database: .*\n", result.stderr)
