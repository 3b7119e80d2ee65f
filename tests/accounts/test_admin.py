import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.accounts import PASSWORD, add_shop, add_user
from webquote.store import access
from webquote.store.accounts import Role, all_shops, all_users, find_shop, find_user

SHOP = {
    "name": "刈谷店",
    "address": "愛知県刈谷市見本町1-1",
    "phone": "０５６６ー００ー００００",
    "registration_number": "ｔ１-２３４５-６７８９-０１２３",
    "prefecture": "23",
    "city": "23210",
}


@pytest.fixture
def admin(signed_in):
    return signed_in("admin")


@pytest.fixture
def first_link(store):
    def issue():
        with store.writing() as session:
            return f"/account/link/{access.first_admin_link(session)}"

    return issue


def entries_for(user, **changes):
    names = {"name": user.name, "display_name": user.display_name}
    return {**names, "role": user.role.value, "shop_id": user.shop_id or "", **changes}


def create_admin(client, link, **entries):
    client.open_form("/account/sign-in")
    return client.post(link, data={"password": PASSWORD, "repeated": PASSWORD, **entries})


def link_on(page):
    return re.search(r"/account/link/[\w-]+", page.text)[0]


@pytest.mark.both_databases
def test_the_first_link_creates_an_admin_and_voids_every_other(app, client, store, first_link):
    link, other_nodes_link = first_link(), first_link()
    assert "管理者がまだ登録されていません" in client.get("/account/sign-in").text
    assert create_admin(client, link, name="Hanako", shop_name="本店").location == "/admin/"
    assert client.get("/admin/").status_code == 200
    with store.writing() as session:
        [user] = all_users(session)
        assert (user.name, user.role, user.shop.name) == ("hanako", Role.ADMIN, "本店")
        assert access.first_admin_link(session) is None
    for dead in (link, other_nodes_link):
        assert create_admin(app.test_client(), dead, name="intruder").status_code == 404


@pytest.mark.both_databases
def test_of_two_people_racing_for_the_first_link_one_wins(app, store, first_link):
    link = first_link()
    with ThreadPoolExecutor(2) as pool:
        tries = pool.map(lambda name: create_admin(app.test_client(), link, name=name), "ab")
    assert sorted(response.status_code for response in tries) == [303, 404]


def test_a_mistake_does_not_spend_the_first_link(client, store, first_link):
    add_user(store, name="taken")
    link = first_link()
    assert "すでに使われています" in create_admin(client, link, name="taken").text
    assert "一致しません" in create_admin(client, link, name="free", repeated="other").text
    assert create_admin(client, link, name="free").status_code == 303


def test_the_first_link_dies_when_an_admin_is_added_another_way(client, store, first_link):
    link = first_link()
    add_user(store, "admin")
    assert client.get(link).status_code == 404


@pytest.mark.both_databases
def test_a_shop_is_added_as_typed_in_full_width_and_then_edited(admin, store):
    assert admin.post("/admin/shops/new", data=SHOP).status_code == 303
    with store.reading() as session:
        shop = find_shop(session, "刈谷店")
    assert (shop.phone, shop.registration_number) == ("0566-00-0000", "T1234567890123")
    assert (shop.prefecture, shop.city) == ("23", "23210")
    assert '<option value="23210" selected>' in admin.get(f"/admin/shops/{shop.id}").text

    admin.post(f"/admin/shops/{shop.id}", data=SHOP | {"city": "", "phone": ""})
    with store.reading() as session:
        edited = find_shop(session, "刈谷店")
    assert (edited.id, edited.city, edited.phone) == (shop.id, None, "")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"name": "　"}, "店舗名を入力してください。"),
        ({"name": "新宿店"}, "すでに登録されています"),
        ({"name": "店" * 61}, "60文字以内"),
        ({"name": "a\0b"}, "制御文字"),
        ({"phone": "お問い合わせください"}, "電話番号は"),
        ({"registration_number": "T123"}, "Tと13桁"),
        ({"prefecture": "48", "city": ""}, "都道府県は一覧から"),
        ({"prefecture": "13"}, "都道府県と一致しません"),
        ({"city": "23999"}, "市区町村は一覧から"),
    ],
)
def test_a_bad_shop_names_the_cause_and_keeps_the_entries(admin, store, change, message):
    response = admin.post("/admin/shops/new", data=SHOP | change)
    assert response.status_code == 422
    assert message in response.text
    assert f'value="{SHOP["address"]}"' in response.text
    with store.reading() as session:
        assert len(all_shops(session)) == 1


