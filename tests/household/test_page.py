"""The comparison page. Amounts are worked from the terms; the usual start is Monday 2027-01-04."""

import re
from urllib.parse import parse_qsl, quote, urlsplit

import pytest

from tests.support.campaigns import campaign, publish
from tests.support.cards import HTMX, cards, figure, says
from tests.support.tables import text_of

THREE_YEAR = "au-home-1g-3y"
KARIYA = "prefecture=23&city=23210"


def test_it_opens_on_a_house_in_tokyo_for_36_months_from_a_working_day(client):
    page = client.get("/")
    assert '<option value="13" selected>' in page.text
    assert 'value="house" checked' in page.text
    assert 'name="months" value="36"' in page.text
    assert 'name="start" value="2027-01-04"' in page.text
    assert "Set-Cookie" not in page.headers


def test_a_plans_figures_follow_the_terms(client):
    card = cards(client.get("/?months=30"))[THREE_YEAR]
    first_bill = (5200 * 27 // 31 - 100 + 3000 + 37500) * 11 // 10
    kept = first_bill + 11 * 5610 + 12 * 5500 + 6 * 5390
    assert figure(card, "monthly") == 5610
    assert figure(card, "initial") == 44550
    assert figure(card, "exit") == 4730
    assert (figure(card, "kept"), figure(card, "total")) == (kept, kept + 4730)
    for words in ("13〜24か月目5,500円", "2029年12月1日〜2030年2月28日", "2024年3月4日版"):
        assert says(card, words)


def test_the_cost_of_leaving_is_shown_in_its_parts(client):
    card = cards(client.get("/?months=11&x-works-payment=instalments&x-removal=yes"))[THREE_YEAR]
    for words in ("解除料4,730円", "（未払い分）29,452円", "撤去工事費31,680円"):
        assert says(card, words)
    assert f"工事費の分割{1071 * 11 // 10:,}円を含みます" in card
    assert figure(card, "exit") == (4300 + 25 * 1071 + 28800) * 11 // 10


@pytest.mark.parametrize("sort", ["total", "monthly", "initial", "exit"])
def test_plans_are_in_the_order_asked_for(client, sort):
    plans = cards(client.get(f"/?{KARIYA}&speed=any&months=20&sort={sort}"))
    figures = [figure(card, sort) for card in plans.values()]
    assert len(set(figures)) > 2
    assert figures == sorted(figures)


def test_three_carriers_are_compared_in_kariya_and_two_in_nagoya(client):
    def carriers(query):
        return {name.split("-")[0] for name in cards(client.get(f"/?{query}"))}

    assert carriers(KARIYA) == {"au", "katch", "gl"}
    assert carriers("prefecture=23") == {"au", "gl"}
    assert carriers("prefecture=13&city=23210") == {"au", "gl"}


def test_a_total_with_unpriced_works_is_never_called_the_cheapest(client):
    plans = cards(client.get(f"/?{KARIYA}"))
    first, *_ = plans
    assert first == "katch-house-1g-2y"
    assert "金額不明のため含まず：工事費" in plans[first]
    assert [name for name, card in plans.items() if "最安" in card] == ["gl-west-house-giga"]


def test_a_plan_that_cannot_price_the_phone_says_so_and_follows_the_rest(client):
    plans = cards(client.get("/?service=phone"))
    assert [name.split("-")[0] for name in plans] == ["au", "au", "au", "gl", "gl"]
    assert "金額不明のため含まず：電話" in plans["gl-east-house-giga"]
    assert figure(plans[THREE_YEAR], "monthly") == (5200 + 500 + 2 + 1 - 100) * 11 // 10


def test_a_second_phone_line_that_a_building_cannot_take_is_named(client):
    card = cards(client.get("/?building=apartment&wiring=fibre&service=phone&n-phone=2"))[
        "au-giga-2y"
    ]
    assert "1回線まで" in card
    assert figure(card, "monthly") == (4150 + 500 + 2 + 1 - 100) * 11 // 10


def test_a_feature_brings_the_one_it_needs(client):
    card = cards(client.get("/?service=phone&add=caller-id-request"))[THREE_YEAR]
    assert "発信番号表示を含めています" in card
    assert figure(card, "monthly") == (5200 + 500 + 400 + 200 + 3 - 100) * 11 // 10


def test_mail_addresses_are_counted_like_for_like(client):
    plans = cards(client.get(f"/?{KARIYA}&n-mail=6"))
    assert figure(plans[THREE_YEAR], "monthly") == (5200 + 250 - 100) * 11 // 10
    assert figure(plans["katch-house-1g-std"], "monthly") == (5781 + 5 * 300) * 11 // 10


def test_calls_are_estimated_and_international_ones_are_untaxed(client):
    calls = "calls-fixed=7&minutes-fixed=4&calls-mobile-au=3&calls-international=2&country=カナダ"
    card = cards(client.get(f"/?service=phone&{calls}"))[THREE_YEAR]
    taxable = 5200 + 500 + 3 - 100 + 7 * 2 * 8 + 3 * 3 * 155 // 10
    assert figure(card, "monthly") == taxable * 11 // 10 + 2 * 3 * 15


def test_add_ons_of_a_service_that_is_not_wanted_are_ignored(client):
    plain, with_channel = (cards(client.get(url))[THREE_YEAR] for url in ("/", "/?add=tv-anime"))
    assert figure(with_channel, "total") == figure(plain, "total")


def test_a_phone_alone_is_offered_in_apartments(client):
    plans = cards(client.get("/?building=apartment&wiring=vdsl&size=16-&service=phone-only"))
    assert list(plans) == ["au-v-phone"]
    assert figure(plans["au-v-phone"], "monthly") == (500 + 1000 + 400 + 3 - 100) * 11 // 10


def test_an_unknown_wiring_shows_the_range(client):
    # From LAN wiring in a large building (3,500円) to G.fast in a small one (4,900円 and 400円).
    assert "月額は3,740円〜5,720円" in client.get("/?building=apartment").text


def test_a_plan_that_the_building_may_not_take_is_not_the_headline(client):
    def headline(query):
        return re.search("data-announce>(.*?)</h2>", client.get(f"/?{query}").text)[1]

    # 3,500円 less the card discount, for 27 days and 35 months; 3,000円 to join and 30,000円 of works.
    least = (3500 * 27 // 31 - 100 + 33000) * 11 // 10 + 35 * 3740
    assert f"建物の設備とプランによって{least:,}円〜" in headline("building=apartment")
    assert "対象の建物（LAN配線、16戸以上）なら" in client.get("/?building=apartment").text
    assert f"最も安く、総額は{least:,}円" in headline("building=apartment&wiring=lan&size=16-")


def test_a_last_month_that_differs_on_cancelling_is_explained(client):
    plans = cards(client.get("/"))
    unbilled_day = 5720 - 5200 * 30 // 31 * 11 // 10
    assert f"続ける場合より{unbilled_day}円少なく" in plans["gl-east-house-giga"]
    assert "続ける場合より" not in plans[THREE_YEAR]
    # A line that starts and ends in one month owes that month whole.
    rest = 5610 - (5200 * 27 // 31 - 100) * 11 // 10
    assert f"続ける場合より{rest}円多く" in cards(client.get("/?months=1"))[THREE_YEAR]


def test_the_hidden_term_does_not_rule_out_a_phone_alone(client):
    query = "building=apartment&wiring=vdsl&size=16-&service=phone-only&term=24"
    assert list(cards(client.get(f"/?{query}"))) == ["au-v-phone"]


def test_a_wider_search_is_offered_only_where_it_would_find_a_plan(client):
    assert "問わずに比べる" in client.get("/?building=apartment&wiring=vdsl&speed=fast").text
    assert "問わずに比べる" not in client.get("/?service=phone-only").text


def test_when_nothing_fits_each_plan_has_its_reason(client):
    page = client.get("/?building=apartment&wiring=vdsl&speed=fast")
    assert not cards(page)
    for words in (
        "この条件に合うプランはありません。",
        "ご希望の通信速度と異なります。",
        "</strong> 光配線の建物向けです。",
    ):
        assert words in page.text


def test_a_plan_opens_to_its_bills_with_working_and_clauses(client):
    bills = client.get(f"/?open={THREE_YEAR}", headers=HTMX).text
    assert "<html" not in bills
    assert 'href="/tariffs/kddi-ftth#internet"' in bills
    for words in (
        "5,200円 × 27日 ÷ 31日",
        "KDDI株式会社",
        "税抜5,200円から5,100円になります",
        "非公式",
    ):
        assert says(bills, words)
    assert "5,200円 × 27日 ÷ 31日" in client.get(f"/?open={THREE_YEAR}").text
    assert "27日 ÷ 31日" not in client.get("/").text


def test_the_chart_has_a_table_with_the_same_totals(client):
    total = figure(cards(client.get("/"))[THREE_YEAR], "total")
    assert f"○ {total:,}円" in text_of(client.get("/?open=cost-table", headers=HTMX).text)


def test_a_campaign_stands_beside_the_price_and_cashback_is_kept_apart(client, store):
    before = figure(cards(client.get("/"))[THREE_YEAR], "total")
    cashback = {"kind": "cashback", "amount": 10000, "from_month": 6, "months": 2}
    publish(store, campaign(apply_from="2026-12-01", benefits=[cashback]))
    card = cards(client.get("/"))[THREE_YEAR]
    assert "春の割引" in card
    assert (figure(card, "total"), figure(card, "net")) == (before, before - 10000)


class TestPins:
    def pinned(self, client, *pins, more=""):
        page = client.get("/?" + "&".join(f"pin={quote(pin)}" for pin in pins) + more)
        table = re.search(r'<table class="pinned">.*?</table>', page.text, re.S)
        return page, table[0] if table else ""

    def test_one_plan_is_compared_with_and_without_an_add_on(self, client):
        _, table = self.pinned(client, THREE_YEAR, f"{THREE_YEAR}?add=home-support")
        differing = [
            text_of(row) for row in re.findall(r'<tr class="differs">.*?</tr>', table, re.S)
        ]
        assert any("5,610円" in row and "6,050円" in row for row in differing)
        assert not any("初期費用" in row for row in differing)

    def test_a_pin_keeps_its_own_answers_and_shares_the_stay(self, client):
        _, table = self.pinned(client, THREE_YEAR, more="&service=phone&months=12")
        assert "ネットのみ" in table
        assert "4,730円" in table

    def test_a_condition_on_the_price_is_in_the_table_too(self, client):
        assert "プロバイダ料金" in self.pinned(client, "gl-east-house-giga")[1]

    def test_a_fifth_is_refused(self, client):
        page, table = self.pinned(client, *(f"{THREE_YEAR}?n-mail={n}" for n in range(6, 11)))
        assert table.count('class="letter') == 4
        assert "4件までです" in page.text

    def test_a_pin_can_be_removed(self, client):
        assert self.pinned(client, THREE_YEAR, more=f"&unpin={THREE_YEAR}")[1] == ""

    def test_a_pin_that_no_longer_suits_the_area_says_so(self, client):
        assert "現在の条件には合いません" in self.pinned(client, "katch-house-1g-2y")[0].text


@pytest.mark.parametrize(
    ("query", "notice"),
    [
        ("pin=au-home-retired", "プラン「au-home-retired」は提供を終了したため"),
        ("service=tv&add=tv-basic", "ベーシックchパックは新規の受付を終了したため"),
        ("add=fax", "オプションの「fax」は現在お選びいただけないため"),
        ("n-pager=2", "「pager」は現在お選びいただけないため"),
        ("term=48", "契約期間の「48」は現在お選びいただけないため"),
        ("start=2026-06-01", "ご利用開始日が過去の日付です"),
    ],
)
def test_a_link_to_something_withdrawn_opens_and_says_what_changed(client, query, notice):
    page = client.get(f"/?{query}")
    assert page.status_code == 200
    assert notice in page.text
    assert THREE_YEAR in cards(page)


@pytest.mark.parametrize("query", ["months=３６&start=２０２７/１/４", "start=令和9年1月4日"])
def test_typed_values_are_read_as_people_write_them(client, query):
    assert cards(client.get(f"/?{query}")) == cards(client.get("/"))


@pytest.mark.parametrize(
    ("name", "typed", "message"),
    [
        ("months", "1_0", "使う予定の期間は整数で入力してください。"),
        ("months", "121", "使う予定の期間は1から120の範囲で入力してください。"),
        ("start", "2027-02-30", "日付として読み取れません"),
        ("n-mail", "NaN", "整数で入力してください。"),
    ],
)
def test_bad_input_is_named_beside_its_field_and_kept(client, name, typed, message):
    page = client.get("/", query_string={name: typed, "pin": THREE_YEAR})
    assert page.status_code == 422
    assert message in re.search(rf'id="{name}-error">([^<]*)<', page.text)[1]
    assert f'name="{name}" value="{typed}"' in page.text
    assert f'name="pin" value="{THREE_YEAR}"' in page.text


def test_typed_markup_stays_text(client):
    page = client.get("/", query_string={"start": '"><b>', "add": "<b>", "pin": '"><b>'})
    assert "<b>" not in page.text


class TestFragments:
    def test_htmx_gets_a_fragment_that_is_never_cached(self, client):
        fragment = client.get("/", headers=HTMX)
        assert "<html" not in fragment.text
        assert "HX-Request" in fragment.headers["Vary"]
        assert "no-store" in fragment.headers["Cache-Control"]

    def test_a_history_restore_gets_the_whole_page(self, client):
        page = client.get("/", headers=HTMX | {"HX-History-Restore-Request": "true"})
        assert "<html" in page.text

    def test_the_pushed_url_is_short_and_pins_the_start_date(self, client):
        fragment = client.get("/?months=２４&n-mail=&speed=usual&area-shown=13:", headers=HTMX)
        pushed = dict(parse_qsl(urlsplit(fragment.headers["HX-Push-Url"]).query))
        assert pushed == {"prefecture": "13", "start": "2027-01-04", "months": "24"}

    def test_dependent_fields_come_only_when_the_area_has_changed(self, client):
        assert "刈谷市</option>" in client.get("/?prefecture=23&area-shown=13:", headers=HTMX).text
        assert "<option" not in client.get("/?prefecture=23&area-shown=23:", headers=HTMX).text
