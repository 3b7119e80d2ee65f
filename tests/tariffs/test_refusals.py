"""What the terms offer is accepted however it is put, and the rest is refused with its reason."""

from itertools import combinations, product
from unicodedata import normalize

import pytest

from tests.support.quoting import answer
from tests.tariffs.reference import gl_hikari, katch, kddi_ftth
from tests.tariffs.support import HOUSE, NODE, STAY, WEST, pairs, quoted, request_for

ONU = "type=2 category=1 course=2 plan=2 wiring=onu"


def assert_refused(request, field, words):
    [error] = answer(request)["errors"]
    assert error["field"] == field
    assert words in error["message"]


def test_a_choice_that_the_others_decide_may_be_left_out():
    for offer in kddi_ftth.OFFERED:
        free = [name for name in offer if name != "type"]
        for left_out in (names for count in (0, 1, 2, 3) for names in combinations(free, count)):
            given = {name: value for name, value in offer.items() if name not in left_out}
            decided = sum(given.items() <= other.items() for other in kddi_ftth.OFFERED) == 1
            # An owner may name a wiring in every category, so there it decides nothing.
            if decided and (offer["type"] != "3" or "category" in given):
                request = {"tariff": "kddi-ftth", "choices": given | {"units": "100"}} | STAY
                assert quoted(request)["choices"].items() >= offer.items()


def test_defaults_are_filled_in_and_given_back():
    kddi = quoted(request_for("kddi-ftth", HOUSE))["choices"]
    assert kddi.items() >= pairs("payment=auto works-payment=lump removal=no").items()
    gl = quoted(request_for("gl-hikari", WEST))["choices"]
    assert gl.items() >= pairs("works=wiring works-time=day").items()


@pytest.mark.parametrize(("tariff", "reference"), [("katch", katch), ("gl-hikari", gl_hikari)])
def test_just_the_offered_combinations_are_accepted(tariff, reference):
    names = list(reference.OFFERED[0])
    for values in product(*({offer[name] for offer in reference.OFFERED} for name in names)):
        choices = dict(zip(names, values, strict=True))
        accepted = "errors" not in answer({"tariff": tariff, "choices": choices} | STAY)
        assert accepted == (choices in reference.OFFERED), choices


@pytest.mark.parametrize(
    ("choices", "field", "words"),
    [
        ("type=1 category=2 plan=3 speed=100m", "speed", "選べるのは1Gb/s、5Gb/s、10Gb/s"),
        ("type=1 category=1 plan=1 speed=10g", "speed", "10Gb/s"),
        ("type=1 category=3 plan=2", "plan", "プランの区分がありません"),
        ("type=1 category=4", "category", "カテゴリーⅣ"),
        ("type=1 category=2 speed=1g", "plan", "プランを指定してください"),
        ("type=2 category=2 plan=3", "plan", "では、「プランⅢ」は"),
        ("type=2 category=3 course=1 plan=1", "course", "コースⅠ"),
        ("type=2 category=1 course=1 plan=1 wiring=onu", "wiring", "ONU"),
        ("type=2 category=1 course=2 plan=1 class=1 wiring=vdsl speed=664m", "speed", "664Mb/s"),
        ("type=2 category=1 course=2 plan=2 wiring=vdsl speed=16m", "speed", "16Mb/s"),
        ("type=3 category=2 units=40", "category", "カテゴリーⅡ"),
        ("type=3 category=1 course=1 units=99", "units", "100戸以上"),
        ("type=3 category=4", "units", "戸数を指定してください"),
        ("type=3 category=4 units=0", "units", "整数"),
        ("type=3 category=4 units=40 bulk=yes", "bulk", "コースⅡに限られます"),
        ("type=3 category=4 units=40 works-payment=instalments", "works-payment", "分割払い"),
        ("type=1 category=3 works-payment=instalments", "works-payment", "分割払い"),
        (f"{HOUSE} service=phone", "service", "電話だけ"),
        (f"{HOUSE} colour=red", "colour", "項目はありません"),
        (f"{HOUSE} payment=cash", "payment", "「cash」はありません"),
    ],
)
def test_a_kddi_choice_is_refused(choices, field, words):
    assert_refused(request_for("kddi-ftth", choices), f"choices.{field}", words)