@pytest.mark.both_databases
def test_a_new_user_gets_a_link_that_is_shown_once(app, admin, store):
    shop = add_shop(store, "刈谷店")
    entries = {"name": "Yoshida", "display_name": "𠮷田", "role": "staff", "shop_id": shop.id}
    page = admin.post("/admin/users/new", data=entries, follow_redirects=True)
    assert "/account/link/" not in admin.get(page.request.path).text

    newcomer = app.test_client()
    assert "𠮷田さん" in newcomer.open_form(link_on(page)).text
    chosen = {"password": PASSWORD, "repeated": PASSWORD}
    assert newcomer.post(link_on(page), data=chosen).location == "/staff/"
    assert "刈谷店" in newcomer.get("/account/password").text


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"name": "ＡＤＭＩＮ"}, "すでに使われています"),
        ({"display_name": ""}, "氏名を入力してください。"),
        ({"role": "owner"}, "役割は一覧から"),
        ({"shop_id": ""}, "所属する店舗を選んでください。"),
        ({"shop_id": "9" * 30}, "店舗は一覧から"),
    ],
)
def test_a_bad_user_names_the_cause_and_changes_nothing(admin, store, change, message):
    user = add_user(store, "staff")
    response = admin.post(f"/admin/users/{user.id}", data=entries_for(user, **change))
    assert response.status_code == 422
    assert message in response.text
    with store.reading() as session:
        assert entries_for(find_user(session, "staff")) == entries_for(user)


def test_suspending_ends_sign_ins_and_links_for_good(app, admin, signed_in):
    staff = signed_in("staff")
    page = f"/admin/users/{staff.user.id}"
    link = link_on(admin.post(f"{page}/link", follow_redirects=True))
    admin.post(page, data=entries_for(staff.user, suspended="1"))
    assert app.test_client().sign_in("staff").status_code == 422
    assert "発行できません" in admin.post(f"{page}/link", follow_redirects=True).text

    admin.post(page, data=entries_for(staff.user))
    assert staff.get("/account/password").status_code == 303
    assert staff.get(link).status_code == 404
    assert staff.sign_in("staff").status_code == 303


def test_a_change_of_role_applies_at_once(admin, signed_in):
    other = signed_in("admin", name="other")
    admin.post(f"/admin/users/{other.user.id}", data=entries_for(other.user, role="marketing"))
    assert other.get("/admin/").status_code == 403


@pytest.mark.parametrize("change", [{"role": "marketing"}, {"suspended": "1"}])
def test_admins_cannot_lock_themselves_out(admin, change):
    response = admin.post(f"/admin/users/{admin.user.id}", data=entries_for(admin.user, **change))
    assert "ほかの管理者にご依頼ください" in response.text
    assert admin.get("/admin/").status_code == 200


def test_markup_in_a_name_stays_text(admin, store):
    markup = '"><script>alert(1)</script>'
    user = add_user(store, shop=markup, name=markup, display_name=markup)
    for path in ("/admin/", f"/admin/users/{user.id}", f"/admin/shops/{user.shop_id}"):
        page = admin.get(path).text
        assert "&lt;script&gt;alert(1)" in page
        assert "<script>alert" not in page


@pytest.mark.both_databases
@pytest.mark.parametrize("number", ["0", "999999999", "9" * 30])
def test_an_unknown_record_is_not_found(admin, number):
    assert admin.get(f"/admin/shops/{number}").status_code == 404
    assert admin.post(f"/admin/users/{number}/link").status_code == 404