@pytest.mark.parametrize(
    ("tariff", "choices", "options", "field", "words"),
    [
        ("kddi-ftth", HOUSE, "phone=3", "phone", "0から2"),
        ("kddi-ftth", HOUSE, "phone=-1", "phone", "0から2"),
        ("kddi-ftth", ONU, "phone=2", "phone", "1回線まで"),
        ("kddi-ftth", "type=2 category=3 plan=1", "phone=2", "phone", "1回線まで"),
        ("kddi-ftth", HOUSE, "caller-id=1", "caller-id", "電話のお申し込みが必要"),
        ("kddi-ftth", HOUSE, "phone=1 caller-id=2", "caller-id", "の数まで"),
        ("kddi-ftth", HOUSE, "phone=1 caller-id-request=1", "caller-id-request", "発信番号表示"),
        (
            "kddi-ftth",
            HOUSE,
            "phone=1 caller-id=1 call-waiting-id=1",
            "call-waiting-id",
            "割込通話",
        ),
        ("kddi-ftth", HOUSE, "tv-star=1", "tv-star", "セットトップボックス"),
        ("kddi-ftth", HOUSE, "tv-stb=1 tv-basic=1", "tv-basic", "終了"),
        ("kddi-ftth", "type=1 category=3", "home-support=1", "home-support", "利用できません"),
        ("kddi-ftth", "type=5 category=1 plan=3", "mail-address=1", "mail-address", "限られます"),
        ("kddi-ftth", "type=2 course=2 speed=16m", "phone=1", "phone", "16Mb/s"),
        ("kddi-ftth", "type=3 category=4 units=40", "phone=1", "phone", "利用契約"),
        ("kddi-ftth", HOUSE, "mcafee=1", "mcafee", "オプションはありません"),
        ("katch", NODE, "fixed-ip-1=1", "fixed-ip-1", "棟内型光ノード"),
        ("katch", NODE, "mesh-wifi-extra=1", "mesh-wifi-extra", "必要"),
        ("katch", NODE, "mesh-wifi=1 mesh-wifi-extra=4", "mesh-wifi-extra", "0から3"),
        ("katch", NODE, "mesh-wifi=1 wifi-router=1", "wifi-router", "併用できません"),
        ("katch", NODE, "family-pack=1", "family-pack", "終了"),
        ("katch", "building=house speed=1g term=2y", "cable-line=1", "cable-line", "新長割"),
        ("katch", NODE, "hosting-mail=1 hosting-storage=10", "hosting-storage", "10GB"),
        ("gl-hikari", "area=east building=house line=giga", "gateway=1", "gateway", "西日本"),
    ],
)
def test_an_option_is_refused(tariff, choices, options, field, words):
    assert_refused(request_for(tariff, choices, options), f"options.{field}", words)


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        ("building=fibre speed=300m term=pack-a", "パックA"),
        ("building=node term=hybrid-light", "ケーブルプラス電話"),
        ("building=fibre term=hybrid-light", "(L)コースがありません"),
        ("building=fibre speed=300m term=pack-b", None),
        ("building=node speed=110m term=pack-a", None),
    ],
)
def test_cable_line_goes_only_with_the_closed_packs_that_take_it(choices, words):
    request = request_for("katch", choices, "cable-line=1") | {"applied": "2022-06-30"}
    if words:
        assert_refused(request, "options.cable-line", words)
    else:
        quoted(request)


def test_an_east_gateway_from_before_the_areas_were_told_apart_is_unpriced():
    request = request_for("gl-hikari", "area=east building=house line=giga", "gateway=1")
    assert_refused(request | {"applied": "2016-12-01"}, "options.gateway", "西日本")
    unpriced = quoted(request | {"applied": "2016-11-30"})["unpriced"]
    assert "ホームゲートウェイ" in [entry["label"] for entry in unpriced]


@pytest.mark.parametrize("works", ["no-visit", "transfer"])
def test_a_set_time_needs_a_visit(works):
    request = request_for("gl-hikari", f"{WEST} works={works} timed-works=yes")
    assert_refused(request, "choices.timed-works", "訪問")


@pytest.mark.parametrize(
    ("line", "offered"),
    [("speed=1g", False), ("speed=100m device=no", False), ("speed=100m", True)],
)
def test_metal_wiring_is_refused_where_the_line_ends_in_fibre(line, offered):
    lines = [pairs(f"kind=access prefecture=04 wiring=metal {line}")]
    request = request_for("kddi-area-ethernet", "term=1y") | {"lines": lines}
    if offered:
        quoted(request)
    else:
        assert_refused(request, "lines.0.wiring", "メタル配線")


def test_an_option_of_quantity_zero_is_not_ordered():
    without = quoted(request_for("katch", NODE))
    assert quoted(request_for("katch", NODE, "fixed-ip-1=0 family-pack=0")) == without


@pytest.mark.parametrize("term", ["none", "2y"])
def test_a_closed_course_is_refused_as_closed_from_its_closing_day(term):
    request = request_for("katch", f"building=house speed=100m term={term}")
    assert_refused(request | {"applied": "2022-07-01"}, "choices.speed", "お申し込みを終了")


def test_a_refusal_suggests_only_what_is_still_open():
    request = request_for("katch", "building=node speed=1g term=none")
    assert_refused(request, "choices.speed", "選べるのは100Mbps、270Mbpsです")


@pytest.mark.parametrize(
    ("lines", "field", "words"),
    [
        ("", "lines", "1件から200件"),
        ("access:1m:04 " * 201, "lines", "201件"),
        ("intra:10m:04", "lines", "アクセス回線を1回線以上"),
        ("access:1m:99", "lines.0.prefecture", "「99」はありません"),
        ("access:1.5m:04", "lines.0.speed", "1.5Mb/s"),
        ("access:1m:04 intra:5m:04", "lines.1.speed", "5Mb/s"),
        ("access:20m:04 intra:10m:04", "lines.1.speed", "20Mb/s以上"),
        ("access:1g:04 intra:100m:04", "lines.1.speed", "2回線以上"),
        ("access:1m:04 inter:1m:04", "lines.1.kind", "同じ県内"),
        ("access:1m:04 intra:10m:07", "lines.1.prefecture", "アクセス回線のない県"),
        ("access:5m:04 access:1m:07 inter:4m:04", "lines.2.speed", "5Mb/s以上"),
        ("access:10m:04 access:1m:07 intra:30m:04 inter:20m:04", "lines.3.speed", "30Mb/s以上"),
        ("access:10m:04 access:1m:07 intra:10m", "lines.2.prefecture", "都道府県を指定"),
    ],
    ids=lambda value: value[:60],
)
def test_a_network_is_refused(lines, field, words):
    names = ("kind", "speed", "prefecture")
    listed = [dict(zip(names, line.split(":"), strict=False)) for line in lines.split()]
    assert_refused(request_for("kddi-area-ethernet", "term=1y") | {"lines": listed}, field, words)


def test_calls_need_a_phone_and_a_tariff_that_prices_them():
    calls = {"calls": [{"to": "fixed", "count": 1, "seconds": 60}]}
    assert_refused(request_for("kddi-ftth", HOUSE) | calls, "calls", "電話のお申し込みが必要")
    assert_refused(request_for("katch", NODE) | calls, "calls", "指定できません")


def test_a_country_goes_by_its_formal_or_everyday_name_however_it_is_composed():
    def total(country):
        calls = [{"to": "international", "country": country, "count": 1, "seconds": 60}]
        return quoted(request_for("kddi-ftth", HOUSE, "phone=1") | {"calls": calls})["total"]

    assert (
        total("ベトナム社会主義共和国") == total(normalize("NFD", "ベトナム")) == total("韓国") + 77
    )
